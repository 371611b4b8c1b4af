"""Exact discharge over a whole structure, with its flags and uncertainty."""
