"""Whatever a user has, as an Instance. Nothing is imported here, so that `mkcs --help` stays quick."""
