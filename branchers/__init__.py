"""Branchers: each chooses what a node of the tree branches on."""
