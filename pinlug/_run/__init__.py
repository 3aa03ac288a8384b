"""One case, from its tables to its results."""
