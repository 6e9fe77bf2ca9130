"""Branch and reduce, for one color, and for two by way of one."""
