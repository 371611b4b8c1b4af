"""What the whole plugin shares. It loads at QGIS's start, so it imports nothing heavy."""
