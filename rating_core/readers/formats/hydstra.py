"""Read Hydstra's HYCSV: the site, the variable's code and name, then a value and its quality."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import chain

from ...model.errors import ErrorKind, InputError
from ..files.cells import NumberedRow, is_value, text_of, texts_of
from ..files.layout import tables_under
from ..files.table import Stated, Table
from ..files.text import Sheet

# As in "100 - Stream Water Level (Metres)", in the notes down the side.
_VARIABLE = re.compile(r"(\d+(?:\.\d+)?) +- +(.*\))")
_STATED = Stated(bad_codes=("151", "255"), has_agency_ids=True)


def tables(sheet: Sheet, size: int | None) -> Iterator[Table] | None:
    """Give a row for each site and time; or None if the sheet is not HYCSV."""
    firsts = [text_of(row[0]) for _, row in sheet.head[:20]]
    start = next((i for i in range(len(firsts)) if firsts[i : i + 2] == ["Time", "and"]), None)
    if start is None:
        return None
    header = [
        (n, texts_of(row)) for n, row in sheet.head[start : start + 4] if not is_value(row[0])
    ]
    if len(header) < 3:
        raise InputError(
            f"{sheet.source} ends within its header. Export it again.", ErrorKind.UNREADABLE
        )
    width = max(len(row) for _, row in header)
    sites, codes, names, kinds = (row + [""] * width for _, row in (*header[:3], header[-1]))
    series = [place for place in range(1, width) if sites[place] and codes[place]]
    end = series[-1] + 2 if series else 1
    side_notes = [text for _, row in sheet.head for text in texts_of(row[end:]) if text]
    of_variables = "\n".join(side_notes).partition("Variables:")[2].partition("Qualities:")[0]
    listed = dict(_VARIABLE.findall(of_variables))
    titles = {p: _title(names[p] if len(header) > 3 else "", codes[p], listed) for p in series}
    by_site = {sites[at]: [p for p in series if sites[p] == sites[at]] for at in series}
    if any(len({titles[p] for p in own}) < len(own) for own in by_site.values()):
        raise InputError(
            f"{sheet.source} holds one variable twice, as a mean and a maximum. Export one.",
            ErrorKind.CONFLICT,
        )
    variables = list(dict.fromkeys(titles.values()))
    headers = ["station_id", "time"]
    for variable in variables:
        headers += [variable, f"{variable} quality" if variables[1:] else "quality"]

    def body() -> Iterator[NumberedRow]:
        """Put each site's series one below another, as the columns of a site are named alike."""
        for number, row in sheet.rows():
            if number <= header[-1][0] or not row or not text_of(row[0]):
                continue
            cells = [*row, *[""] * width]
            for site, own in by_site.items():
                found = dict.fromkeys(variables, ("", ""))
                for p in own:
                    found[titles[p]] = cells[p], cells[p + 1] if kinds[p + 1] == "Qual" else ""
                yield number, (site, cells[0], *chain(*found.values()))

    notes = [*(sheet.line(row) for _, row in sheet.head[:start]), *side_notes]
    return tables_under(
        sheet.source, headers, body(), size, **sheet.details, stated=_STATED, notes=notes
    )


def _title(name: str, code: str, listed: Mapping[str, str]) -> str:
    """Give the column's own name, unless only the list of variables gives its unit."""
    in_list = listed.get(code) or listed.get(code.partition(".")[0], "")
    return name if "(" in name else in_list or name or f"variable {code}"
