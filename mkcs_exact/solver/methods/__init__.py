"""The ways to search a problem. Each keeps a tree of its own, and they share the incumbent."""
