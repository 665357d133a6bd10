"""The pooled LP: a quick bound for every key of the model, and the prices that give it."""
