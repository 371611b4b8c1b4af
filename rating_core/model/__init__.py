"""Stations, crests, surveys, units, flags and errors, as checked values. It knows no file."""
