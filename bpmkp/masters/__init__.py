"""The formulations that a tree can search, and their LPs outside it."""
