"""Bring a surveyor's file on to a station's axis and datum, and say what looks wrong."""
