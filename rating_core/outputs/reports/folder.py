"""Write a folder of reports: one for each station, and the network's page, by urgency."""

from __future__ import annotations

import datetime as dt
import hashlib
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...model.caching import cached_property
from ...model.errors import Problem
from ...model.fingerprint import fingerprint
from ...readers.files.text import first_bytes
from ...records.record import Record
from ...verdict.assessment import Assessment
from ...verdict.status import urgency
from ...verdict.wording import shown_message
from ...version import VERSION
from ..attributes import station_attributes
from ..guard import PAGE_MARK, place_for_page
from ..writing import safe_name, write_text
from .rendering import INDEX, Png, render
from .station import station_report


def network_row(assessment: Assessment, report: str | None = None) -> dict[str, Any]:
    """Give a station's values for the network's page. ``report`` is the file to link to."""
    return {
        **station_attributes(assessment, report),
        "message": shown_message(assessment),
        "name": assessment.entry.name,
        "shown_as": assessment.legend_key,
    }


def network_page(
    rows: Iterable[dict[str, Any]],
    as_of: dt.date,
    problems: Iterable[Problem] = (),
    *,
    paper: bool = False,
    picture: Png | None = None,
) -> str:
    """Render the network's page, the most urgent first. ``picture`` is a map, for paper."""
    ranked = sorted(rows, key=lambda row: urgency(row["shown_as"], row["drift_pct"]))
    counts = Counter(row["shown_as"] for row in ranked)
    return render(
        "network.html",
        paper,
        rows=ranked,
        counts=counts,
        as_of=as_of,
        problems=list(problems),
        map=picture,
    )


@dataclass
class ReportFolder:
    """A folder of station reports, and the index that lists them."""

    path: Path
    records: Mapping[str, Record] = field(default_factory=dict)
    _rows: list[dict[str, Any]] = field(default_factory=list)

    def file_of(self, assessment: Assessment) -> Path:
        """Give the path of a station's report."""
        return place_for_page(self.path / f"{report_name(assessment)}.html", PAGE_MARK)

    @cached_property
    def index(self) -> Path:
        """The path of the network's page."""
        return place_for_page(self.path / INDEX, PAGE_MARK)

    def add(self, assessment: Assessment) -> Path:
        """Write a station's report, unless the one there was drawn from the same inputs."""
        file, record = self.file_of(assessment), self.records.get(assessment.station_id)
        key = _key(assessment, record, self.index.name)
        if not file.exists() or key.encode() not in first_bytes(file):
            write_text(file, station_report(assessment, record, key=key, index=self.index.name))
        self.mention(assessment)
        return file

    def mention(self, assessment: Assessment) -> None:
        """Put a station in the index, with a link to any report that it has."""
        file = self.file_of(assessment)
        self._rows.append(network_row(assessment, file.name if file.exists() else None))

    def write_index(self, as_of: dt.date, problems: tuple[Problem, ...] = ()) -> Path:
        """Write the network's page for the stations added or mentioned, and give its path."""
        write_text(self.index, network_page(self._rows, as_of, problems))
        return self.index


def report_name(assessment: Assessment) -> str:
    """Give a station's report a name of its own, even if its id is blank or used twice."""
    has_bad_id = any((p.table, p.field) == ("stations", "station_id") for p in assessment.errors)
    return safe_name(assessment.station_id) + (
        f"~row{assessment.entry.row + 1}" if has_bad_id else ""
    )


def _key(assessment: Assessment, record: Record | None, index: str) -> str:
    """Hash the inputs of a report, so that one which is up to date need not be drawn again."""
    parts = (
        index,
        VERSION,
        fingerprint(assessment.entry),
        shown_message(assessment),
        assessment.thresholds,
        assessment.next_survey,
    )
    issued = assessment.station.issued if assessment.history else ()
    digest = hashlib.sha256(
        repr((*parts, assessment.entry.name, assessment.problems, issued)).encode()
    )
    if record:
        volumes = record.volumes
        # The summary has the dates, the zone and the cautions.
        digest.update(
            repr(
                (record.summary, record.water_year_start, record.flag_counts, volumes.gaps)
            ).encode()
        )
        digest.update(volumes.sums.tobytes())
        digest.update(b"" if volumes.series is None else volumes.series.tobytes())
    return digest.hexdigest()
