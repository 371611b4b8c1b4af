"""Read Solinst Levelogger XLE, and the settings above the readings of its CSV and LEV files."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain, takewhile

from ...model.errors import ErrorKind, InputError
from ...model.units import unit_key
from ..files.cells import NumberedRow, moment_of
from ..files.layout import tables_under
from ..files.table import Stated, Table
from ..files.text import TextFile
from .xml_events import Element, closing_elements

# These count from 9.5 m of water, which hides the air's weight (Levelogger user guide, 1.2.2).
_OFFSET_MODELS = re.compile(r"(?i)gold|^(?!.*edge).*(jr|junior)|ltc.*edge")
_OFFSET_TYPES = re.compile(r"levelogger ?(ii|gold|junior)|lt_gold|lt_jr")


def described(table: Table) -> Table:
    """Add the level's unit, which follows its name; and whether the logger is a Gold.

    A Gold's LEV calls it a Levelogger II. Its CSV shows only the altitude that it was set to.
    """
    has_serial = any(re.search("(?i)serial.number", note) for note in table.notes)
    is_gold = bool(_OFFSET_TYPES.search(dict(table.settings).get("instrumenttype", "").lower()))
    if "LEVEL" in table.headers and "LEVEL" in table.notes and has_serial:
        below = table.notes[table.notes.index("LEVEL") + 1 :]
        units = (unit_key(line.split()[-1]) for line in below[:4] if line.split())
        table = table.stating(units={"LEVEL": next(filter(None, units), "")})
        is_gold = is_gold or ("100 ms" in table.headers and "Altitude" in below and "Unit" in below)
    return table.stating(may_hold_air=True) if is_gold else table


def recognises(head: str) -> bool:
    """Tell whether a file starts as XLE."""
    return "<Body_xle" in head[:500]


def stream(file: TextFile, size: int | None) -> Iterator[Table]:
    """Give an XLE file's readings, with a column for each channel. Refuse a barometer's."""
    name = file.path.name
    elements = closing_elements(file)
    top = list(takewhile(lambda element: element.name != "Log", elements))
    about = {(element.parent, element.name): element.text.strip() for element in top}
    kind, model = (
        about.get(("Instrument_info", n), "") for n in ("Instrument_type", "Model_number")
    )
    if "baro" in kind.lower() or model.upper() in ("M1.5", "F5"):
        raise InputError(
            f"{name} holds a pressure of the air, which cannot serve as stage.",
            ErrorKind.WRONG_QUANTITY,
        )
    channels = [n for n in "1234" if (f"Ch{n}_data_header", "Unit") in about]
    units = [about[f"Ch{n}_data_header", "Unit"] for n in channels]
    headers = ["time"] + [
        f"{about.get((f'Ch{n}_data_header', 'Identification'), n).lower()} ({unit})"
        for n, unit in zip(channels, units)
    ]
    first = [element for element in top if element.parent == "Log"]
    closing = [Element("Log", "Data", {}, "")] if first else []
    rows = _rows(chain(first, closing, elements), channels)
    may_hold_air = bool(_OFFSET_MODELS.search(kind))
    stated = Stated(units=dict(zip(headers[1:], units)), may_hold_air=may_hold_air)
    yield from tables_under(name, headers, rows, size, row_word="log", stated=stated)


def _rows(elements: Iterator[Element], channels: list[str]) -> Iterator[NumberedRow]:
    log: dict[str, str] = {}
    number = 0
    for element in elements:
        if element.parent == "Log":
            log[element.name] = element.text
        elif element.name == "Log":
            number += 1
            time = moment_of(f"{log.get('Date', '')} {log.get('Time', '')}")
            yield number, (time, *(log.get(f"ch{n}", "") for n in channels))
            log = {}
