"""Sample files, and two variants that run as programs."""
