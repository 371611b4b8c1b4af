"""Read Isco Flowlink's CSV: a row for each setting of the series, and then the readings."""

from __future__ import annotations

from collections.abc import Iterator

from ..files.cells import filled_width, is_value, texts_of
from ..files.layout import tables_under
from ..files.table import Stated, Table
from ..files.text import Sheet


def tables(sheet: Sheet, size: int | None) -> Iterator[Table] | None:
    """Give the readings under the names of their quantities; or None if it is not Flowlink's."""
    above = [texts_of(row) for _, row in sheet.head[:10] if not is_value(row[0])]
    settings = {row[0]: row[1:] for row in above}
    if "Isco Quantity" not in settings:
        return None
    names = settings["Isco Quantity"]
    stated = Stated(units=dict(zip(names, settings.get("Units", ()))))
    rows = ((n, row) for n, row in sheet.rows() if filled_width(row) and is_value(row[0]))
    details = {**sheet.details, "stated": stated, "notes": list(map(sheet.line, above))}
    return tables_under(sheet.source, ["time", *names], rows, size, **details)
