"""One action's changes to a network, made whole or not at all.

Every store is locked, the inputs are checked, and every store is written before any commits.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from qgis.PyQt import sip

from ...rating_core.problems.errors import ErrorKind, InputError
from ...rating_core.schema.measurements import READINGS
from ...rating_core.schema.stations import STATIONS
from ...rating_core.stations.network import build_network
from ..application.text import tr
from ..application.threads import call_for
from ..layers.change import Change
from ..layers.live import refresh, require_writable
from ..layers.location import Location
from ..layers.migration import migrate_files_of
from ..layers.network import LayerNetwork
from ..layers.network_file import not_written
from .edits import Edits
from .files import FileStore
from .inputs_check import read_again
from .journal import Entries, Note, changes_by_station, new_step
from .postgis import PostgisStore
from .provider import ProviderStore
from .sqlite import SqliteStore
from .store import Pulse, Store

# In the order in which they commit.
_STORES = {
    "sqlite": SqliteStore,
    "postgres": PostgisStore,
    "file": FileStore,
    "provider": ProviderStore,
}


def journal_name(location: Location) -> str:
    """What a table is called in its store's journal."""
    return Path(location.store).name if location.kind == "file" else location.table


def foreseen(layers: LayerNetwork, changes: Sequence[Change]) -> LayerNetwork:
    """The network as these changes will leave it. Its results can go in the same `commit`.

    Each station is built when it is first asked for.
    """
    rows = {
        **layers.rows,
        **{edits.rows.spec.name: edits.foreseen() for edits in Edits.of(changes)},
    }
    tables = {name: each.table for name, each in rows.items()}
    return LayerNetwork(build_network(tables, layers.network.options), rows)


def commit(
    layers: LayerNetwork,
    changes: Sequence[Change],
    label: str = "",
    pulse: Pulse = lambda: None,
    *,
    stations: Collection[str] = (),
    undoes: str = "",
) -> str:
    """``layers`` is the network that the changes were worked out from, at ``stations`` or at all.

    With a label it is a step in the journal, whose action is returned. ``pulse`` may raise to
    cancel. Raises `InputError` if the network has changed since it was
    read.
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
                with _naming(store):
                    store.lock()
            _check_inputs(layers, tables, stations, pulse)
            files = next((store for store in stores if isinstance(store, FileStore)), None)
            # Files cannot join a transaction, so they wait for its row in the journal.
            awaited = stores[0] if files and isinstance(stores[0], SqliteStore) else None
            for store in stores:
                own = [
                    note for edits in store.tables for note in notes.get(edits.rows.spec.name, ())
                ]
                with _naming(store):
                    store.write(
                        Entries(own or [replace(step, label="")] * (store is awaited), undoes),
                        pulse,
                    )
            pulse()
            for layer in live:
                require_writable(layer)
            _commit_all(stores, files, awaited and (str(awaited.path), step.action))
    finally:
        for edits, layer in zip(tables, live):
            if not sip.isdeleted(layer):
                call_for(layer, partial(refresh, layer, [item.name() for item in edits.new_fields]))
    return step.action if notes and all(store.has_journal for store in stores) else ""


def _notes(layers: LayerNetwork, changes: Sequence[Change], step: Note) -> dict[str, list[Note]]:
    """By table."""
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
    groups: dict[tuple[str, str], list[Edits]] = {}
    for edits in tables:
        kind = edits.location.kind
        apart = {"file": "", "provider": edits.rows.spec.name}.get(kind, edits.location.store)
        groups.setdefault((kind, apart), []).append(edits)

    def turn(key: tuple[str, str]) -> tuple[int, bool, str]:
        """Of two databases the stations' is last, so that no status is ahead of its data."""
        return (
            list(_STORES).index(key[0]),
            any(e.rows.spec is STATIONS for e in groups[key]),
            key[1],
        )

    return [_STORES[key[0]](groups[key], stack) for key in sorted(groups, key=turn)]


def _check_inputs(
    layers: LayerNetwork,
    tables: Sequence[Edits],
    stations: Collection[str],
    pulse: Pulse,
) -> None:
    """Plain readings only show which stages occur, and may be too many to read again."""
    written = {edits.rows.spec.name: edits for edits in tables}
    for name, rows in layers.rows.items():
        if rows.spec is not READINGS or name in written:
            now = read_again(rows, stations, layers.network.options, pulse)
            if name in written:
                written[name].changed.drop_unchanged(now)


def _commit_all(stores: Sequence[Store], files: FileStore | None, condition: object) -> None:
    if files:
        with _naming(files):
            files.promise(condition)
    for done, store in enumerate(stores):
        with _naming(store, stores[:done]):
            store.commit()


@contextmanager
def _naming(store: Store, committed: Sequence[Store] = ()) -> Iterator[None]:
    try:
        yield
    except (OSError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        if not committed:
            raise not_written(store.writing, reason) from None
        text = tr("{} was written, but {} is kept apart from it, and was not ({}). Assess again.")
        raise InputError(
            text.format(committed[0].tables[0].name, store.writing, reason), ErrorKind.CANNOT_WRITE
        ) from None
