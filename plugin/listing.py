"""Read the project's network, with each station's status and whether the map's is stale."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Callable

from qgis.core import QgsVectorLayer

from ..rating_core.hydraulics.levels import Levels
from ..rating_core.model.arrays import as_array, as_list
from ..rating_core.model.errors import InputError
from ..rating_core.model.fingerprint import fingerprint
from ..rating_core.model.flags import flag_text
from ..rating_core.model.schema.results import LAYER_RESULTS, RECORD_RESULTS
from ..rating_core.model.station import Entry
from ..rating_core.model.times import to_date
from ..rating_core.model.vocabulary import Status
from ..rating_core.rating.discharges import Discharges
from ..rating_core.rating.history import RatingHistory
from ..rating_core.readers.columns.cells import clean_text, parse_numbers
from ..rating_core.readers.columns.times import parse_times
from ..rating_core.readers.files.geopackage import FORMAT_VERSION
from ..rating_core.readers.profiles import ReadOptions
from ..rating_core.verdict.assessment import Assessment, assess_each
from ..rating_core.verdict.programme import works_of
from ..rating_core.verdict.status import STATUSES, Thresholds, legend_key, urgency
from .storage.changes.results import Results, fingerprint_in, stale_change, stored_results
from .storage.layers.layer_network import LayerNetwork, read_layer_network, whole_sources
from .storage.layers.source import Source
from .storage.layers.values import to_python
from .storage.settings import Binding
from .storage.stores.steps import Step, own_last, read_steps
from .storage.stores.transaction import commit

# If more stations than this are stale, they were not edited one by one, and wait for Assess.
_MOST_RENEWED = 50


@dataclass(frozen=True)
class Listed:
    """A station as the panel lists it.

    Its figures are as last written to the layer, unless ``is_fresh``. They are None if it was never
    assessed.
    """

    entry: Entry
    feature_id: int | None
    status: str | None
    drift: float | None
    is_stale: bool  # on the map
    is_marked_stale: bool
    reason: str | None = None
    due_by: dt.date | None = None
    missed_a_year: float | None = None
    missed_in_record: float | None = None
    is_fresh: bool = False

    @property
    def legend_key(self) -> str | None:
        """Its class in the map's legend; None if it is set up but not assessed."""
        if not self.entry.is_set_up:
            return "not_set_up"
        return legend_key(self.status, self.reason) if self.status else None

    @property
    def is_in_doubt(self) -> bool:
        """Whether its status is out of date, and has not been worked out again."""
        return self.is_stale and not self.is_fresh and self.entry.is_set_up

    @property
    def has_work_planned(self) -> bool:
        return any(not work.is_done for work in works_of(self.entry))

    def is_due_in(self, year: int) -> bool:
        """Tell whether its next survey is due in this year or an earlier one."""
        if self.due_by is None:  # Its results are older than that field.
            return self.legend_key == "survey_due"
        return self.due_by.year <= year

    def after(self, assessment: Assessment) -> Listed:
        """Give a copy with the verdict of a new assessment, which the map may not show yet."""
        has_changed = self.status is not None and assessment.legend_key != self.legend_key
        return replace(
            self,
            status=assessment.status,
            reason=assessment.reason,
            drift=assessment.drift.pct if assessment.drift else None,
            due_by=assessment.next_survey,
            missed_a_year=assessment.missed_a_year if assessment.history else None,
            is_stale=self.is_stale or has_changed,
            is_fresh=True,
        )


@dataclass(frozen=True)
class Listing:
    """One reading of the network: its layers, its stations and its journal."""

    layers: LayerNetwork
    stations: list[Listed]  # by urgency
    steps: list[Step]
    renewed: Results  # of the stations that have been edited, and not yet written
    _histories: dict[str, RatingHistory] = field(default_factory=dict)

    @property
    def own_last_step(self) -> Step | None:
        """The user's own last step in the journal that has not been undone."""
        return own_last(self.steps)

    def history(self, station: Any) -> RatingHistory:
        """Give the ratings of the station that an expression names."""
        station_id = clean_text(station)
        if station_id not in self._histories:
            self._histories[station_id] = RatingHistory(self.layers.network.station(station_id))
        return self._histories[station_id]

    def rated(self, station: Any, stage: float, time: Any) -> Discharges:
        """Rate one reading for an expression. Without a time, it is on the latest survey."""
        times = parse_times([to_python(time)])
        if times.faults:
            raise InputError(times.faults[0])
        return self.history(station).discharges(Levels(as_array(stage)), times.clock)

    def flags(self, station: Any, stage: float, time: Any) -> str:
        """Give the flags of one reading as text, for an expression."""
        return flag_text(self.rated(station, stage, time).flags[0])

    @property
    def is_of_an_older_format(self) -> bool:
        version = self.layers.rows["stations"].source.format_version
        return version is not None and version < FORMAT_VERSION

    @property
    def renewed_keys(self) -> set[tuple[str, str]]:
        """The id and the key of the inputs of each station that was assessed again."""
        return {(each["station_id"], each["inputs_key"]) for each in self.renewed.stations.values()}

    def write_renewed(self, binding: Binding) -> None:
        """Write the results of the edited stations, where the user has agreed to that."""
        changes = self.renewed.changes()
        commit(self.layers, [c for c in changes if binding.may_write_to(c.rows.source.file)])

    def write_stale_marks(self) -> None:
        """Make the stations' stale field agree with their data."""
        wrong = {s.entry.row: s.is_stale for s in self.stations if s.is_stale != s.is_marked_stale}
        if wrong:
            commit(self.layers, [stale_change(self.layers.rows["stations"], wrong)])


def reader_of(
    layers: Mapping[str, QgsVectorLayer], options: ReadOptions, thresholds: Thresholds, renews: bool
) -> Callable[[Callable[[float], None]], Listing]:
    """Take the layers' sources on the main thread, and give a reader that runs on any thread."""
    sources = whole_sources(layers, afresh=False)
    sources["stations"].check_format()
    return lambda progress: read_listing(sources, options, progress, thresholds, renews)


def read_listing(
    sources: Mapping[str, Source],
    options: ReadOptions,
    progress: Callable[[float], None],
    thresholds: Thresholds,
    renews: bool,
) -> Listing:
    """Read the network, and list its stations by urgency.

    If it ``renews``, the stations that are stale or new are assessed again, if they are few.
    """
    layers = read_layer_network(sources, options, lambda: progress(0))
    stations, renewed = _as_stored(layers, thresholds, progress), Results(layers, keeps_links=True)
    is_assessed = any(listed.status for listed in stations)
    waiting = [i for i, s in enumerate(stations) if s.is_stale or (is_assessed and not s.status)]
    if renews and len(waiting) <= _MOST_RENEWED:
        entries = [stations[index].entry for index in waiting]
        for index, assessment in zip(waiting, assess_each(entries, None, thresholds)):
            progress(1)
            renewed.add(assessment, None)
            stations[index] = stations[index].after(assessment)
    stations.sort(key=lambda listed: urgency(listed.legend_key, listed.drift))
    return Listing(layers, stations, read_steps(layers), renewed)


def _as_stored(
    layers: LayerNetwork, thresholds: Thresholds, progress: Callable[[float], None]
) -> list[Listed]:
    """List the stations with their stored results, and note which of those are stale."""
    rows = layers.rows["stations"]
    stored = {**stored_results(rows, LAYER_RESULTS), **stored_results(rows, RECORD_RESULTS)}
    drifts, marks, yearly, recorded = (
        _numbers(stored[name]) for name in ("drift_pct", "stale", "miss_yr", "miss_m3")
    )
    dues = [to_date(s) if s == s else None for s in as_list(parse_times(stored["due_by"]).clock)]
    listed = []
    for entry in layers.chosen:
        row = entry.row
        progress(row / len(rows.table))
        status, due = stored["status"][row], dues[row]
        status = status if status in STATUSES else None
        # OK and watch lapse once the next survey is overdue, even if nothing is edited.
        has_lapsed = status in (Status.OK, Status.WATCH) and (due or dt.date.max) < dt.date.today()
        is_stale = bool(status) and (
            has_lapsed
            or fingerprint_in(stored["inputs_key"][row]) != fingerprint(entry, thresholds)
        )
        figures = (stored["reason"][row], due, yearly[row], recorded[row])
        listed.append(
            Listed(
                entry,
                layers.feature_id(row),
                status,
                drifts[row],
                is_stale,
                marks[row] == 1,
                *figures,
            )
        )
    return listed


def _numbers(cells: Any) -> list[float | None]:
    """Read cells as numbers, with either decimal mark; None where there is no number."""
    plain = [cell.replace(",", ".") if isinstance(cell, str) else cell for cell in cells]
    return [value if value == value else None for value in as_list(parse_numbers(plain, ".")[0])]
