"""The local search on typed problems."""
