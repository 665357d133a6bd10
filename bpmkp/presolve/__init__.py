"""Reductions, each with its way back."""
