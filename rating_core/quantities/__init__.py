"""A measured quantity: its unit, its flags, and how many of its digits are known."""
