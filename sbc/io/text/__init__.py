"""Reads delimited text, such as CSV, as a table."""
