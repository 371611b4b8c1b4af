"""Each format, its file, and its cautions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..files.guard import require_ours
from ..files.writing import header_mark, safe_name, together, write_text
from ..problems.errors import ErrorKind, InputError, first_few, quoted
from .issued import Issued
from .writers import (
    TABLE_FIELDS,
    as_csv,
    as_fews,
    as_power_law,
    as_rdb,
    as_swmm,
    held_flood_caution,
)

# The writer, and the file's name. {} stands for the station, in a format that holds only one.
FORMATS = {
    "csv": (as_csv, "ratings.csv"),
    "rdb": (as_rdb, "{}.rdb"),
    "fews": (as_fews, "ratings_fews.xml"),
    "swmm": (as_swmm, "ratings_swmm.inp"),
    "power_law": (as_power_law, "ratings_power_law.csv"),
}
# A user may well have a file of these formats' names.
_MARKS = {"csv": header_mark([field.name for field in TABLE_FIELDS]), "rdb": "Weir Rating"}
_MOST_CAUTIONS = 10  # that are told; each file holds its own


def with_cautions_for(ratings: Sequence[Issued], form: str) -> list[Issued]:
    """With what the program that reads this format would do to them."""
    if form not in ("fews", "swmm"):
        return list(ratings)
    return [replace(r, cautions=(*r.cautions, held_flood_caution(r))) for r in ratings]


def caution_lines(ratings: Sequence[Issued], form: str) -> list[str]:
    cautioned = with_cautions_for(ratings, form)
    return first_few(
        (f"Station {r.station_id}: {text}" for r in cautioned for text in r.cautions),
        _MOST_CAUTIONS,
    )


def write_export(ratings: Sequence[Issued], form: str, folder: Path) -> list[Path]:
    if form not in FORMATS:
        raise InputError(
            f"The format {quoted(form)} is not known. Choose from {', '.join(FORMATS)}.",
            ErrorKind.UNSUPPORTED,
        )
    writer, pattern = FORMATS[form]
    groups: dict[Path, list[Issued]] = {}
    for issued in with_cautions_for(ratings, form):
        groups.setdefault(folder / pattern.format(safe_name(issued.station_id)), []).append(issued)
    for path in groups:
        require_ours(path, _MARKS.get(form, ""))
    with together(folder) as swap:
        for path, group in groups.items():
            write_text(path, writer(group), swap)
    return list(groups)
