"""A simulation: the tasks of a real run, replayed on more workers than the machine has."""
