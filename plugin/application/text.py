"""Translation."""

from qgis.PyQt.QtCore import QCoreApplication

TITLE = "Weir Rating"


def tr(text: str) -> str:
    return QCoreApplication.translate("WeirRating", text)
