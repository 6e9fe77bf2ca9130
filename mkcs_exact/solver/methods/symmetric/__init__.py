"""The methods for graphs with many automorphisms: one for bounds, and one for colorings."""
