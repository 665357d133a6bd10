"""Exact cover by patterns, which serves two packing stages and the choice master's cover."""
