"""Read the steps of a network's journals, and work out the changes that take one back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ....rating_core.model.errors import ErrorKind, InputError
from ....rating_core.outputs.journal import Note, read_journal_beside
from ...application import tr
from ...threads import call_for
from ..changes.change import Change
from ..layers.layer_network import LayerNetwork
from ..layers.source import Source
from . import postgis, provider, sqlite
from .journal import ChangedSince, reversal, user_name
from .transaction import journal_name


@dataclass(frozen=True)
class Step:
    """One action of a user, with its notes from all of the network's journals."""

    notes: Sequence[tuple[str, Note]]  # each with the name of its table

    @property
    def first(self) -> Note:
        return self.notes[0][1]

    @property
    def stations(self) -> list[str]:
        return sorted({note.station_id for _, note in self.notes})

    @property
    def is_standing(self) -> bool:
        """Whether it has not been undone."""
        return not self.first.undone_at

    @property
    def title(self) -> str:
        named = list(filter(None, self.stations))
        where = tr("{} stations").format(len(named)) if named[3:] else ", ".join(named)
        return tr("{} at {}").format(self.first.label, where) if named else self.first.label


def read_steps(layers: LayerNetwork, action: str = "") -> list[Step]:
    """Read the network's steps, the latest first.

    Only the step of ``action`` is read with all that is needed to undo it.
    """
    journals: dict[object, list[Note]] = {}
    steps: dict[str, list[tuple[str, Note]]] = {}
    for name, rows in layers.rows.items():
        location = rows.source.location
        # On a server each schema has its own.
        key = location.store, location.kind == "postgres" and location.table.partition(".")[0]
        if key not in journals or location.kind == "provider":
            journals[key] = _read_journal(rows.source, action)
        for note in journals[key]:
            if note.label and note.table_name == journal_name(location):
                steps.setdefault(note.action, []).append((name, note))
    return sorted(map(Step, steps.values()), key=lambda step: step.first.done_at, reverse=True)


def _read_journal(source: Source, action: str) -> list[Note]:
    location = source.location
    if location.kind == "provider":
        return call_for(source.layer, lambda: provider.read_journal(source.layer))
    if location.kind == "file":
        return read_journal_beside(Path(location.store))
    return (sqlite if location.kind == "sqlite" else postgis).read_journal(location, action)


def own_last(steps: Sequence[Step]) -> Step | None:
    """Find the user's own last step that has not been undone.

    Undo takes it back unless another is chosen, and so never a colleague's work.
    """
    user = user_name()
    return next((s for s in steps if s.is_standing and s.first.done_by == user), None)


def refusal_to_undo(step: Step, steps: Sequence[Step]) -> str:
    """Say why a step cannot be undone; empty if the journal has nothing against it."""
    if not step.is_standing:
        return tr("The {} has been undone already.").format(step.title)
    if not all(note.change for _, note in step.notes):
        return tr("The {} is too old to be undone.").format(step.title)
    if str(len(step.notes)) != step.first.notes:
        text = tr("The {} also changed a table that is not among these layers. Add that first.")
        return text.format(step.title)
    own = set(step.stations)
    for later in steps[: steps.index(step)]:
        if later.is_standing and own & set(later.stations):
            text = tr("The {} came later, by {}. Undo that first.")
            return text.format(later.title, later.first.done_by)
    return ""


def reversal_of(layers: LayerNetwork, action: str = "") -> tuple[Step, list[Change]]:
    """Give the step of ``action`` and the changes that undo it.

    By default it is the user's own last step.
    """
    if not action and (last := own_last(read_steps(layers))):
        action = last.first.action
    steps = read_steps(layers, action)
    step = next((step for step in steps if step.first.action == action), None)
    if step is None:
        raise InputError(tr("There is nothing of yours to undo."), ErrorKind.MISSING)
    if refusal := refusal_to_undo(step, steps):
        raise InputError(refusal, ErrorKind.MISSING)
    by_table: dict[str, dict[str, str]] = {}
    for table, note in step.notes:
        by_table.setdefault(table, {})[note.station_id] = note.change
    changes = []
    for table, notes in by_table.items():
        try:
            changes.append(reversal(layers.rows[table], notes, layers.network.options))
        except ChangedSince as changed:
            text = tr("The {} was not undone: the rows of {} in {} have been edited since.")
            name = layers.rows[table].source.name
            raise InputError(
                text.format(step.title, changed.args[0] or "?", name), ErrorKind.CHANGED_MEANWHILE
            ) from None
    _require_no_orphans(layers, changes, step)
    return step, changes


def _require_no_orphans(layers: LayerNetwork, changes: Sequence[Change], step: Step) -> None:
    """Refuse to take away a station that has gained rows since the step added it."""
    deleted, network = (
        {change.rows.spec.name: set(change.deleted) for change in changes},
        layers.network,
    )
    for row, feature in enumerate(layers.rows["stations"].ids or ()):
        if feature not in deleted.get("stations", ()):
            continue
        for table, own in network.entries[row].rows.items():
            ids = layers.rows[table].ids if own.size else None
            if ids and any(ids[each] not in deleted.get(table, ()) for each in own):
                text = tr("The {} was not undone: {} has gained rows in {} since.")
                raise InputError(
                    text.format(step.title, network.ids[row], layers.rows[table].source.name),
                    ErrorKind.CHANGED_MEANWHILE,
                )
