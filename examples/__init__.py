"""Sample files, and variants that run as programs."""
