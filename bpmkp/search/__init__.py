"""What all parts of a solve share: its state, its limits and its scheduler."""
