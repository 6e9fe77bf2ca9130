"""Rank inequalities, which say how much of a vertex set can be colored: finding them, and their bound."""
