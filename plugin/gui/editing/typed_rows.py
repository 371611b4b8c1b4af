"""One station's rows of a table, as text that can be edited and written back."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ....rating_core.model.arrays import as_list
from ....rating_core.model.errors import ErrorKind, ProblemLog, StationError
from ....rating_core.model.schema.fields import Kind, TableSpec
from ....rating_core.model.station import Entry
from ....rating_core.model.times import time_texts
from ....rating_core.readers.columns.cells import clean_text
from ....rating_core.readers.columns.parsing import Parsed, parse_table
from ....rating_core.readers.files.table import table_of_rows
from ....rating_core.readers.profiles import ReadOptions
from ...application import tr
from ...storage.changes.change import Change
from ...storage.changes.inputs import InputWriter
from ...storage.layers.layer_network import LayerNetwork

Values = dict[str, Any]


@dataclass(eq=False)
class TypedRow:
    """One row as text, by field, with the texts that were ``saved``.

    ``row`` is its place in the layer's table; None for a new one.
    """

    texts: dict[str, str] = field(default_factory=dict)
    row: int | None = None
    saved: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, parsed: Parsed, row: int) -> TypedRow:
        """Give a stored row as text, in metres.

        A cell that could not be read is shown as it stands, to be mended.
        """
        texts = {name: _as_text(value) for name, value in _values_of(parsed, row).items()}
        for fault in parsed.faults:
            if fault.row == row and fault.field in parsed.columns:
                texts[fault.field] = clean_text(
                    parsed.table.columns[parsed.columns[fault.field]][row]
                )
        return cls(texts, row, dict(texts))

    @property
    def built_on(self) -> str:
        """The date from which a crest's row holds; empty if from the start."""
        return self.texts.get("valid_from", "").strip()

    def changed(self, checked: dict[str, Any]) -> dict[str, Any]:
        """Give the values in ``checked`` of the fields whose text has been edited."""
        names = [name for name, text in self.texts.items() if text != self.saved.get(name, "")]
        return {name: checked.get(name) for name in names}


def _as_text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def own_rows(layers: LayerNetwork, spec: TableSpec, entry: Entry | None) -> list[TypedRow]:
    """Give a station's rows of a table as text; none for a new station."""
    rows = as_list(entry.rows[spec.name]) if entry else []
    return [TypedRow.of(layers.network.parsed[spec.name], row) for row in rows]


def typed_values(
    spec: TableSpec, rows: Sequence[Mapping[str, str]], log: ProblemLog, order: str = ""
) -> list[Values]:
    """Turn typed texts into values. One that cannot be read is left out, and logged."""
    if not rows:
        return []
    blank = {item.name: "" for item in spec.fields if item.required}
    table = table_of_rows(tr("the form"), [{**blank, **texts} for texts in rows])
    parsed = parse_table(table, spec, ReadOptions(date_order=order))
    for fault in parsed.faults:
        log.error(spec.name, fault.field, fault.text)
    return [_values_of(parsed, row) for row in range(len(rows))]


def checked_values(
    spec: TableSpec, rows: Sequence[Mapping[str, str]], order: str = ""
) -> list[Values]:
    """Turn typed texts into whole rows of values. Raises `InputError` at the first fault."""
    log = ProblemLog("")
    values = typed_values(spec, rows, log, order)
    for number, found in enumerate(values, start=1):
        for item in (item for item in spec.fields if item.required and item.name not in found):
            text = tr("row {} has none.").format(number)
            log.error(spec.name, item.name, text, kind=ErrorKind.MISSING)
    if log.has_errors:
        raise StationError(log.problems[:1])
    return values


def row_changes(
    layers: LayerNetwork,
    spec: TableSpec,
    rows: Sequence[TypedRow],
    saved: Iterable[int],
    shared: Mapping[str, str],
) -> list[Change]:
    """Give the changes that put ``rows`` in place of the ``saved`` ones.

    Every row takes the ``shared`` texts. There are no changes if nothing was touched, so that the
    table need not be writable.
    """
    gone = set(saved) - {typed.row for typed in rows}
    are_touched = [bool(typed.changed({})) for typed in rows]
    if not any(are_touched) and not gone:
        return []
    options = layers.network.options
    writer = InputWriter.of(layers, spec)
    texts = [{**typed.texts, **shared} for typed in rows]
    checked = checked_values(spec, texts, options.date_order) if rows else ()
    for typed, values, is_touched in zip(rows, checked, are_touched):
        if typed.row is None:
            writer.add(values)
        elif is_touched:
            writer.update(typed.row, typed.changed(values))
    writer.delete(gone)
    return [writer.change]


def _values_of(parsed: Parsed, row: int) -> Values:
    """Give a row's values with the time of day, which `Parsed.row` leaves out."""
    values = parsed.row(row)
    for name in (name for name in values if parsed.spec.by_name[name].kind is Kind.TIME):
        (text,) = time_texts(parsed.times(name).take(slice(row, row + 1)))
        values[name] = text.removesuffix(" 00:00:00")
    return values
