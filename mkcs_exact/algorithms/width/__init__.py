"""Tree decompositions, and dynamic programming over them."""
