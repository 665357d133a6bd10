"""The pattern master, which serves every key of the model."""
