"""What every stage shares: units, flags, problems, size limits and numerical tools."""
