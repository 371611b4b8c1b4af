"""Turn a station's rows of works and attachments into values, and find the user's own columns."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ...model.arrays import Array, as_list
from ...model.office import Action, Attachment, Work
from ...model.schema.results import LAYER_RESULTS, RECORD_RESULTS, result_names
from ..columns.parsing import Parsed


def works_in(works: Parsed, rows: Array) -> Iterator[Work]:
    """Yield the works in these rows. One with no year or no action is passed over."""
    for row in as_list(rows):
        values = works.row(row)
        if "action" in values and dt.MINYEAR <= values.get("year", 0) <= dt.MAXYEAR:
            year = int(values["year"])
            yield Work(
                row,
                year,
                Action(values["action"]),
                values.get("cost"),
                values.get("state") == "done",
                values.get("counts_from", dt.date(year, 1, 1)),
                values.get("done_on"),
            )


def attachments_in(attachments: Parsed, rows: Array, home: Path) -> Iterator[Attachment]:
    """Yield the attachments in these rows, whose paths start from the folder ``home``."""
    for row in as_list(rows):
        values = attachments.row(row)
        if "path" in values:
            yield Attachment(row, home / values["path"], values.get("date"), values.get("note", ""))


def own_columns(stations: Parsed) -> dict[str, Sequence[Any]]:
    """Give the cells of the stations' columns that are neither our fields nor our results."""
    table = stations.table
    ours = {
        name
        for results in (LAYER_RESULTS, RECORD_RESULTS)
        for name in result_names(table.headers, results).values()
    }
    return {h: table.column(h) for h in stations.matching.unused if h not in ours and h != "fid"}
