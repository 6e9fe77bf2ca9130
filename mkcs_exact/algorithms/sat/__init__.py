"""Clause learning: color all of a set of vertices, or show that it cannot be done."""
