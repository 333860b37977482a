"""Turns the values of a column into signs."""
