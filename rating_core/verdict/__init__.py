"""Judge whether the rating in force holds: the evidence, the status and the words for them."""
