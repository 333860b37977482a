"""Reads a file as a graph, and writes a graph as a file."""
