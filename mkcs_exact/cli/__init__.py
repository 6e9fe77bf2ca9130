"""The `mkcs` command: arguments, progress and output. Nothing else in the package prints."""
