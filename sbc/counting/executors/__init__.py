"""The places where the pieces of a count can run: on threads, or on a Dask cluster."""
