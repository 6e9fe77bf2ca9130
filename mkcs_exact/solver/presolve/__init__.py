"""Reductions, each with its way back to a coloring of the input."""
