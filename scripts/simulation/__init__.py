"""A simulation: a real run on a cluster that exists only on a simulated clock."""
