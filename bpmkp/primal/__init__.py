"""The steps and searches that look for solutions, and are not sure to prove anything."""
