"""The parts of class branching: one child for each stable set that can be the heaviest fresh class."""
