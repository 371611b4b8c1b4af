"""Turn a series of stages into a flow record: discharges, volumes and statistics."""
