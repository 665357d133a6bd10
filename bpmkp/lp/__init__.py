"""The LP solvers and SCIP, made quiet and obedient to the deadline, and column generation."""
