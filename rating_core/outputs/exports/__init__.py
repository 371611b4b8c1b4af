"""Export ratings in the formats of other programs."""
