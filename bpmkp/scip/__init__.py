"""SCIP and its LP solver, made quiet and obedient to the deadline."""
