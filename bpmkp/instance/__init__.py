"""The user's data, checked once and kept exactly, and the check of a solution against them."""
