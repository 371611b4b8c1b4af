"""weirrating:createnetwork."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingParameterFileDestination

from ..application.text import tr
from ..toolbox.families import NetworkMaker

if TYPE_CHECKING:
    from ..toolbox.call import Call


class CreateNetwork(NetworkMaker):
    identifier = "createnetwork"

    def displayName(self) -> str:
        return tr("Create an empty network")

    def shortHelpString(self) -> str:
        return tr("Creates a GeoPackage with every table of a network. It never replaces a file.")

    def declare(self) -> None:
        self.add_open()
        file = QgsProcessingParameterFileDestination(
            "OUTPUT", tr("Network file"), "GeoPackage (*.gpkg)"
        )
        self.add(file, tr("A name that is not in use."))

    def work(self, call: Call) -> dict[str, Any]:
        from ..layers.geopackage import create_network_file

        path = call.path("OUTPUT").with_suffix(".gpkg")
        create_network_file(path)
        self.open_afterwards(call, path)
        return {"OUTPUT": str(path)}
