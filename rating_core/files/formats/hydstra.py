"""Hydstra's HYCSV: the site, the variable's code and name, then a value and its quality."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import chain, dropwhile, islice

from ...problems.errors import InputError
from ..delimited import split_rows
from ..gathering import tables_under
from ..header_rows import IsKnown, is_value, texts_of
from ..later_headers import NumberedRow
from ..table import Table
from ..text import TextFile

_SIGNATURE = re.compile(r'^"?Time"?([,;\t]).*\s+"?and"?\1', re.MULTILINE)
_TOP = 2000  # letters, within which the header starts
# As in "100 - Stream Water Level (Metres)", in the notes down the side.
_VARIABLE = re.compile(r'[,;\t"] *(\d+(?:\.\d+)?) +- +([^"\r\n]*\))')
_NO_DATA = {"151", "255"}


def recognises(head: str) -> bool:
    return _SIGNATURE.search(head[:_TOP]) is not None


def stream(file: TextFile, is_known: IsKnown, size: int | None) -> Iterator[Table]:
    name, signature = file.path.name, _SIGNATURE.search(file.head())
    above = file.head()[: signature.start()].splitlines() if signature else []
    with file.open() as lines:
        rows = split_rows(name, lines, signature[1] if signature else ",")
        first = list(islice(dropwhile(lambda row: row[0] <= len(above), rows), 4))
        top = [texts_of(row) for _, row in first if not (row and is_value(row[0]))]
        if len(top) < 3:
            raise InputError(f"{name} ends within its header. Export it again.")
        width = max(map(len, top))
        sites, codes, names = (row + [""] * width for row in top[:3])
        series = [place for place in range(1, width) if sites[place] and codes[place]]
        has_quality = {place: top[-1][place + 1 : place + 2] == ["Qual"] for place in series}
        # Each site's series go one below another, as the columns of a site are named alike.
        notes = file.head().partition("Variables:")[2].partition("Qualities:")[0]
        listed = dict(_VARIABLE.findall(notes))
        titles = {p: _title(names[p] if len(top) > 3 else "", codes[p], listed) for p in series}
        by_site = {sites[at]: [p for p in series if sites[p] == sites[at]] for at in series}
        variables = list(dict.fromkeys(titles.values()))
        if any(len({titles[p] for p in own}) < len(own) for own in by_site.values()):
            raise InputError(
                f"{name} holds one variable twice, as a mean and a maximum. Export one."
            )
        headers = ["station_id", "time"]
        for variable in variables:
            headers += [variable, f"quality of {variable}" if variables[1:] else "quality"]

        def body() -> Iterator[NumberedRow]:
            for number, row in chain(first[len(top) :], rows):
                cells = texts_of(row) + [""] * width
                # Notes on the sites and the codes run down the side, and on past the data.
                for site, own in by_site.items() if cells[0] else ():
                    found = dict.fromkeys(variables, ("", ""))
                    for place in own:
                        quality = cells[place + 1] if has_quality[place] else ""
                        found[titles[place]] = (
                            "" if quality in _NO_DATA else cells[place],
                            quality,
                        )
                    yield number, (site, cells[0], *chain(*found.values()))

        yield from tables_under(
            name, headers, body(), size, row_word="line", has_agency_ids=True, titles=above
        )


def _title(name: str, code: str, listed: Mapping[str, str]) -> str:
    """The column's own name, unless only the list of variables gives its unit."""
    in_list = listed.get(code) or listed.get(code.partition(".")[0], "")
    return name if "(" in name else in_list or name or f"variable {code}"
