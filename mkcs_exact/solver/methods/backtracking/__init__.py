"""Vertex-color backtracking with an allowance on the loss."""
