"""Branch and cut on which vertices are colored."""
