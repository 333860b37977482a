"""Decides what each row and column of a table is for: header, left, right, sign or cells."""
