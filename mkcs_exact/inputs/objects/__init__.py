"""Graphs that Python callers hold in memory."""
