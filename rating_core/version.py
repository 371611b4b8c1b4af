"""The release number, which metadata.txt repeats for QGIS."""

VERSION = "2.0.0"
