"""The file formats that were made for graphs."""
