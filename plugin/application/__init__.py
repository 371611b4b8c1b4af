"""The QGIS that the plugin runs in: its version, threads, language and Python packages."""
