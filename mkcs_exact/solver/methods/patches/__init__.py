"""Bounds for large graphs: the linear relaxation, made exact inside patches that grow."""
