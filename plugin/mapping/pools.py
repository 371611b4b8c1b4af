"""Show pools in plan: their layers, with their styles, and their rows from the core's shapes."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsFillSymbol,
    QgsGeometry,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsProject,
    QgsRendererCategory,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ...rating_core.model.schema.results import STATION_ID, ResultField
from ...rating_core.verdict.assessment import Assessment
from ..application import tr
from ..storage.layers.geometry import degrees
from ..storage.layers.output import Output, fields_for
from .stations import label_layer

if TYPE_CHECKING:
    from ...rating_core.outputs.plan import PoolPlan

SHOWS_FROM = 5000  # map scale
_MARK = "weir_rating/pool"
# From scour, and then from pale to dark, so that the classes read in grey.
_SILT_COLOURS = ("#9ecae1", "#fff3d1", "#f3d9a0", "#dcaf5e", "#b57a2c", "#74470f")


class _Table(NamedTuple):
    title: str
    geometry: str
    fields: dict[str, type]


# By the name of its rows in a `PoolPlan`, from the top of the map down.
TABLES = {
    "lines": _Table("Weir and sections", "LineString", {"name": str, "kind": str}),
    "levels": _Table(
        "Levels to dig to",
        "Point",
        {
            "section": str,
            "chainage": float,
            "bed_level": float,
            "dig_level": float,
            "longitude": float,
            "latitude": float,
        },
    ),
    "dig": _Table(
        "Area to dig", "MultiPolygon", {"dig_level": float, "dig_m3": float, "note": str}
    ),
    "silt": _Table("Silt", "MultiPolygon", {"from_m": float, "to_m": float}),
}


def plans_of(assessments: Iterable[Assessment]) -> dict[str, PoolPlan]:
    """Give each station's plan by its id. Raises `ModuleNotFoundError` without shapely."""
    from ...rating_core.outputs.plan import pool_plan

    return {each.station_id: pool_plan(each) for each in assessments}


def output_of(name: str, plans: dict[str, PoolPlan]) -> Output:
    """Make one of the `TABLES` from these plans."""
    table, features = TABLES[name], []
    for station_id, plan in plans.items():
        for *values, shape in getattr(plan, name):
            geometry = QgsGeometry.fromWkt(shape.wkt)
            if table.geometry == "Point":  # A CSV file has no shapes.
                values += shape.coords[0]
            if table.geometry.startswith("Multi"):
                geometry.convertToMultiType()
            cells = (
                v if isinstance(v, str) else float(v) if math.isfinite(v) else None for v in values
            )
            features.append(([station_id, *cells], geometry))
    fields = fields_for(
        [STATION_ID, *(ResultField(n, "", kind) for n, kind in table.fields.items())]
    )
    return Output(fields, features, QgsWkbTypes.parseType(table.geometry), degrees())


def style_pool_layer(name: str, layer: QgsVectorLayer) -> None:
    """Style a layer that holds one of the `TABLES`."""
    if name == "lines":
        looks = {
            "weir": ("#1a1a1a", "1.6", "Weir"),
            "gauge": ("#d55e00", "0.7", "Section that rates it"),
        }
        looks["section"] = ("#555555", "0.3", "Other sections")
        symbols = [
            (kind, QgsLineSymbol.createSimple({"color": colour, "width": width}), tr(title))
            for kind, (colour, width, title) in looks.items()
        ]
        _categorise(layer, "kind", symbols)
        label_layer(layer, '"name"', along=True)
    elif name == "silt":
        from ...rating_core.outputs.plan import SILT_CLASSES

        symbols = []
        for (low, high), colour in zip(SILT_CLASSES, _SILT_COLOURS):
            title = (
                f"{low:g} to {high:g} m" if math.isfinite(high) else tr("Over {:g} m").format(low)
            )
            fill = QgsFillSymbol.createSimple({"color": colour, "outline_style": "no"})
            symbols.append((f"{max(low, -1):g}", fill, title if low > 0 else tr("Scour")))
        _categorise(layer, 'to_string(coalesce("from_m", -1))', symbols)
    elif name == "dig":
        hatch = {
            "style": "b_diagonal",
            "color": "160,0,0,110",
            "outline_color": "#a00000",
            "outline_width": "0.5",
        }
        layer.renderer().setSymbol(QgsFillSymbol.createSimple(hatch))
    else:
        layer.renderer().setSymbol(QgsMarkerSymbol.createSimple({"name": "cross", "size": "1.6"}))
        label_layer(layer, 'format_number("dig_level", 2)')


def _categorise(
    layer: QgsVectorLayer, expression: str, symbols: list[tuple[str, Any, str]]
) -> None:
    categories = [QgsRendererCategory(*each) for each in symbols]
    layer.setRenderer(QgsCategorizedSymbolRenderer(expression, categories))


def show_pools(project: QgsProject, stations: QgsVectorLayer, plans: dict[str, PoolPlan]) -> None:
    """Put these plans in the project's pool layers, which are made when first needed.

    They are scratch layers, for they follow from the network and are drawn afresh.
    """
    held = {each.customProperty(_MARK): each for each in project.mapLayers().values()}
    if not any(plan.lines for plan in plans.values()) and "lines" not in held:
        return
    for name in ("lines", "dig", "silt"):
        output = output_of(name, plans)
        layer = held[name] if name in held else _new_layer(project, stations, name, output)
        layer.dataProvider().truncate()
        output.pour_into(layer.dataProvider())
        layer.updateExtents()
        layer.triggerRepaint()


def _new_layer(
    project: QgsProject, stations: QgsVectorLayer, name: str, output: Output
) -> QgsVectorLayer:
    layer = QgsVectorLayer(
        f"{TABLES[name].geometry}?crs=EPSG:4326", tr(TABLES[name].title), "memory"
    )
    layer.dataProvider().addAttributes(output.fields.toList())
    layer.updateFields()
    for key, value in ((_MARK, name), ("skipMemoryLayersCheck", 1)):
        layer.setCustomProperty(key, value)
    layer.setReadOnly(True)
    layer.setScaleBasedVisibility(True)
    layer.setMinimumScale(SHOWS_FROM)
    style_pool_layer(name, layer)
    beside = project.layerTreeRoot().findLayer(stations.id())
    parent = beside.parent() if beside else project.layerTreeRoot()
    group = parent.findGroup(tr("Pools"))
    if group is None:
        group = parent.insertGroup(
            parent.children().index(beside) + 1 if beside else 0, tr("Pools")
        )
    project.addMapLayer(layer, False)
    group.addLayer(layer).setExpanded(name == "silt")
    group.setExpanded(True)
    return layer
