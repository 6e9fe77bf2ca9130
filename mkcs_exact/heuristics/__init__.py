"""Colorings without a proof."""
