"""The public functions, which only wire parts together."""
