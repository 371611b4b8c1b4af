"""PDFs: a station's report, and the network's print layout."""
