"""Recognise the fields of raw tables, and turn their cells into values."""
