"""Test whether gaugings depart from a rating, and fit a correction to it."""
