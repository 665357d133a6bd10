"""A planner's tables of items and of knapsacks: what their columns mean, and how they match."""
