"""Ways to close the gap of a master beside branching, and the turns that they take."""
