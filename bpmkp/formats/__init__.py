"""Files to and from instances and results."""
