"""Recognise readings from the Environment Agency's hydrology and flood-monitoring services."""

from __future__ import annotations

import datetime as dt
import re

from ...model.errors import ErrorKind, InputError, quoted
from ..files.table import Table


def described(table: Table) -> Table:
    """State that the Agency's values are stages in metres, timed in UTC. Refuse other measures."""
    addresses = table.column("measure") if {"measure", "value"} <= set(table.headers) else ()
    if not addresses or "environment.data.gov.uk" not in str(addresses[0]):
        return table
    measures = {str(address).rpartition("/")[2] for address in set(addresses) if address}
    _require_one_level(table.source, measures)
    return table.stating(columns={"stage": "value"}, units={"value": "m"}, zone=dt.timezone.utc)


def _require_one_level(name: str, measures: set[str]) -> None:
    for measure in measures:
        if "downstage" in measure:
            text = "holds the level downstream of the weir. Download the upstream stage instead."
            raise InputError(f"{name} {text}", ErrorKind.WRONG_QUANTITY)
        if not re.search(r"-level-.*-m(ASD|AOD)?(-|$)", measure):
            holds = "a flow" if "-flow-" in measure else f"the measure {quoted(measure, 90)}"
            text = f"{name} holds {holds}, which cannot serve as stage. Download the level instead."
            raise InputError(text, ErrorKind.WRONG_QUANTITY)
    if len(measures) > 1:
        raise InputError(
            f"{name} holds {len(measures)} series of levels. Download one of them.",
            ErrorKind.CONFLICT,
        )
