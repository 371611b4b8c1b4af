"""One module for each algorithm: its parameters, and its work.

All load at QGIS's start, so whatever only the work needs is imported inside it.
"""
