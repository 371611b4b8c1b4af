"""Draw on a matplotlib Figure, for reports and the dock.

Apart from the previews of an import, the drawings hold none of the user's text.
"""
