"""Experiment -> one record for each run."""
