"""The chromatic number: several methods work on the question whether k colors suffice, at two k."""
