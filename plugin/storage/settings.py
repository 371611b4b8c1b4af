"""Keep which layers make a project's network, how to read them, and the recent networks."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsSettings, QgsVectorLayer

from ...rating_core.model.office import Office
from ...rating_core.readers.profiles import DATE_ORDERS, ReadOptions, profiles_as_json
from ...rating_core.verdict.status import Thresholds
from ..application import read_entry, write_entry

REQUIRED_TABLES = ("stations", "crests")
DATE_ORDER_CHOICES = ("", *DATE_ORDERS)
DECIMAL_CHOICES = ("", ".", ",")
_RECENT_KEY = "weir_rating/recent_networks"
_MOST_RECENT = 5


def is_own_file(file: Path | None) -> bool:
    """Tell whether it is the user's own CSV file, workbook or shapefile.

    Such a file is written to only by agreement.
    """
    return file is not None and file.suffix.lower() != ".gpkg"


@dataclass(frozen=True)
class Binding:
    """The layers that make a project's network, with its read options and thresholds."""

    layer_ids: dict[str, str] = field(default_factory=dict)  # by table name
    options: ReadOptions = field(default_factory=ReadOptions)
    thresholds: Thresholds = field(default_factory=Thresholds)
    may_write_own_files: bool = False  # the user has agreed to results in a CSV file or shapefile
    office: Office = field(default_factory=Office)
    listed_columns: Sequence[str] = ()  # of the user's own, that the list of stations shows

    def may_write_to(self, file: Path | None) -> bool:
        """Tell whether results may go into this file without asking the user."""
        return self.may_write_own_files or not is_own_file(file)

    @classmethod
    def of(cls, project: QgsProject) -> Binding:
        """Read the project's binding. One that is missing or damaged gives the defaults."""
        try:
            return cls.stored_as(json.loads(read_entry(project) or "{}"))
        except ValueError:
            return cls()

    @classmethod
    def stored_as(cls, stored: Any) -> Binding:
        """Make a binding from a project's entry, or from a network GeoPackage's settings."""
        try:
            return cls(
                stored.get("layer_ids", {}),
                ReadOptions(**stored.get("options", {})),
                Thresholds(**stored.get("thresholds", {})),
                bool(stored.get("may_write_own_files")),
                Office.of(stored.get("office")),
                tuple(stored.get("listed_columns", ())),
            )
        except (ValueError, TypeError, AttributeError):
            return cls()

    @property
    def settings(self) -> dict[str, Any]:
        """The choices that are not of layers, as a network GeoPackage keeps them."""
        options = {**asdict(self.options), "profile": [p.settings for p in self.options.profile]}
        return {
            "options": options,
            "thresholds": asdict(self.thresholds),
            "office": asdict(self.office),
            "listed_columns": list(self.listed_columns),
        }

    def save(self, project: QgsProject) -> None:
        write_entry(project, json.dumps({**asdict(self), **self.settings}))

    def layers(self, project: QgsProject) -> dict[str, QgsVectorLayer]:
        """Give the layers still in the project; none at all without the stations and crests."""
        found = {table: project.mapLayer(layer_id) for table, layer_id in self.layer_ids.items()}
        valid = {
            table: layer for table, layer in found.items() if layer is not None and layer.isValid()
        }
        return valid if all(table in valid for table in REQUIRED_TABLES) else {}

    def parameters(self, project: QgsProject) -> dict[str, Any]:
        """Give the values of the Processing parameters that the network settles."""
        options, thresholds = self.options, self.thresholds
        return {
            **{table.upper(): layer.id() for table, layer in self.layers(project).items()},
            "FIELDS": "\n".join(f"{key}={value}" for key, value in options.fields.items()),
            "UNITS": "\n".join(f"{key}={value}" for key, value in options.units.items()),
            "DATE_ORDER": DATE_ORDER_CHOICES.index(options.date_order),
            "DECIMAL": DECIMAL_CHOICES.index(options.decimal),
            "ENCODING": options.encoding,
            "PROFILE": profiles_as_json(options.profile) if options.profile else "",
            "JOIN_DISTANCE": options.join_distance,
            "RECALIBRATE": thresholds.recalibrate,
            "WATCH": thresholds.watch,
            "SURVEY_YEARS": thresholds.survey_years,
        }


def reports_beside(file: Path) -> Path:
    """Give the usual folder for the reports of a network, or of a project."""
    return file.with_name(f"{file.stem}_reports")


def _stored_recent() -> list[str]:
    return QgsSettings().value(_RECENT_KEY, [], type=list) or []


def recent_networks() -> list[Path]:
    """List the recent networks that still exist, the latest first."""
    return [Path(name) for name in _stored_recent() if Path(name).is_file()]


def remember_network(path: Path) -> None:
    """Put a network first among the recent ones."""
    settings = QgsSettings()
    settings.setValue(
        _RECENT_KEY, list(dict.fromkeys([str(path.resolve()), *_stored_recent()]))[:_MOST_RECENT]
    )
    settings.sync()
