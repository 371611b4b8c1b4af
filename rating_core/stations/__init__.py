"""Tables become checked stations, each with its crests and surveys."""
