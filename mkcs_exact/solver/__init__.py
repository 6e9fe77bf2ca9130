"""From a problem to its answer: presolve, the methods, the search and the run around them."""
