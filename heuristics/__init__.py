"""Heuristics: each finds solutions without proving them optimal."""
