"""Compiled kernels for sparse and nearly k-colorable graphs."""
