"""A window whose typing is saved in the background, and is never thrown away unasked."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Callable

from qgis.PyQt.QtWidgets import QDialog, QWidget

from ....rating_core.model.errors import InputError
from ....rating_core.model.labels import on_screen
from ...application import tr
from ...jobs import with_new_results
from ...progress import Progress
from ...runner import Runner
from ...storage.changes.change import Change
from ...storage.layers.layer_network import LayerNetwork
from ...storage.stores.transaction import commit
from ..widgets import WARNING_STYLE, is_sure, paragraph


def save_edit(
    runner: Runner,
    layers: LayerNetwork,
    station_id: str,
    changes: Sequence[Change],
    then: Callable[[dict[str, Any]], None] | None = None,
    otherwise: Callable[[str], None] | None = None,
) -> None:
    """Save an edit and the station's new verdict, as one step that can be undone.

    With no ``station_id`` it is an edit of the work programme, which changes no verdict. It runs in
    the background. ``then`` and ``otherwise`` are as for `Runner.start`.
    """
    thresholds, subject = runner.session.binding.thresholds, station_id or tr("The programme")

    def work(feedback: Any) -> dict[str, Any]:
        progress, named, whole = Progress(feedback), [station_id] if station_id else [], changes
        if station_id:
            whole = with_new_results(layers, changes, named, thresholds, progress.check_cancelled)
        label = tr("edit") if station_id else tr("choice of work")
        step = commit(layers, whole, label, progress.check_cancelled, stations=named)
        progress.tell([tr("{} is saved.").format(subject)])
        return {"STEP": step}

    runner.start(tr("Saving {}").format(subject), work, then, otherwise)


class SavingDialog(QDialog):
    """The base of the windows that edit a station's data, or the work programme.

    OK closes it only once the write has succeeded. A refusal is shown in ``note``.
    """

    def __init__(self, parent: QWidget, title: str, runner: Runner, layers: LayerNetwork) -> None:
        super().__init__(parent, windowTitle=title)
        self.runner, self.layers, self.note = runner, layers, paragraph()
        self._opened_with: Any = None

    def state(self) -> Any:
        """Give all that has been typed, to be compared with what the window opened with."""
        raise NotImplementedError

    def changes(self) -> tuple[str, list[Change]]:
        """Give the station's id, and what to write. Raises `InputError` if the typing is faulty."""
        raise NotImplementedError

    def exec(self) -> int:
        self._opened_with = self.state()
        self.runner.session.pause()
        try:
            return int(super().exec())
        finally:
            self.runner.session.resume()
            self.deleteLater()

    def accept(self) -> None:
        try:
            station_id, changes = self.changes()
        except InputError as error:
            self.refuse(on_screen(error))
            return
        if not changes:
            super().accept()
        elif self.runner.is_free():
            self.setEnabled(False)
            self.note.setText(tr("Saving..."))
            save_edit(self.runner, self.layers, station_id, changes, self._close_saved, self.refuse)

    def _close_saved(self, results: dict[str, Any]) -> None:
        super().accept()

    def refuse(self, why: str) -> None:
        """Show why something was refused, and let the user go on editing."""
        self.setEnabled(True)
        self.note.setText(why)
        self.note.setStyleSheet(WARNING_STYLE)

    def reject(self) -> None:
        if self.isEnabled() and (self.state() == self._opened_with or self._may_discard()):
            super().reject()

    def _may_discard(self) -> bool:
        question = tr("What you have typed is not saved.")
        return is_sure(self, self.windowTitle(), question, tr("Discard it"), tr("Go on editing"))
