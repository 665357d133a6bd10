"""The choice master, which chooses first and packs afterwards, and the searches on it."""
