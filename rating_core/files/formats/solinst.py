"""Solinst Levelogger XLE, and what its other exports show of the logger."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain, takewhile

from ...problems.errors import InputError
from ...quantities.units import ATMOSPHERE, LENGTH_UNITS
from ..gathering import tables_under
from ..header_rows import IsKnown
from ..later_headers import NumberedRow
from ..table import Table
from ..text import TextFile
from ..xml_events import Element, closing_elements

# These count from 9.5 m of water, which hides the air's weight (Levelogger user guide, 1.2.2).
_OFFSET_MODELS = re.compile(r"(?i)gold|^(?!.*edge).*(jr|junior)|ltc.*edge")
_MAY_HOLD_AIR = (
    "is from a logger that takes 9.5 m off its readings, so they may still include the weight of "
    "the air. Compensate it before trusting any flow from it."
)


def if_uncompensated(table: Table) -> list[str]:
    """A Gold's LEV calls it a Levelogger II; its CSV shows only the altitude that it was set to."""
    about = " ".join([table.source, *table.titles]).lower()
    is_gold = re.search(
        r"instrument type\W*(levelogger ?(ii|gold|junior)|lt_gold|lt_jr)", about
    ) or ("100 ms" in table.headers and "altitude" in about and "unit" in about)
    return [f"{table.source} {_MAY_HOLD_AIR}"] * bool(is_gold and "compensated" not in about)


def recognises(head: str) -> bool:
    return "<Body_xle" in head[:500]


def stream(file: TextFile, is_known: IsKnown, size: int | None) -> Iterator[Table]:
    name = file.path.name
    with file.open() as text:
        elements = closing_elements(name, iter(lambda: text.read(2**16), ""))
        top = list(takewhile(lambda element: element.name != "Log", elements))
        about = {(element.parent, element.name): element.text.strip() for element in top}
        kind, model = (
            about.get(("Instrument_info", n), "") for n in ("Instrument_type", "Model_number")
        )
        if "baro" in kind.lower() or model.upper() in ("M1.5", "F5"):
            raise InputError(f"{name} holds a pressure of the air, which cannot serve as stage.")
        channels = [n for n in "1234" if (f"Ch{n}_data_header", "Unit") in about]
        units = [about[f"Ch{n}_data_header", "Unit"] for n in channels]
        headers = ["time"] + [
            f"{about.get((f'Ch{n}_data_header', 'Identification'), n).lower()} ({unit})"
            for n, unit in zip(channels, units)
        ]
        first = [element for element in top if element.parent == "Log"]
        closing = [Element("Log", "Data", {}, "")] if first else []
        rows = _rows(chain(first, closing, elements), channels)
        is_raw = _OFFSET_MODELS.search(kind) and "compensated" not in f"{name} {about}".lower()
        notes = [f"{name} {_MAY_HOLD_AIR}"] * bool(is_raw)
        notes = notes or _air_note(name, about.get(("Log", "ch1"), ""), "".join(units[:1]))
        yield from tables_under(name, headers, rows, size, row_word="log", notes=notes)


def _rows(elements: Iterator[Element], channels: list[str]) -> Iterator[NumberedRow]:
    log: dict[str, str] = {}
    number = 0
    for element in elements:
        if element.parent == "Log":
            log[element.name] = element.text
        elif element.name == "Log":
            number += 1
            time = f"{log.get('Date', '').replace('/', '-')} {log.get('Time', '')}"
            yield number, (time, *(log.get(f"ch{n}", "") for n in channels))
            log = {}


def _air_note(name: str, level: str, unit: str) -> list[str]:
    is_number = level.replace(".", "", 1).isdigit()
    if not is_number or float(level) * LENGTH_UNITS.get(unit.lower(), 0) < ATMOSPHERE[0]:
        return []
    return [
        f"{name} starts at {level} {unit}, which probably includes the weight of the air. "
        "Compensate it with a barometer's record before trusting any flow from it."
    ]
