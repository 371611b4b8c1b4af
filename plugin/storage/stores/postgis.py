"""Write to PostGIS in one transaction, on a connection of its own."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsDataSourceUri,
    QgsException,
    QgsFeatureRequest,
    QgsProviderConnectionException,
    QgsProviderRegistry,
    QgsTransaction,
    QgsVectorLayer,
)
from qgis.PyQt import sip

from ....rating_core.model.errors import ErrorKind, InputError
from ....rating_core.outputs.journal import COLUMNS, Note
from ....rating_core.outputs.locks import LOCK_TIMEOUT
from ....rating_core.readers.files.geopackage import JOURNAL_TABLE, identifier
from ...application import tr
from ..layers.location import Location
from ..layers.values import to_python
from .edits import Edits
from .journal import Entries
from .provider import ProviderWriter
from .store import (
    CheckCancelled,
    Store,
    changed_meanwhile,
    journal_query,
    journal_statements,
    literal,
    sql,
)

_OUR_LOCK = 0x5765_6972  # any number that no other program takes
_STATEMENT_TIMEOUT = 600  # s
# Whoever may change a table may read and keep its journal, and nobody else.
_SHARE_JOURNAL = """DO $share$ DECLARE who oid; BEGIN
FOR who IN SELECT a.grantee FROM pg_class c,
    aclexplode(coalesce(c.relacl, acldefault('r', c.relowner))) a
    WHERE c.oid = current_setting('weir_rating.changed')::regclass AND a.privilege_type = 'UPDATE'
LOOP EXECUTE format('GRANT SELECT, INSERT, UPDATE ON %s TO %s',
    current_setting('weir_rating.journal')::regclass,
    CASE WHEN who = 0 THEN 'PUBLIC' ELSE who::regrole::text END);
END LOOP; END $share$"""


def _quoted(location: Location, table: str = "") -> str:
    """Give the quoted name of the layer's table, or of another ``table`` in its schema."""
    uri = QgsDataSourceUri(location.address)
    return f"{identifier(uri.schema() or 'public')}.{identifier(table or uri.table())}"


class PostgisStore(Store):
    """The store of the tables in one PostgreSQL database."""

    def lock(self) -> None:
        self._layers = [edits.location.open() for edits in self.tables]
        for layer in self._layers:
            self.stack.callback(sip.delete, layer)
        is_open = all(layer.isValid() for layer in self._layers)
        self._transaction: Any = QgsTransaction.create(set(self._layers)) if is_open else None
        if self._transaction is None:
            raise OSError(tr("the server cannot be reached"))
        self.stack.callback(sip.delete, self._transaction)
        _require(*self._transaction.begin(_STATEMENT_TIMEOUT))
        self.stack.callback(self._transaction.rollback)
        self._run(
            f"SET LOCAL lock_timeout = '{LOCK_TIMEOUT}s'; "
            "SET LOCAL standard_conforming_strings = on"
        )
        self._run(sql("SELECT", f"pg_advisory_xact_lock({_OUR_LOCK})"))
        tables = ", ".join(sorted(_quoted(edits.location) for edits in self.tables))
        self._run(f"LOCK TABLE {tables} IN SHARE ROW EXCLUSIVE MODE")

    def _run(self, statement: str) -> None:
        _require(*self._transaction.executeSql(statement))

    def write(self, entries: Entries, check_cancelled: CheckCancelled) -> None:
        for layer, edits in zip(self._layers, self.tables):
            check_cancelled()
            self.writing = edits.name
            for item in edits.new_fields:
                index = layer.fields().lookupField(item.name())
                if index >= 0 and any(map(_is_filled, layer.uniqueValues(index, 2))):
                    raise changed_meanwhile(edits.name)
            ProviderWriter(layer, edits, _ids_in(layer, edits)).write()
        for edits in self.tables:
            notes = [note for note in entries.notes if note.table_name == edits.location.table]
            if notes or entries.undone:
                self._write_journal(edits.location, Entries(notes, entries.undone))

    def _write_journal(self, location: Location, entries: Entries) -> None:
        journal = _quoted(location, JOURNAL_TABLE)
        if not self._has(journal):
            if not entries.notes:
                return
            names = {"changed": _quoted(location), "journal": journal}
            for key, name in names.items():
                self._run(f"SET LOCAL weir_rating.{key} = {literal(name)}")
            creation = f"CREATE TABLE {journal} ({', '.join(f'{name} text' for name in COLUMNS)})"
            # A user who may not make tables can still work, though with nothing to undo.
            if not self._try_to_run(f"{creation}; {_SHARE_JOURNAL}"):
                self.has_journal = False
                return
        for statement in journal_statements(journal, entries):
            self._run(statement)

    def _has(self, table: str) -> bool:
        return self._try_to_run(sql("SELECT", f"{literal(table)}::regclass"))

    def _try_to_run(self, statement: str) -> bool:
        """Run a statement and tell whether it succeeded. A failure spares the transaction."""
        self._run("SAVEPOINT weir_rating")
        succeeded = bool(self._transaction.executeSql(statement)[0])
        self._run(f"{'RELEASE' if succeeded else 'ROLLBACK TO'} SAVEPOINT weir_rating")
        return succeeded

    def commit(self) -> None:
        self._run(sql("SELECT", 1))  # A transaction that has failed would commit as a rollback.
        _require(*self._transaction.commit())


def _require(succeeded: bool, reason: str) -> None:
    if not succeeded:
        raise OSError(reason)


def _is_filled(value: object) -> bool:
    return to_python(value) is not None


def _ids_in(layer: QgsVectorLayer, edits: Edits) -> dict[int, int] | None:
    """Map the feature ids that were read to this layer's; None if there is no need.

    Each layer numbers the rows in its own way, unless their key is a small whole number.
    """
    keys = edits.rows.source.keys
    if not keys or not (edits.values or edits.moved or edits.deleted):
        return None
    request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
    request.setSubsetOfAttributes(list(keys), layer.fields())
    own = {tuple(to_python(f[key]) for key in keys): f.id() for f in layer.getFeatures(request)}
    pairs = zip(edits.rows.ids_to_write(), edits.rows.keys())
    return {feature: own[key] for feature, key in pairs if key in own}


def read_journal(location: Location, action: str) -> list[Note]:
    """Read the journal of the table's schema. A user who may only read the network sees none."""
    metadata = QgsProviderRegistry.instance().providerMetadata("postgres")
    journal = _quoted(location, JOURNAL_TABLE)
    may_read = f"coalesce(has_table_privilege(to_regclass({literal(journal)}), 'SELECT'), false)"
    try:
        connection = metadata.createConnection(location.address, {})
        ((is_there,),) = connection.executeSql(sql("SELECT", may_read))
        rows = connection.executeSql(journal_query(journal, action)) if is_there else []
    except (QgsException, QgsProviderConnectionException) as error:
        raise InputError(
            tr("The network's journal cannot be read: {}").format(error), ErrorKind.UNREADABLE
        ) from None
    return [Note(*(to_python(cell) or "" for cell in row)) for row in rows]
