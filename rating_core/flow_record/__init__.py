"""A stage record turned into flows and volumes."""
