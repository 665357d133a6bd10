"""Plans: how a solution is shown, written and read back."""
