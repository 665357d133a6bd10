"""The sorts of decision that a tree branches on."""

ITEMS, KNAPSACKS, ASSIGNMENTS, PAIRS = "items", "knapsacks", "assignments", "pairs"
