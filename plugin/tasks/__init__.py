"""Work for a background thread that both the algorithms and the panel need."""
