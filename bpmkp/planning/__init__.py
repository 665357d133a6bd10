"""What follows the search: of the plans with the same items and value, find one of a better shape.

`pack` gathers the free room in one knapsack, and `balance` spreads the weight evenly.
"""
