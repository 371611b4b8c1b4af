"""Kisters ZRXP: header lines of KEYvalue pairs, then a time and a value on each line."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ...problems.errors import InputError
from ..gathering import tables_under
from ..header_rows import IsKnown
from ..later_headers import NumberedRow
from ..table import Table
from ..text import TextFile

_KEY = re.compile(
    r"(?:^#|\|\*\||;\*;)\s*(CUNIT|CNAME|RINVAL|SANR|TZ|LAYOUT)(.*?)(?=\|\*\||;\*;|$)", re.M
)
_DEFAULTS = {"RINVAL": "-777", "LAYOUT": "(timestamp,value,status)"}


def recognises(head: str) -> bool:
    return re.match(r"\s*#.*(ZRXPVERSION|\|\*\||;\*;)", head) is not None


def _keys(text: str) -> dict[str, str]:
    return {key: value.strip() for key, value in reversed(_KEY.findall(text))}


def stream(file: TextFile, is_known: IsKnown, size: int | None) -> Iterator[Table]:
    first = _keys(file.head())
    stage = f"stage ({first.get('CUNIT') or 'not stated'})"
    headers = ["station_id", "time", "time_zone", stage, "quality"]
    return tables_under(file.path.name, headers, _rows(file, first), size, row_word="line")


def _rows(file: TextFile, first: dict[str, str]) -> Iterator[NumberedRow]:
    keys = dict(_DEFAULTS)
    with file.open() as lines:
        for number, line in enumerate(lines, start=1):
            if line.startswith("#"):
                keys.update(_keys(line.strip()))
                if any(
                    keys.get(key, first.get(key)) != first.get(key) for key in ("CUNIT", "CNAME")
                ):
                    text = "holds more than one kind of series. Export the water level alone."
                    raise InputError(f"{file.path.name} {text}")
            elif line.strip():
                cells = dict(zip(re.findall(r"\w+", keys["LAYOUT"].lower()), line.split()))
                stamp, value = cells.get("timestamp", "").ljust(14, "0"), cells.get("value", "")
                time = (
                    f"{stamp[:4]}-{stamp[4:6]}-{stamp[6:8]} "
                    f"{stamp[8:10]}:{stamp[10:12]}:{stamp[12:]}"
                )
                value = "" if _plain(value) == _plain(keys["RINVAL"]) else value
                quality = cells.get("status") or cells.get("primary_status", "")
                yield number, (keys.get("SANR", ""), time, keys.get("TZ", ""), value, quality)


def _plain(number: str) -> str:
    return re.sub(r"\.0*$", "", number)
