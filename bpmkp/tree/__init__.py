"""The SCIP tree, and the base classes of its masters and plug-ins."""
