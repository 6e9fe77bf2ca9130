"""One run in the world: threads, signals, compiling, files and clusters."""
