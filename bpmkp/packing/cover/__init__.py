"""Exact cover by patterns, which serves a packing stage and the cover of the portfolio."""
