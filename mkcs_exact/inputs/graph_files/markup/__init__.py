"""Formats that declare nodes and edges by name, with attributes."""
