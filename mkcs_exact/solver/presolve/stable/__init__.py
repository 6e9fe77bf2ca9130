"""Reductions for one color, where the problem is that of the heaviest stable set."""
