"""The SCIP tree, its masters and the base classes of its plug-ins."""
