"""Arithmetic that knows nothing of weirs: arrays, roots and statistics."""
