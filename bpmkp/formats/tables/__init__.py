"""Tables of items and knapsacks, as planners keep them."""
