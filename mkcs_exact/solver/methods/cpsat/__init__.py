"""CP-SAT, as a method and for small nodes."""
