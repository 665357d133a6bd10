"""The searches that decide for each item which single knapsack it goes into."""
