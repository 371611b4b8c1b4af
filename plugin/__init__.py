"""Everything that needs QGIS: layers in and out, Processing, styles, paper and the dock."""
