class BestLoad:
    """The knapsack solver of `ItemPrices`. Only other kernels call it."""
