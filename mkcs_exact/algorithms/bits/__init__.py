"""Bit operations for the solver's kernels."""
