"""What the plugin keeps in QGIS's project, and in the user's settings."""
