"""The chosen station in the panel: its verdict card, and its pictures."""
