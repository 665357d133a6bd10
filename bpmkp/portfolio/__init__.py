"""The portfolio of `auto`: searches that close a master's gap beside the tree, taking turns."""
