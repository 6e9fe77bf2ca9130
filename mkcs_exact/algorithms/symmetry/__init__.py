"""Automorphisms of a graph, and the bounds and colorings that they give. docs/symmetry.md has the method."""
