"""The array helpers, errors and limits that every layer uses."""
