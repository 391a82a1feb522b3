"""Who wrote each file, by what its path, its header and a table claim."""
