"""Turns a benchmark's records into tables and figures. It never counts anything itself."""
