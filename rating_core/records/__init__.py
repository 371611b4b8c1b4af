"""Stage records, read in parts so that their length does not matter."""
