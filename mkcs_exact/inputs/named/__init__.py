"""Graphs known by name: generated here, or looked up in the manifest and downloaded."""
