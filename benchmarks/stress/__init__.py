"""Differential stress: random trials against brute force, CP-SAT and invariants."""
