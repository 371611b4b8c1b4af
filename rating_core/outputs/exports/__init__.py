"""Ratings in the formats of other programs."""
