"""Results as attributes and as rows of tables."""
