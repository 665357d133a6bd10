"""The relaxations, one a file."""
