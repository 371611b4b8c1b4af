"""Turn a file and its profile into typed columns in SI units, and tables into a network."""
