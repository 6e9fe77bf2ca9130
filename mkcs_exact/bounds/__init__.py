"""Valid upper bounds for a node."""
