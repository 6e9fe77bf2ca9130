"""The node manager, its branching rules, workers and checkpoints."""
