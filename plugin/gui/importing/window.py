"""The import window. It only plans: whoever opened it saves its ``request``."""

from __future__ import annotations

import html
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingFeedback, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, Qt, QThread, QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QLabel,
    QLineEdit,
    QMenu,
    QPushButton,
    QSplitter,
    QWidget,
)

from ....rating_core.importing.incoming import Incoming
from ....rating_core.importing.plan import ImportPlan
from ....rating_core.importing.proposal import Answers, Choices, Proposal
from ....rating_core.importing.reading import Setting
from ....rating_core.model.errors import InputError
from ...application import TITLE, tr
from ...jobs import Request
from ...mapping.backgrounds import is_background
from ...progress import Cancelled, Progress
from ...storage.layers.incoming import incoming_files, incoming_layer
from ...storage.layers.layer_network import LayerNetwork
from ...storage.settings import Binding
from ..job_dialogs import ask_for_file, documents_folder, unused_path
from ..widgets import (
    accept_as_copy,
    button,
    column,
    dialog_buttons,
    dropped_paths,
    holding,
    is_sure,
    paragraph,
    row,
    scrolling,
    text_box,
)
from .choices_form import ChoicesForm
from .file_list import FileList
from .file_view import FileView, Preview


class _PlanningThread(QThread):
    """A thread that plans one request."""

    def __init__(self, request: Request, layers: LayerNetwork | None) -> None:
        super().__init__()
        self.request, self.layers = request, layers
        self.progress = Progress(QgsProcessingFeedback())
        self.plan: ImportPlan | None = None
        self.problem = ""

    def run(self) -> None:
        try:
            self.plan = self.request.plan(self.layers, self.progress)
        except Cancelled:
            return
        except Exception as error:  # An exception must not escape into Qt's thread.
            self.problem = str(error)


class _Planner(QObject):
    """The maker of import plans in the background, one at a time.

    A newer request stops the running one, and then takes its turn.
    """

    planned = pyqtSignal(object)
    failed = pyqtSignal(str)

    def __init__(self, parent: QObject, layers: LayerNetwork | None) -> None:
        super().__init__(parent)
        self._layers = layers
        self._running: _PlanningThread | None = None
        self._waiting: Request | None = None

    @property
    def is_busy(self) -> bool:
        return self._running is not None

    def plan(self, request: Request) -> None:
        """Start planning a request. ``planned`` or ``failed`` is sent when it ends."""
        if self._running is not None:
            self._waiting = request
            self._running.progress.feedback.cancel()
            return
        self._running = _PlanningThread(request, self._layers)
        self._running.finished.connect(self._finish)
        self._running.start()

    def stop(self) -> None:
        """Cancel any planning, and wait for it to end."""
        running, self._running, self._waiting = self._running, None, None
        if running is not None:
            running.progress.feedback.cancel()
            running.wait()

    def _finish(self) -> None:
        done, waiting = self._running, self._waiting
        self.stop()
        if waiting is not None:
            self.plan(waiting)
        elif done is not None and done.plan is not None:
            self.planned.emit(done.plan)
        elif done is not None:
            self.failed.emit(done.problem)


class _DestinationRow(QWidget):
    """The row that names the network to add to, or asks where to save a new one."""

    def __init__(self, layers: LayerNetwork | None) -> None:
        super().__init__()
        self.exists, self.line = layers is not None, QLineEdit()
        if layers is not None:
            source = layers.rows["stations"].source
            self.setLayout(
                row(paragraph(tr("Into the network {}").format(source.file or source.name)))
            )
        else:
            title, change = QLabel(tr("Save the network as")), button(tr("Change..."), self._ask)
            self.setLayout(row(title, self.line, change, grows=self.line))

    @property
    def path(self) -> Path:
        """The typed path of a new network, ending in .gpkg."""
        text = self.line.text().strip()
        return Path(text if text.lower().endswith(".gpkg") else f"{text}.gpkg").expanduser()

    def suggest(self, name: str) -> None:
        """Fill in an unused path, if none is typed yet. It is never among the user's own files."""
        if not self.line.text():
            stem = re.sub(r'[\\/:*?"<>|]', " ", name).strip(" .") or tr("network")
            self.line.setText(str(unused_path(documents_folder() / TITLE, stem, ".gpkg")))

    def _ask(self) -> None:
        path = ask_for_file(self, tr("New network"), self.path)
        if path:
            self.line.setText(str(path))

    def refusal(self) -> str:
        """Say why the typed path will not do; empty if it will."""
        if self.exists:
            return ""
        if not self.path.is_absolute():
            return tr("Choose where to save the network.")
        if self.path.exists():
            return tr(
                "{} exists already. Choose a new name; or open it first, to add to it."
            ).format(self.path.name)
        return ""


class ImportWindow(QDialog):
    """The window in which files are added, questions are answered and the plan is shown.

    ``layers`` is the network to add to. With None, the window asks where to save a new one.
    """

    def __init__(
        self, parent: QWidget, project: QgsProject, layers: LayerNetwork | None, setting: Setting
    ) -> None:
        title = (
            tr("Import for {}").format(setting.station_id) if setting.station_id else tr("Import")
        )
        super().__init__(parent, windowTitle=title, acceptDrops=True)
        self.project, self.setting = project, setting
        self.home = layers.rows["stations"].source.file if layers else None
        self.tables: dict[str, Incoming] = {}  # by place
        self.answered = Answers()
        self.plan: ImportPlan | None = None
        self.form: ChoicesForm | None = None
        self.answers: list[QPushButton] = []
        self._shows_all = self._is_accepting = self._moves_on = False
        self.planner = _Planner(self, layers)
        self.planner.planned.connect(self._show_plan)
        self.destination = _DestinationRow(layers)
        self._lay_out()
        self.planner.failed.connect(self._show_failure)
        self._show_summary()

    def _lay_out(self) -> None:
        self.files, self.preview, self.summary = FileList(), Preview(), paragraph()
        self.files.currentItemChanged.connect(self._show_proposal)
        self.files.itemSelectionChanged.connect(self._show_like_files)
        self.file_view, self.for_like_files = FileView(), QCheckBox(checked=True)
        self.said = text_box(4)
        self._answer_row, self._form_area = row(None), scrolling(QWidget())
        self._form_area.setFixedWidth(380)
        self._form_area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.buttons = {
            "files": button(tr("Add files..."), self.ask_for_files),
            "folder": button(tr("Add a folder..."), self.ask_for_folder),
            "layers": QPushButton(tr("Add a layer"), autoDefault=False),
        }
        self.buttons["layers"].setMenu(self._layer_menu())
        hint = QLabel(tr("Or drop them here. Your files are copied, and never changed."))
        top = row(*self.buttons.values(), hint, None)
        box = dialog_buttons(self, "importing")
        self.buttons["import"] = box.button(QDialogButtonBox.StandardButton.Ok)
        self.buttons["import"].setText(tr("Import"))
        views = QSplitter(childrenCollapsible=False)
        views.addWidget(self.file_view)
        views.addWidget(self.preview)
        views.setSizes([1000, 1000])
        shown = column(self.said, self._answer_row, views, grows=views)
        choices = column(self.for_like_files, self._form_area, grows=self._form_area)
        self._details = holding(row(choices, shown, grows=shown))
        self._details.hide()
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.files)
        splitter.addWidget(self._details)
        splitter.setSizes([2000, 3600])
        bottom = row(self.summary, box, grows=self.summary)
        self.setLayout(column(top, splitter, self.destination, bottom, grows=splitter, margin=8))
        room = self.parent().screen().availableGeometry()
        self.resize(min(1240, room.width() - 40), min(860, room.height() - 70))

    def _layer_menu(self) -> QMenu:
        ours = Binding.of(self.project).layer_ids.values() if self.destination.exists else ()
        layers = [
            layer
            for layer in self.project.mapLayers().values()
            if isinstance(layer, QgsVectorLayer) and layer.isValid() and layer.id() not in ours
            if not is_background(layer)
        ]
        menu = QMenu(self)
        groups = [(layer.name().replace("&", "&&"), [layer]) for layer in layers]
        groups.sort(key=lambda group: group[0])
        if len(layers) > 1:
            groups.insert(0, (tr("All of them"), layers))
        for title, group in groups:
            menu.addAction(title).triggered.connect(
                lambda _=False, group=group: self.add_layers(group)
            )
        self.buttons["layers"].setEnabled(bool(layers))
        return menu

    def ask_for_files(self) -> None:
        names, _ = QFileDialog.getOpenFileNames(self, tr("Files to import"))
        self.add_paths([Path(name) for name in names])

    def ask_for_folder(self) -> None:
        name = QFileDialog.getExistingDirectory(self, tr("A folder to import"))
        self.add_paths([Path(name)] if name else [])

    def add_paths(self, paths: list[Path]) -> None:
        """Add the tables in these files and folders."""
        if paths:
            self.destination.suggest(paths[0].name if paths[0].is_dir() else paths[0].stem)
            self.add(incoming_files(paths, self.home))

    def add_layers(
        self, layers: Iterable[QgsVectorLayer], said: Mapping[str, Choices] | None = None
    ) -> None:
        """Add layers of the project. ``said`` holds what is known of any already, by its id."""
        for layer in layers:
            try:
                table = incoming_layer(layer)
            except InputError as error:
                self.summary.setText(str(error))
                continue
            self.destination.suggest(layer.name())
            if said and layer.id() in said:
                by_file = {**self.answered.by_file, table.place: said[layer.id()]}
                self.answered = replace(self.answered, by_file=by_file)
            self.add([table])

    def add(self, tables: Iterable[Incoming]) -> None:
        """Add tables. One that is there already is read again, in case its file was mended."""
        self.tables.update({table.place: table for table in tables})
        self._replan()

    def dragEnterEvent(self, event: Any) -> None:
        event.setAccepted(bool(dropped_paths(event)))

    def dropEvent(self, event: Any) -> None:
        self.add_paths(accept_as_copy(event))

    @property
    def request(self) -> Request:
        """The tables and the answers, as they stand."""
        return Request(list(self.tables.values()), self.setting, self.answered)

    def _choose(self, proposal: Proposal, changes: Mapping[str, Any]) -> None:
        """Take an answer for each selected file. A typed one may come as another is chosen."""
        chosen = self.files.chosen if proposal in self.files.chosen else [proposal]
        self.answered = self.answered.changed(chosen, changes, self.for_like_files.isChecked())
        self._replan()

    def _answer(self, proposal: Proposal, changes: Mapping[str, Any]) -> None:
        """Take a question's own answer, and then go on to the next question."""
        self._moves_on = True
        self._choose(proposal, changes)

    def _forget(self, proposal: Proposal) -> None:
        self.answered = self.answered.without(proposal)
        self._replan()

    def _show_like_files(self) -> None:
        """Say how many other files an answer would serve."""
        chosen = self.files.chosen
        layouts = {proposal.layout for proposal in chosen} - {()}
        count = sum(each.layout in layouts and each not in chosen for each in self.files.proposals)
        text = (
            tr("Answer for like files too ({} more here)")
            if count
            else tr("Answer for like files in later imports too")
        )
        self.for_like_files.setText(text.format(count))

    def _replan(self) -> None:
        self.planner.plan(self.request)
        self.summary.setText(tr("Reading..."))

    def _show_plan(self, plan: ImportPlan) -> None:
        self.plan = plan
        self.files.show_proposals(plan.proposals)
        if self._moves_on and self._asking() and not any(p.questions for p in self.files.chosen):
            self.files.choose(self._asking()[0].incoming)
        self._moves_on = False
        self._show_proposal()
        self._show_summary()
        if self._is_accepting:
            self._is_accepting = False
            self.accept()

    def _show_failure(self, problem: str) -> None:
        """Say why planning failed, and forget an Import that was waiting for the plan."""
        self._is_accepting = False
        self.summary.setText(problem)

    def _asking(self) -> list[Proposal]:
        return [proposal for proposal in self.files.proposals if proposal.questions]

    def _show_summary(self) -> None:
        counts = Counter(proposal.outcome for proposal in self.files.proposals)
        parts = (
            (counts["ready"] + counts["warning"], tr("Ready: {}.")),
            (counts["question"], tr("With a question: {}.")),
            (counts["left_out"] + counts["skipped"], tr("Left out: {}.")),
        )
        start = tr("Add station lists, crests, surveys, gaugings, ratings or stage records.")
        self.summary.setText("   ".join(t.format(count) for count, t in parts if count) or start)
        self.buttons["import"].setEnabled(bool(self.files.proposals))

    def _show_proposal(self, *_: Any) -> None:
        proposal = self.files.current
        self._details.setVisible(proposal is not None)
        if proposal is None or self.plan is None:
            return
        self._show_form(proposal, self.plan)
        self._show_like_files()
        self.file_view.show_table(proposal.table, proposal.matching)
        asked = [question.text for question in proposal.questions]
        lines = (
            f"<b>{html.escape(line)}</b>" if line in asked else html.escape(line)
            for line in proposal.lines
        )
        self.said.setHtml("<br>".join(lines))
        while self.answers:
            self.answers[-1].hide()
            self.answers.pop().deleteLater()
        for question in proposal.questions[:1]:
            for words, changes in question.answers.items():
                pick = partial(self._answer, proposal, changes)
                self.answers.append(button(words.replace("&", "&&"), pick))
                self._answer_row.insertWidget(self._answer_row.count() - 1, self.answers[-1])
        self.preview.show_preview(proposal.preview, self.plan.state)

    def _show_form(self, proposal: Proposal, plan: ImportPlan) -> None:
        old, bar = self.form, self._form_area.verticalScrollBar()
        is_same = old is not None and old.proposal.incoming is proposal.incoming
        scrolled = bar.value() if is_same else 0
        self.form = ChoicesForm(proposal, plan.state, self.setting.systems, self._shows_all)
        if old is not None and is_same:
            self.form.take_over_from(old)
            old.blockSignals(True)
        self._form_area.takeWidget().deleteLater()  # Not at once: it may be sending this signal.
        self.form.chosen.connect(partial(self._choose, proposal))
        self.form.forgotten.connect(partial(self._forget, proposal))
        self.form.refused.connect(self.summary.setText)
        self.form.widened.connect(self._widen)
        self._form_area.setWidget(self.form)
        QTimer.singleShot(0, partial(bar.setValue, scrolled))

    def _widen(self, shows_all: bool) -> None:
        self._shows_all = shows_all
        self._show_proposal()

    def keyPressEvent(self, event: Any) -> None:
        """Ignore Enter, which ends the typing of a date and must not start the import."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)

    def accept(self) -> None:
        if self.form is not None:
            self.form.finish_typing()
        if self.planner.is_busy:
            self._is_accepting = True
            return
        refusal, asking = self.destination.refusal(), self._asking()
        if not any(proposal.done for proposal in self.files.proposals):
            refusal = tr("Nothing can be imported yet. See what is said beside each file.")
        if refusal:
            self.summary.setText(refusal)
        elif asking and not self._is_sure(
            tr(
                "Not every question is answered ({} left). What they ask about will be left out."
            ).format(len(asking)),
            tr("Import the rest"),
        ):
            self.files.choose(asking[0].incoming)
        else:
            super().accept()

    def reject(self) -> None:
        has_answers = self.answered != Answers()
        if not has_answers or self._is_sure(tr("Your choices will be lost."), tr("Close anyway")):
            super().reject()

    def _is_sure(self, text: str, going_on: str) -> bool:
        return is_sure(self, self.windowTitle(), text, going_on, tr("Go back"))

    def done(self, result: int) -> None:
        self.planner.stop()
        super().done(result)
