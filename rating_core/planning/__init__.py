"""What lies ahead of a pool: the forecast, and what to dig."""
