"""Turns a dataset's name into a graph, which is downloaded once and then cached."""
