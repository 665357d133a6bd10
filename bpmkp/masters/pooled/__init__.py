"""The pooled LP with labels, minimum loads and rows, and the search over its whole numbers."""
