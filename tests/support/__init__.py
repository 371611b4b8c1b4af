"""Builders and independent calculations that the tests share."""
