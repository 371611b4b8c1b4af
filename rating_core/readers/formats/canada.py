"""Recognise the Water Survey of Canada's downloads, from its archive and its real-time service."""

from __future__ import annotations

import re

from ...model.schema.fields import key_of
from ..files.table import Table

_PARAMETERS = {
    **dict.fromkeys(("2", "3", "46"), ("Level", "m")),
    **dict.fromkeys(("1", "6", "47"), ("Discharge", "m3/s")),
}


def described(table: Table) -> Table:
    """Add the column of stations, and the meaning of each parameter's code, to such a download."""
    keys = list(map(key_of, table.headers))
    is_bilingual = any(re.search("(?i)/ ?(Niveau d.eau|Valeur)", h) for h in table.headers)
    is_real_time = "parameter" in keys and any("Environment Canada" in n for n in table.notes)
    if not (is_bilingual or is_real_time or keys[:2] == ["id", "param"]):
        return table
    columns = {"station_id": table.headers[keys.index("id")]} if "id" in keys else {}
    return table.stating(columns=columns, parameters=_PARAMETERS, has_agency_ids=True)
