"""The masters that only the published methods search."""
