"""Write a folder of reports: one for each station, and the network's page, by urgency."""

from __future__ import annotations

import datetime as dt
import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ...model.caching import cached_property
from ...model.errors import Problem
from ...model.fingerprint import fingerprint
from ...model.office import Office
from ...model.station_ids import file_stem
from ...readers.files.text import first_bytes
from ...records.record import Record
from ...verdict.assessment import Assessment
from ...verdict.programme import works_of
from ...verdict.wording import shown_message
from ...version import VERSION
from ..guard import PAGE_MARK, place_for_page
from ..writing import is_reserved, safe_name, write_text
from .network import StationLine, network_page
from .rendering import INDEX, place_text
from .station import station_report


@dataclass
class ReportFolder:
    """A folder of station reports, and the index that lists them."""

    path: Path
    records: Mapping[str, Record] = field(default_factory=dict)
    office: Office = field(default_factory=Office)
    _rows: list[StationLine] = field(default_factory=list)

    def file_of(self, assessment: Assessment) -> Path:
        """Give the path of a station's report."""
        return place_for_page(self.path / f"{report_name(assessment)}.html", PAGE_MARK)

    @cached_property
    def index(self) -> Path:
        """The path of the network's page."""
        return place_for_page(self.path / INDEX, PAGE_MARK)

    def add(self, assessment: Assessment) -> Path:
        """Write a station's report. One that was drawn from the same inputs only gets its date."""
        file, record = self.file_of(assessment), self.records.get(assessment.station_id)
        key = _key(assessment, record, (self.index.name, self.office.organisation))
        if not file.exists() or key.encode() not in first_bytes(file):
            page = station_report(assessment, record, False, key, self.index.name, self.office)
            write_text(file, page)
        else:
            page = file.read_text(encoding="utf-8")
            dated = re.sub("<time>.*?<", f"<time>{assessment.as_of}<", page, count=1)
            if dated != page:
                write_text(file, dated)
        self.mention(assessment)
        return file

    def mention(self, assessment: Assessment) -> None:
        """Put a station in the index, with a link to any report that it has."""
        file = self.file_of(assessment)
        self._rows.append(StationLine.of(assessment, file.name if file.exists() else None))

    def write_index(self, as_of: dt.date, problems: tuple[Problem, ...] = ()) -> Path:
        """Write the network's page for the stations added or mentioned, and give its path."""
        write_text(self.index, network_page(self._rows, as_of, problems, office=self.office))
        return self.index


def report_name(assessment: Assessment) -> str:
    """Name a station's report for its id, with a hash only if another's would have that name."""
    station_id, entry = assessment.station_id, assessment.entry
    has_bad_id = any((p.table, p.field) == ("stations", "station_id") for p in assessment.errors)
    stem = file_stem(station_id)
    if has_bad_id:
        return f"{stem}~row{entry.row + 1}"
    return safe_name(station_id) if entry.has_namesake or is_reserved(stem) else stem


def _key(assessment: Assessment, record: Record | None, setting: object) -> str:
    """Hash the inputs of a report, so that one which is up to date need not be drawn again."""
    parts = (
        setting,
        place_text(assessment.entry.place),
        works_of(assessment.entry),
        [(each, each.file.exists()) for each in assessment.entry.attachments],
        [(survey.source, survey.surveyed_by) for survey in assessment.entry.surveys],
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
