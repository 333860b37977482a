"""Turns a table into edges: decides what its columns mean, and which values are which sign."""
