"""Finds where the data of a table begins, and whether it is a list of edges or a matrix."""
