"""Pricers: each finds the most valuable patterns for given item values."""
