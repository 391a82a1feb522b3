"""Which texts go together: distances, a tree, its groups and a map."""
