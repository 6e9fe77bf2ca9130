"""Vertex-color branching on θ³."""
