"""Drawings on a matplotlib Figure, for reports and the dock. They hold none of the user's text."""
