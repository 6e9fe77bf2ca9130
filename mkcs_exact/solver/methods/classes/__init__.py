"""Class branching: one child for each stable set that can be the heaviest fresh class."""
