"""A module for each kind of table, whose `read` builds the graph from a layout."""
