"""A station's timeline, and what can be done from it."""
