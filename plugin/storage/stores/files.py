"""Write to plain files: copy each whole, edit it, read it back, and swap all in together."""

from __future__ import annotations

import filecmp
import json
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from ....rating_core.model.errors import ErrorKind, InputError
from ....rating_core.outputs.guard import family_of
from ....rating_core.outputs.journal import journal_beside, read_journal_beside
from ....rating_core.outputs.locks import folder_lock
from ....rating_core.outputs.swap import Swap
from ....rating_core.outputs.writing import cut_short
from ...application import tr
from ...threads import call_for
from ..layers.live import release_file
from ..layers.location import SPATIAL_INDEXES
from .csv_copy import CsvCopy, with_new_types
from .edits import Edits
from .journal import Entries
from .map_copy import edit_copy
from .store import CheckCancelled, Store, changed_meanwhile, journal_after

_ATTRIBUTE_INDEXES = (".idm", ".ind")


class FileStore(Store):
    """The store of all of a write's plain files."""

    def lock(self) -> None:
        for folder in sorted({Path(edits.location.store).parent for edits in self.tables}):
            self.stack.enter_context(folder_lock(folder))
        self._swap = Swap()
        self.stack.callback(self._swap.discard)

    def write(self, entries: Entries, check_cancelled: CheckCancelled) -> None:
        for edits in self.tables:
            check_cancelled()
            self.writing, path = edits.name, Path(edits.location.store)
            if not edits.is_empty:
                if path.suffix.lower() in (".csv", ".tsv"):
                    self._draft_csv(path, edits)
                else:
                    self._draft_map(path, edits)
            own = Entries([n for n in entries.notes if n.table_name == path.name], entries.undone)
            notes = read_journal_beside(path)
            if own.notes or any(note.action == own.undone for note in notes):
                text = json.dumps(list(map(asdict, journal_after(notes, own))))
                self._swap.draft(journal_beside(path)).write_text(text, encoding="utf-8")

    def _draft_csv(self, path: Path, edits: Edits) -> None:
        content, draft = CsvCopy(path, edits).content(), self._swap.draft(path)
        draft.write_bytes(content)
        if draft.read_bytes() != content:
            raise cut_short()
        if not edits.new_fields:
            return
        for types in family_of(path)[1:]:
            text = with_new_types(types.read_text(encoding="latin-1"), edits)
            self._swap.draft(types).write_text(text, encoding="latin-1")

    def _draft_map(self, path: Path, edits: Edits) -> None:
        workshop = self._swap.workshop(path.parent)
        edit_copy(path, edits, workshop)
        for copy in filter(Path.exists, family_of(workshop / path.name)):
            old = path.with_name(copy.name)
            if not old.exists() or not filecmp.cmp(old, copy, shallow=False):
                self._swap.draft(old)
        has_moved = edits.added or edits.deleted or edits.moved
        stale = (*_ATTRIBUTE_INDEXES, *(SPATIAL_INDEXES if has_moved else ()))
        for index in (path.with_suffix(form) for end in stale for form in (end, end.upper())):
            if edits.is_shapefile and index.exists():
                self._swap.remove(index)

    def promise(self, condition: Any) -> None:
        """Bind the drafts to replace the files once ``condition`` is met.

        This is the last step that may fail.
        """
        try:
            self._swap.check_closed()
        except PermissionError:
            for layer in (edits.rows.source.layer for edits in self.tables):
                reopen = call_for(layer, partial(release_file, layer))
                self.stack.callback(call_for, layer, reopen)
            self._swap.check_closed()
        self._swap.promise(condition, self._require_unchanged)

    def _require_unchanged(self) -> None:
        """Raise `InputError` if any of the files has been saved since it was read."""
        for edits in self.tables:
            if edits.location.stamps() != edits.rows.source.stamps:
                raise changed_meanwhile(edits.name)

    def commit(self) -> None:
        try:
            self._swap.finish()
        except PermissionError as error:
            text = tr(
                "The change is saved, but could not yet take the place of {}. Close that in other "
                "programs, and assess again."
            )
            raise InputError(
                text.format(error.filename2 or self.writing), ErrorKind.CANNOT_WRITE
            ) from None
