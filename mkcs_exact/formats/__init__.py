"""Graph files in. Nothing is imported here, so that `formats.reading` stays cheap for `mkcs --help`."""
