"""A module for each kind of table, whose `propose` yields the layouts that fit, and changes nothing."""
