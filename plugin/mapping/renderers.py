"""Make the stations' symbols: by status, drift, silt or the age of the survey."""

from __future__ import annotations

from dataclasses import dataclass

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsExpression,
    QgsFeatureRenderer,
    QgsFeatureRequest,
    QgsFontMarkerSymbolLayer,
    QgsMarkerSymbol,
    QgsProperty,
    QgsRendererCategory,
    QgsRuleBasedRenderer,
    QgsSymbol,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QPointF
from qgis.PyQt.QtGui import QColor, QFont

from ...rating_core.model.schema.results import LAYER_RESULTS, result_names
from ...rating_core.model.schema.structure import STATIONS
from ...rating_core.readers.columns.matching import suggest_columns
from ...rating_core.readers.files.table import table_of
from ...rating_core.readers.profiles import ReadOptions
from ...rating_core.verdict.status import LOOKS, SHOWN_APART, STATUSES, Thresholds
from ..application import tr

# Shape, turn and size [mm], so that no status is told by its colour alone.
_MARKERS = {
    "error": ("cross_fill", 45, 4.6),
    "clear_pool": ("triangle", 180, 5.0),
    "recalibrate": ("triangle", 0, 5.0),
    "gaugings": ("star", 0, 5.6),
    "check_data": ("cross_fill", 0, 4.4),
    "survey_due": ("square", 0, 3.4),
    "no_baseline": ("pentagon", 0, 3.8),
    "watch": ("diamond", 0, 4.6),
    "ok": ("circle", 0, 3.2),
    "not_set_up": ("circle", 0, 1.6),
}
_UNKNOWN = "#bbbbbb"


@dataclass(frozen=True)
class Columns:
    """A stations layer's fields by their usual names, quoted for expressions."""

    names: dict[str, str]

    @classmethod
    def of(cls, layer: QgsVectorLayer, options: ReadOptions) -> Columns:
        """Find which of the layer's fields hold the id, the name and the results."""
        headers = layer.fields().names()
        names = {
            key: name
            for key, name in result_names(headers, LAYER_RESULTS).items()
            if name in headers
        }
        table = table_of("", dict.fromkeys(headers, ()), is_layer=True)
        matching = suggest_columns(table, STATIONS, options.profile_for(None, STATIONS.name))
        names.update(
            {key: matching.header(key) for key in ("station_id", "name") if key in matching.columns}
        )
        return cls(names)

    def __getitem__(self, key: str) -> str:
        return QgsExpression.quotedColumnRef(self.names[key]) if key in self.names else "NULL"

    @property
    def is_stale(self) -> str:
        """An expression that is true where a station's results are out of date.

        A status with no field for its reason was given by format 1's rules, and so is stale.
        """
        if "status" in self.names and "reason" not in self.names:
            return f"{self['status']} IS NOT NULL"
        return f"{self['stale']} = 1"

    @property
    def legend_key(self) -> str:
        """An expression for the station's entry in the legend, as the core's `legend_key`."""
        cases = (
            f"WHEN {self['status']} = '{status}' AND {self['reason']} = '{reason}' THEN '{reason}'"
            for reason, status in SHOWN_APART.items()
        )
        return f"CASE {' '.join(cases)} ELSE {self['status']} END"

    @property
    def urgency(self) -> str:
        """An expression for the station's place in the legend, from 0."""
        keys = ", ".join(map(QgsExpression.quotedString, LOOKS))
        return f"array_find(array({keys}), {self.legend_key})"

    @property
    def status_label(self) -> str:
        """An expression for the translated label of the station's status."""
        labels = (f"'{k}', {QgsExpression.quotedString(tr(v.label))}" for k, v in LOOKS.items())
        unknown = QgsExpression.quotedString(tr("Not assessed"))
        return f"coalesce(map_get(map({', '.join(labels)}), {self.legend_key}), {unknown})"


def themes() -> dict[str, str]:
    """Give the label of each way to style the stations, by its key."""
    return {
        "status": tr("By status"),
        "drift": tr("By rating error"),
        "silt": tr("By silt"),
        "age": tr("By age of survey"),
    }


def _marker(
    columns: Columns, colour: str, shape: str = "circle", turn: float = 0, size: float = 3
) -> QgsMarkerSymbol:
    settings = {"name": shape, "color": colour, "size": size, "angle": turn, "outline_width": 0.25}
    settings["outline_color"] = "#222222" if size > 2 else "#8c8c8c"
    marker = QgsMarkerSymbol.createSimple({key: str(value) for key, value in settings.items()})
    fading = QgsProperty.fromExpression(f"if({columns.is_stale}, 35, 100)")
    marker.setDataDefinedProperty(QgsSymbol.Property.PropertyOpacity, fading)
    return marker


def status_renderer(columns: Columns) -> QgsCategorizedSymbolRenderer:
    """Make the renderer that draws each station by its status."""
    categories = [
        QgsRendererCategory(key, _marker(columns, look.colour, *_MARKERS[key]), tr(look.label))
        for key, look in LOOKS.items()
    ]
    categories.append(
        QgsRendererCategory("", _marker(columns, _UNKNOWN, size=2.4), tr("Not assessed"))
    )
    renderer = QgsCategorizedSymbolRenderer(columns.legend_key, categories)
    # The most urgent are drawn last, so that no lesser station hides them.
    renderer.setOrderBy(
        QgsFeatureRequest.OrderBy([QgsFeatureRequest.OrderByClause(columns.urgency, False)])
    )
    renderer.setOrderByEnabled(True)
    return renderer


def with_reasons(renderer: QgsFeatureRenderer, columns: Columns) -> QgsFeatureRenderer | None:
    """Give a renderer by status alone, as format 1 had, the categories that it lacks.

    The result is a new renderer, or None if this one is of any other kind.
    """
    if not isinstance(renderer, QgsCategorizedSymbolRenderer):
        return None
    own = {category.value(): category for category in renderer.categories() if category.value()}
    if (
        renderer.classAttribute().strip('"') != columns.names.get("status")
        or own.keys() != STATUSES.keys()
    ):
        return None
    renewed = status_renderer(columns)
    for index, category in enumerate(renewed.categories()):
        if category.value() in own:  # The user may have changed its look.
            renewed.updateCategorySymbol(index, own[category.value()].symbol().clone())
            renewed.updateCategoryLabel(index, own[category.value()].label())
    return renewed


def graded_renderer(columns: Columns, theme: str, limits: Thresholds) -> QgsFeatureRenderer:
    """Make the renderer by drift, silt or age of survey.

    Its bands run from the worst down, each drawn like the status that it resembles.
    """
    watch, act, years = limits.watch, limits.recalibrate, limits.survey_years
    value, bands = {
        "drift": (
            f"to_real({columns['drift_pct']})",
            [
                (f"<= -{act}", "recalibrate", tr("Reads low by {:g} % or more").format(act)),
                (f">= {act}", "clear_pool", tr("Reads high by {:g} % or more").format(act)),
                (f"^ 2 >= {watch**2}", "watch", tr("Out by {:g} to {:g} %").format(watch, act)),
                ("IS NOT NULL", "ok", tr("Within {:g} %").format(watch)),
            ],
        ),
        "silt": (
            f"to_real({columns['silt_pct']})",
            [
                (">= 50", "clear_pool", tr("Half the pool or more lost")),
                (">= 25", "recalibrate", tr("25 to 50 % lost")),
                (">= 10", "watch", tr("10 to 25 % lost")),
                ("> -10", "ok", tr("Under 10 % change")),
                ("IS NOT NULL", "survey_due", tr("Scoured")),
            ],
        ),
        "age": (
            f"year(age(now(), to_datetime({columns['surveyed']})))",
            [
                (f"> {2 * years}", "recalibrate", tr("Over {:g} years").format(2 * years)),
                (f"> {years}", "survey_due", tr("Over {:g} years").format(years)),
                (f"> {years - 1}", "watch", tr("Due within a year")),
                ("IS NOT NULL", "ok", tr("Recent")),
            ],
        ),
    }[theme]
    band = (
        f"CASE {' '.join(f'WHEN {value} {test} THEN {i}' for i, (test, _, _) in enumerate(bands))} "
        "END"
    )
    root = QgsRuleBasedRenderer.Rule(None)
    for number, (_, status, label) in enumerate(bands):
        marker = _marker(columns, STATUSES[status].colour, *_MARKERS[status])
        root.appendChild(QgsRuleBasedRenderer.Rule(marker, 0, 0, f"{band} = {number}", label))
    unknown = _marker(columns, _UNKNOWN, size=2.4)
    root.appendChild(QgsRuleBasedRenderer.Rule(unknown, 0, 0, "ELSE", tr("Not known")))
    return QgsRuleBasedRenderer(root)


def severity_renderer() -> QgsFeatureRenderer:
    """Make the renderer for errors and warnings.

    They have marks of their own, beside the station, so that none is taken for a status or hides
    one.
    """
    categories = []
    for severity, mark, label in (("error", "!", tr("Error")), ("warning", "?", tr("Warning"))):
        glyph = QgsFontMarkerSymbolLayer(QFont().family(), mark, 6, QColor("#000000"))
        glyph.setStrokeColor(QColor("#ffffff"))
        glyph.setStrokeWidth(0.2)
        glyph.setOffset(QPointF(-3.5, -2))
        categories.append(QgsRendererCategory(severity, QgsMarkerSymbol([glyph]), label))
    return QgsCategorizedSymbolRenderer("severity", categories)


def shortened(expression: str, letters: int) -> str:
    """Wrap an expression, so that a longer text is cut and ends in an ellipsis."""
    return (
        f"if(length({expression}) > {letters}, left({expression}, {letters}) || '…', {expression})"
    )
