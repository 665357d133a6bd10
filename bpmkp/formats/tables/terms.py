"""The words that options use for the parts of a table. They are known without the reader."""

ITEM_ROLES = ("weight", "profit", "quantity", "required", "name")
KNAPSACK_ROLES = ("capacity", "cost", "cardinality", "count", "available", "knapsack-name")
MARKS = {"point": ".", "comma": ","}
