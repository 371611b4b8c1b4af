"""Make one action's changes to a network, whole or not at all.

Every store is locked, the inputs are checked, and every store is written before any commits.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from qgis.PyQt import sip

from ....rating_core.model.errors import ErrorKind, InputError
from ....rating_core.model.schema.measurements import READINGS
from ....rating_core.model.schema.structure import STATIONS
from ....rating_core.model.station_ids import NOBODY, StationIds
from ....rating_core.outputs.journal import Note
from ....rating_core.outputs.writing import not_written
from ....rating_core.readers.network.building import build_network
from ....rating_core.readers.profiles import ReadOptions
from ...application import tr
from ...threads import call_for
from ..changes.change import Change
from ..changes.results import derived_columns
from ..layers.geopackage import migrate_files_of
from ..layers.layer_network import LayerNetwork, whole_source
from ..layers.live import refresh, require_present, require_writable
from ..layers.location import Location
from ..layers.source import Rows, read_features
from .edits import Edits
from .files import FileStore
from .journal import Entries, changes_by_station, new_step, station_ids
from .postgis import PostgisStore
from .provider import ProviderStore
from .sqlite import SqliteStore
from .store import CheckCancelled, Store, changed_meanwhile

# In the order in which they commit.
_STORES = {
    "sqlite": SqliteStore,
    "postgres": PostgisStore,
    "file": FileStore,
    "provider": ProviderStore,
}


def _read_again(
    rows: Rows, stations: Collection[str], options: ReadOptions, check_cancelled: CheckCancelled
) -> Rows:
    """Read the rows as they are now. Raises `InputError` if their inputs have changed.

    In a database only the rows of ``stations`` count, if any are named.
    """
    source = rows.source
    if source.location.kind == "file":
        if source.location.stamps() != source.stamps:
            raise changed_meanwhile(source.name)
        return rows
    if source.location.kind == "provider":  # What was taken from it is a copy.
        require_present(source.layer)
        source = call_for(source.layer, partial(whole_source, source.layer))
    now = read_features(source, rows.spec, check_cancelled)
    derived = {*derived_columns(rows), *source.computed}
    names = [name for name in rows.table.headers if name not in derived]
    if not set(names) <= set(now.table.headers):
        raise changed_meanwhile(source.name)
    before, after = (_inputs(each, names, stations, options) for each in (rows, now))
    if before != after and repr(before) != repr(after):  # NaN is not equal to itself.
        raise changed_meanwhile(source.name)
    return now


def _inputs(
    rows: Rows, names: list[str], stations: Collection[str], options: ReadOptions
) -> list[Any]:
    """Give the keys, the named columns and the shapes, to compare two readings of a table."""
    columns = [rows.keys(), *(list(rows.table.column(name)) for name in names)]
    if rows.shapes:
        columns.append(rows.shapes)
    if not stations:
        return columns
    owners, named = StationIds(list(stations)), station_ids(rows, options)
    counts = {name: not name or owners.find(name) != NOBODY for name in set(named)}
    own = [row for row, name in enumerate(named) if counts[name]]
    return [[column[row] for row in own] for column in columns if own]


def journal_name(location: Location) -> str:
    """Give the name of a table in its store's journal."""
    return Path(location.store).name if location.kind == "file" else location.table


def after_writing(
    layers: LayerNetwork, changes: Sequence[Change], home: Path | None = None
) -> LayerNetwork:
    """Give the network as these changes will leave it, so its results can join their `commit`.

    Each station is built when it is first asked for. ``home`` is its folder, if that is to change.
    """
    rows = {
        **layers.rows,
        **{edits.rows.spec.name: edits.after_writing() for edits in Edits.of(changes)},
    }
    tables = {name: each.table for name, each in rows.items()}
    network = build_network(tables, layers.network.options, home or layers.network.home)
    return LayerNetwork(network, rows)


def commit(
    layers: LayerNetwork,
    changes: Sequence[Change],
    label: str = "",
    check_cancelled: CheckCancelled = lambda: None,
    *,
    stations: Collection[str] = (),
    undoes: str = "",
) -> str:
    """Write the changes, whole or not at all.

    ``layers`` is the network that they were worked out from: from the rows of ``stations``, or from
    all if none are named. With a label the write is a step in the journal, whose action is
    returned. ``check_cancelled`` may raise to stop. Raises `InputError` if the network has changed
    since it was read.
    """
    tables, step = Edits.of(changes), new_step(label)
    if not tables:
        return ""
    live = [edits.rows.source.layer for edits in tables]
    for layer in live:
        require_writable(layer)
    notes = _notes(layers, changes, step) if label else {}
    migrate_files_of(live)
    try:
        with ExitStack() as stack:
            stores = _stores(tables, stack)
            for store in stores:
                with _explaining_failure(store):
                    store.lock()
            _check_inputs(layers, tables, stations, check_cancelled)
            files = next((store for store in stores if isinstance(store, FileStore)), None)
            # Files cannot join a transaction, so they wait for its row in the journal.
            awaited = stores[0] if files and isinstance(stores[0], SqliteStore) else None
            for store in stores:
                own = [
                    note for edits in store.tables for note in notes.get(edits.rows.spec.name, ())
                ]
                if not own and store is awaited:
                    own = [replace(step, label="")]
                with _explaining_failure(store):
                    store.write(Entries(own, undoes), check_cancelled)
            check_cancelled()
            for layer in live:
                require_writable(layer)
            _commit_all(stores, files, awaited and (str(awaited.path), step.action))
    finally:
        for edits, layer in zip(tables, live):
            if not sip.isdeleted(layer):
                call_for(layer, partial(refresh, layer, [item.name() for item in edits.new_fields]))
    return step.action if notes and all(store.has_journal for store in stores) else ""


def _notes(layers: LayerNetwork, changes: Sequence[Change], step: Note) -> dict[str, list[Note]]:
    """Make the step's notes for the journal, by table."""
    found = {
        edits.rows.spec.name: [
            replace(step, table_name=journal_name(edits.location), station_id=name, change=text)
            for name, text in changes_by_station(edits, layers.network.options).items()
        ]
        for edits in Edits.of([change for change in changes if not change.is_derived])
    }
    count = str(sum(map(len, found.values())))
    return {table: [replace(n, notes=count) for n in own] for table, own in found.items() if own}


def _stores(tables: Sequence[Edits], stack: ExitStack) -> list[Store]:
    """Group the tables into stores, in the order in which those commit."""
    groups: dict[tuple[str, str], list[Edits]] = {}
    for edits in tables:
        kind = edits.location.kind
        apart = {"file": "", "provider": edits.rows.spec.name}.get(kind, edits.location.store)
        groups.setdefault((kind, apart), []).append(edits)

    def commit_order(key: tuple[str, str]) -> tuple[int, bool, str]:
        """Give a store's sort key.

        Of two databases the stations' is last, so that no status is ahead of its data.
        """
        return (
            list(_STORES).index(key[0]),
            any(e.rows.spec is STATIONS for e in groups[key]),
            key[1],
        )

    return [_STORES[key[0]](groups[key], stack) for key in sorted(groups, key=commit_order)]


def _check_inputs(
    layers: LayerNetwork,
    tables: Sequence[Edits],
    stations: Collection[str],
    check_cancelled: CheckCancelled,
) -> None:
    """Check that no input has changed since it was read, and drop edits that change nothing.

    Readings are checked only if they are written: they only show which stages occur, and may be too
    many to read again.
    """
    written = {edits.rows.spec.name: edits for edits in tables}
    for name, rows in layers.rows.items():
        if rows.spec is not READINGS or name in written:
            now = _read_again(rows, stations, layers.network.options, check_cancelled)
            if name in written:
                written[name].changed.drop_unchanged(now)


def _commit_all(stores: Sequence[Store], files: FileStore | None, condition: object) -> None:
    if files:
        with _explaining_failure(files):
            files.promise(condition)
    for done, store in enumerate(stores):
        with _explaining_failure(store, stores[:done]):
            store.commit()


@contextmanager
def _explaining_failure(store: Store, committed: Sequence[Store] = ()) -> Iterator[None]:
    """Turn a store's failure into an `InputError` that says what was and was not written."""
    try:
        yield
    except (OSError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        if not committed:
            raise not_written(store.writing, error) from None
        text = tr("{} was written, but {} is kept apart from it, and was not ({}). Assess again.")
        raise InputError(
            text.format(committed[0].tables[0].name, store.writing, reason), ErrorKind.CANNOT_WRITE
        ) from None
