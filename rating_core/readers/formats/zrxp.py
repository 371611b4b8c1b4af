"""Read Kisters ZRXP: header lines of KEYvalue pairs, then a time and a value on each line."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ...model.errors import ErrorKind, InputError
from ...model.zones import zone_named
from ..files.cells import NumberedRow, moment_of
from ..files.layout import tables_under
from ..files.table import Stated, Table
from ..files.text import TextFile

_KEY = re.compile(
    r"(?:^#|\|\*\||;\*;)\s*(CUNIT|CNAME|RINVAL|SANR|TZ|LAYOUT)(.*?)(?=\|\*\||;\*;|$)", re.M
)
_DEFAULTS = {"RINVAL": "-777", "LAYOUT": "(timestamp,value,status)"}


def recognises(head: str) -> bool:
    """Tell whether a file starts with a ZRXP header line."""
    return re.match(r"\s*#.*(ZRXPVERSION|\|\*\||;\*;)", head) is not None


def _keys(text: str) -> dict[str, str]:
    return {key: value.strip() for key, value in reversed(_KEY.findall(text))}


def stream(file: TextFile, size: int | None) -> Iterator[Table]:
    """Give the readings of each station. Refuse a file with more than one kind of series."""
    first = _keys(file.head())
    unit = first.get("CUNIT", "")
    value = f"value ({unit})" if unit else "value"
    quantities = {value: first.get("CNAME", "")}
    stated = Stated(columns={"stage": value}, units={value: unit}, quantities=quantities)
    notes = [line for line in file.head().splitlines() if line.startswith("#")]
    details = {"row_word": "line", "stated": stated, "notes": notes}
    headers = ["station_id", "time", value, "quality"]
    return tables_under(file.path.name, headers, _rows(file, first), size, **details)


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
                    raise InputError(f"{file.path.name} {text}", ErrorKind.UNREADABLE)
            elif line.strip():
                cells = dict(zip(re.findall(r"\w+", keys["LAYOUT"].lower()), line.split()))
                time = moment_of(cells.get("timestamp", ""), zone_named(keys.get("TZ", "")))
                value = cells.get("value", "")
                value = "" if _plain(value) == _plain(keys["RINVAL"]) else value
                quality = cells.get("status") or cells.get("primary_status", "")
                yield number, (keys.get("SANR", ""), time, value, quality)


def _plain(number: str) -> str:
    return re.sub(r"\.0*$", "", number)
