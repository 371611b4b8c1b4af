"""What the ratings mean: drift, status, the record, the forecast and what to dig."""
