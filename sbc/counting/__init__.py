"""Counts a graph's balanced bicliques exactly."""
