"""The drawing of the chosen table."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

import numpy as np
from osgeo import ogr
from qgis.core import QgsApplication

from ....rating_core.importing.drawings import (
    draw_flows,
    draw_places,
    draw_sections,
    draw_stages,
    draw_surveys,
)
from ....rating_core.importing.holdings import Holdings
from ....rating_core.importing.previews import (
    FlowsPreview,
    PlacesPreview,
    SectionsPreview,
    StagePreview,
    SurveyPreview,
)
from ....rating_core.numerics.arrays import Array
from ....rating_core.problems.errors import InputError
from ...application.text import tr
from ...layers.network_file import opened
from ..plot import Plot


class Preview(Plot):
    def show_preview(self, preview: object, holdings: Holdings) -> None:
        self.figure.clear()  # Axes that held dates or degrees cannot be used again.
        station_id = getattr(preview, "station_id", "")
        entry = holdings.entry(station_id) if station_id in holdings.stations else None
        if isinstance(preview, PlacesPreview) and preview.read:
            places = np.array([*preview.read.values(), *preview.others.values()])
            self.show_figure(draw_places, preview, *_countries(places))
        elif isinstance(preview, SurveyPreview):
            self.show_figure(draw_surveys, preview, entry)
        elif isinstance(preview, SectionsPreview):
            self.show_figure(draw_sections, preview)
        elif isinstance(preview, FlowsPreview):
            self.show_figure(draw_flows, preview, entry)
        elif isinstance(preview, StagePreview) and preview.seconds.size:
            self.show_figure(draw_stages, preview, entry)
        else:
            self.show_text(tr("There is nothing to draw."))


def _countries(places: Array) -> tuple[list[Array], str]:
    """From QGIS's own world map: the outlines nearby, and the middle place's country."""
    path = Path(QgsApplication.pkgDataPath()) / "resources" / "data" / "world_map.gpkg"
    middle = ogr.CreateGeometryFromWkt("POINT ({} {})".format(*np.median(places, axis=0)))
    reach = 1.5 * np.ptp(places, axis=0).max() + 0.1
    rings, name = [], ""
    with suppress(InputError), opened(path) as store:
        layer, name = store.GetLayerByName("countries"), tr("at sea or on a coast")
        layer.SetIgnoredFields(
            [each.GetName() for each in layer.schema if each.GetName().lower() != "name"]
        )
        layer.SetSpatialFilterRect(*(places.min(axis=0) - reach), *(places.max(axis=0) + reach))
        for country in layer:
            shape = country.GetGeometryRef()
            name = country["name"] if shape.Contains(middle) else name
            plain = ogr.ForceToMultiPolygon(shape.Simplify(reach / 800))
            rings += [
                np.array(part.GetGeometryRef(0).GetPoints()) for part in plain if not part.IsEmpty()
            ]
    return rings, name
