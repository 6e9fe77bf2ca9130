"""Compiled bitset kernels for stable sets."""
