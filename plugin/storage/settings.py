"""Keep which layers make a project's network, how to read them, and the recent networks."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsSettings, QgsVectorLayer

from ...rating_core.readers.profiles import DATE_ORDERS, ReadOptions, profiles_as_json
from ...rating_core.verdict.status import Thresholds
from ..application import read_entry, write_entry

REQUIRED_TABLES = ("stations", "crests")
DATE_ORDER_CHOICES = ("", *DATE_ORDERS)
DECIMAL_CHOICES = ("", ".", ",")


def is_own_file(file: Path | None) -> bool:
    """The user's own CSV file, workbook or shapefile, which is written to only by agreement."""
    return file is not None and file.suffix.lower() != ".gpkg"


@dataclass(frozen=True)
class Binding:
    layer_ids: dict[str, str] = field(default_factory=dict)  # by table name
    options: ReadOptions = field(default_factory=ReadOptions)
    thresholds: Thresholds = field(default_factory=Thresholds)
    may_write_own_files: bool = False  # the user has agreed to results in a CSV file or shapefile

    def may_write_to(self, file: Path | None) -> bool:
        return self.may_write_own_files or not is_own_file(file)

    @classmethod
    def of(cls, project: QgsProject) -> Binding:
        try:
            return cls.stored_as(json.loads(read_entry(project) or "{}"))
        except ValueError:
            return cls()

    @classmethod
    def stored_as(cls, stored: Any) -> Binding:
        """From a project's entry, or from the settings of a network GeoPackage."""
        try:
            return cls(
                stored.get("layer_ids", {}),
                ReadOptions(**stored.get("options", {})),
                Thresholds(**stored.get("thresholds", {})),
                bool(stored.get("may_write_own_files")),
            )
        except (ValueError, TypeError, AttributeError):
            return cls()

    @property
    def settings(self) -> dict[str, Any]:
        """What a network GeoPackage keeps of it."""
        options = {**asdict(self.options), "profile": [p.settings for p in self.options.profile]}
        return {"options": options, "thresholds": asdict(self.thresholds)}

    def save(self, project: QgsProject) -> None:
        write_entry(project, json.dumps({**asdict(self), **self.settings}))

    def layers(self, project: QgsProject) -> dict[str, QgsVectorLayer]:
        """Those still in the project; none at all without the stations and the crests."""
        found = {table: project.mapLayer(layer_id) for table, layer_id in self.layer_ids.items()}
        valid = {
            table: layer for table, layer in found.items() if layer is not None and layer.isValid()
        }
        return valid if all(table in valid for table in REQUIRED_TABLES) else {}

    def parameters(self, project: QgsProject) -> dict[str, Any]:
        """The values of the Processing parameters that the network settles."""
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
    """The usual folder for the reports of a network, or of a project."""
    return file.with_name(f"{file.stem}_reports")


_KEY = "weir_rating/recent_networks"
_MOST = 5


def _stored() -> list[str]:
    return QgsSettings().value(_KEY, [], type=list) or []


def recent_networks() -> list[Path]:
    """The latest first, and only those that are still there."""
    return [Path(name) for name in _stored() if Path(name).is_file()]


def remember_network(path: Path) -> None:
    settings = QgsSettings()
    settings.setValue(_KEY, list(dict.fromkeys([str(path.resolve()), *_stored()]))[:_MOST])
    settings.sync()
