"""Among the best colorings, one that changes the fewest vertices of a start."""
