"""Run the example through QGIS, and leave its GeoPackage, project, map and reports in a folder."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

from headless import running_qgis


def run_demo(processing: Any, folder: Path) -> None:
    from qgis.core import QgsLayoutExporter, QgsProject, QgsReferencedRectangle
    from weir_rating.plugin.mapping.printing.layout import network_layout, sheets_of
    from weir_rating.plugin.mapping.printing.pages import write_pdf
    from weir_rating.plugin.mapping.project import stations_extent
    from weir_rating.plugin.storage.settings import Binding

    project = QgsProject.instance()
    processing.run("weirrating:example", {"FOLDER": str(folder)})
    stations = Binding.of(project).layers(project)["stations"]
    view = QgsReferencedRectangle(stations_extent(project, stations), project.crs())
    project.viewSettings().setDefaultViewExtent(view)
    layout = network_layout(project, stations)
    write_pdf("", folder / "network.pdf", layout.name(), sheets_of(layout, with_worklist=True))
    picture = QgsLayoutExporter(layout).renderPageToImage(0, dpi=130)
    if not (picture.save(str(folder / "map.png")) and project.write(str(folder / "example.qgz"))):
        raise OSError(f"Cannot write to {folder}")


if __name__ == "__main__":
    target = Path(sys.argv[1]).resolve()
    with running_qgis() as qgis_processing:
        run_demo(qgis_processing, target)
    print(f"See map.png, example.qgz, network.pdf and example_reports/index.html in {target}")
