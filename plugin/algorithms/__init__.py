"""The Processing algorithms. Their declarations load at QGIS's start, and `work` at first use."""
