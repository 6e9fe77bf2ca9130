"""A bound for allowed colors: in each clique, each color goes to one vertex at most."""
