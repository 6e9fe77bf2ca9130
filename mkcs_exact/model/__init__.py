"""Plain data: graphs, instances, constraints, problems, options, nodes and results."""
