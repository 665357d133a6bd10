"""The data that every other layer shares: instances, problems, results and limits."""
