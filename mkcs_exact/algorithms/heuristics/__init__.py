"""Colorings without a proof."""

from mkcs_exact.algorithms.heuristics.episodes import find_coloring

__all__ = ["find_coloring"]
