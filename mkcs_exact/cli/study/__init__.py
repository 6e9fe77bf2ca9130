"""The parts of `mkcs batch`: its cases, who solves them, and where their rows go."""
