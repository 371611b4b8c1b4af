"""Readings from the Environment Agency's hydrology and flood-monitoring services."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from ...problems.errors import InputError, quoted
from ..delimited import stream_delimited
from ..header_rows import IsKnown
from ..table import Table
from ..text import TextFile


def recognises(head: str) -> bool:
    return "environment.data.gov.uk" in head and "measure" in head[:2000]


def stream(file: TextFile, is_known: IsKnown, size: int | None) -> Iterator[Table]:
    for table in stream_delimited(file, is_known, size):
        if not {"measure", "value"} <= set(table.headers):
            yield table
            continue
        measures = {
            str(address).rpartition("/")[2] for address in table.column("measure") if address
        }
        _require_one_level(file.path.name, measures)
        yield replace(table, known_fields={"stage": "value"}, zone="UTC", titles=["Unit: m"])


def _require_one_level(name: str, measures: set[str]) -> None:
    for measure in measures:
        if "downstage" in measure:
            text = "holds the level downstream of the weir. Download the upstream stage instead."
            raise InputError(f"{name} {text}")
        if not re.search(r"-level-.*-m(ASD|AOD)?(-|$)", measure):
            holds = "a flow" if "-flow-" in measure else f"the measure {quoted(measure, 90)}"
            text = f"{name} holds {holds}, which cannot serve as stage. Download the level instead."
            raise InputError(text)
    if len(measures) > 1:
        raise InputError(f"{name} holds {len(measures)} series of levels. Download one of them.")
