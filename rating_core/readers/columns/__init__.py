"""Recognise the fields of a raw table, and turn its cells into values."""
