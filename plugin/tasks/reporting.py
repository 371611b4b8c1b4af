"""Whether to draw reports now, and where."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ...rating_core.stations.model import Entry

if TYPE_CHECKING:
    from ...rating_core.flow_record.record import Record
    from ...rating_core.reports.folder import ReportFolder


_MOST_REPORTS_AT_ONCE = 200


_MOST_READINGS_AT_ONCE = 100_000


def reports_are_quick(entries: Sequence[Entry]) -> bool:
    """Whether the panel should draw every report now, and not each one as it is opened."""
    readings = sum(entry.record.readings for entry in entries if entry.record)
    return len(entries) <= _MOST_REPORTS_AT_ONCE and readings <= _MOST_READINGS_AT_ONCE


def report_folder(
    folder: Path | None, records: Mapping[str, Record] | None = None
) -> ReportFolder | None:
    if folder is None:
        return None
    from ...rating_core.reports.folder import ReportFolder

    return ReportFolder(folder, records or {})
