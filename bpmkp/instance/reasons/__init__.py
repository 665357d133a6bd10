"""Simple reasons, in words, why an item can go nowhere and why an instance is infeasible.

They are worked out from the user's own data in exact arithmetic, and the search never uses them.
"""
