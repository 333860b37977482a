"""Finds out how a text table is written, from its first rows."""
