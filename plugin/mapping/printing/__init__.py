"""Print a station's report, and the network's layout, to PDF."""
