"""The chromatic number: several searches race on the question whether k colors suffice, at two k."""
