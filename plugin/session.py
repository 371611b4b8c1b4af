"""Follow the project: which layers are its network, and what they hold now."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Any, Callable

from qgis.core import QgsApplication, QgsProject, QgsTask, QgsVectorLayer
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ..rating_core.model.errors import ErrorKind, InputError
from .application import error_text, missing_packages_message, read_entry, tr

if TYPE_CHECKING:
    from .listing import Listing
    from .storage.settings import Binding

_READ_DELAY = 150  # ms, so that a burst of edits is read once
_PROJECT_SIGNALS = ("readProject", "layersAdded", "layersRemoved")
_LAYER_SIGNALS = ("layerModified", "dataChanged", "editingStopped", "subsetStringChanged")
Reader = Callable[[Callable[[float], None]], "Listing"]


class _ReadTask(QgsTask):
    """A background task that reads the network."""

    def __init__(self, read: Reader) -> None:
        super().__init__(
            tr("Reading the weir network"),
            QgsTask.Flag.CanCancel | QgsTask.Flag.CancelWithoutPrompt,
        )
        self.read: Reader | None = read
        self.listing: Listing | None = None
        self.problem = ""

    def run(self) -> bool:
        try:
            self.listing = self.read(self._progress) if self.read else None
        except Exception as error:  # An exception must not escape into Qt's thread.
            self.problem = error_text(error) if isinstance(error, InputError) else repr(error)
        return True

    def _progress(self, done: float) -> None:
        if self.isCanceled():
            raise InputError(tr("Reading the network was cancelled."), ErrorKind.UNAVAILABLE)
        self.setProgress(100 * done)


class Session(QObject):
    """The project's network, read again whenever its layers change.

    ``listing`` is the last reading of the network, and ``problem`` says why there is none.
    """

    changed = pyqtSignal()

    def __init__(self, project: QgsProject) -> None:
        super().__init__()
        self.project = project
        self.listing: Listing | None = None
        self.problem = ""
        self.is_current = False
        self.renews = False  # whether an edited station is assessed again at once
        self._pauses = 0
        self._last_renewed: set[tuple[str, str]] = set()
        self._task: _ReadTask | None = None
        self._watched: list[QgsVectorLayer] = []
        self._timer = QTimer(
            self, singleShot=True, interval=_READ_DELAY, timeout=self._start_reading
        )
        for name in _PROJECT_SIGNALS:
            getattr(project, name).connect(self._check_layers)
        project.cleared.connect(self._clear)
        self._check_layers()

    @property
    def binding(self) -> Binding:
        """The project's choice of layers and settings."""
        # Imported here to keep QGIS's start light.
        from .storage.settings import Binding

        return Binding.of(self.project)

    @property
    def layers(self) -> dict[str, QgsVectorLayer]:
        """The network's layers, by table name; empty if the project has no network."""
        return self.binding.layers(self.project) if read_entry(self.project) else {}

    def bind(self, binding: Binding) -> None:
        """Save a choice of layers and settings in the project, and read the network again."""
        binding.save(self.project)
        self.invalidate()

    def invalidate(self, *_: Any) -> None:
        """Mark the listing as out of date, and read the network again shortly."""
        self.is_current = False
        self._timer.start()

    def pause(self) -> None:
        """Stop reading, so that no reader holds a file while it is written."""
        self._pauses += 1
        self._stop_reading()

    def resume(self) -> None:
        """Allow reading again, after `pause`."""
        self._pauses -= 1
        self._timer.start()  # The network may have changed, or become another, meanwhile.

    def read_now(self) -> Listing:
        """Give the listing, reading the network first if it is out of date.

        Call it on the main thread only. Raises `InputError` if the network cannot be read.
        """
        if self.listing is None or not self.is_current:
            self._stop_reading()
            self._watch(list(self.layers.values()))
            self.listing, self.is_current = self._reader()(lambda done: None), True
            self._timer.start()  # The dock hears of it later, outside the caller's work.
        return self.listing

    def close(self) -> None:
        """Stop reading, and stop following the project."""
        self._timer.stop()
        self._stop_reading()
        self._watch([])
        for name in _PROJECT_SIGNALS:
            getattr(self.project, name).disconnect(self._check_layers)
        self.project.cleared.disconnect(self._clear)

    def _check_layers(self, *_: Any) -> None:
        """Look at the project's layers shortly.

        It cannot be done at once, because layers are added to a project before they are made its
        network.
        """
        self._timer.start()

    def _clear(self) -> None:
        self._stop_reading()
        self._watch([])
        self._show(None, "")

    def _watch(self, layers: list[QgsVectorLayer]) -> None:
        """Follow the edits of these layers, in place of those followed so far."""
        for name in _LAYER_SIGNALS:
            for layer in self._watched:
                if not sip.isdeleted(layer):
                    getattr(layer, name).disconnect(self.invalidate)
            for layer in layers:
                getattr(layer, name).connect(self.invalidate)
        self._watched = layers

    def _reader(self) -> Reader:
        refusal = missing_packages_message() or (
            "" if self.layers else tr("The project has no weir network.")
        )
        if refusal:
            raise InputError(refusal)
        # The core loads here, once a project has a network, to keep QGIS's start light.
        from .listing import reader_of

        return reader_of(self.layers, self.binding.options, self.binding.thresholds, self.renews)

    def _start_reading(self) -> None:
        layers = list(self.layers.values())
        if self._pauses:
            return
        if self.is_current and layers == self._watched:
            self.changed.emit()
            return
        self._stop_reading()
        if layers and layers != self._watched:
            # Imported here to keep QGIS's start light. An older project's forms lack this.
            from .mapping.forms import default_to_nearest_station

            default_to_nearest_station(self.project, self.layers)
        self._watch(layers)
        try:
            task = self._task = _ReadTask(self._reader())
        except InputError as error:
            self._show(None, str(error) if layers else "")
            return
        self.is_current = False
        task.taskCompleted.connect(self._finish_reading)
        task.taskTerminated.connect(self._finish_reading)
        QgsApplication.taskManager().addTask(task)

    def _stop_reading(self) -> None:
        task, self._task = self._task, None
        if task is not None and not sip.isdeleted(task):
            task.taskCompleted.disconnect(self._finish_reading)
            task.taskTerminated.disconnect(self._finish_reading)
            task.cancel()
            task.waitForFinished()
            task.read = None

    def _finish_reading(self) -> None:
        task, self._task = self._task, None
        if task is not None and not self._timer.isActive():
            task.read = None
            self._show(task.listing, task.problem)

    def _show(self, listing: Listing | None, problem: str) -> None:
        """Take a new listing, tell the dock, and update the map where it may be written to."""
        self.listing, self.problem, self.is_current = listing, problem, True
        self.changed.emit()
        stations = self.layers.get("stations")
        if listing is not None and stations is not None:
            stations.triggerRepaint()  # Its labels may use the weir_ functions.
            source = listing.layers.rows["stations"].source
            if listing.is_of_an_older_format:
                return  # Merely opening a file must not migrate it.
            if not stations.isEditable() and self.binding.may_write_to(source.file):
                self._update_map(listing)

    def _update_map(self, listing: Listing) -> None:
        """Write the renewed results to the layers, or else mark the stations that are stale."""
        keys = listing.renewed_keys
        is_saved = not any(layer.isModified() for layer in self.layers.values())
        # A store that does not keep what it is given must not be written to for ever.
        if keys and keys != self._last_renewed and is_saved:
            self._last_renewed = keys
            with suppress(InputError):
                listing.write_renewed(self.binding)
                return
        self._last_renewed = keys if is_saved else set()
        # The dock shows staleness even where the layer cannot be written.
        with suppress(InputError):
            listing.write_stale_marks()
