"""The greedy and the local search on typed problems, which serve every key of the model."""
