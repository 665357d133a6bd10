"""Greedy filling."""
