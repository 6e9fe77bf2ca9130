"""The benchmark behind `scripts/benchmark`: this solver and its peers on the same shuffled graphs."""
