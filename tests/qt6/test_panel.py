"""The panel and its dialogs are built and clicked through, under the real PyQt6."""

import importlib.util
import sys
from pathlib import Path
from unittest.mock import MagicMock

import pytest
from PyQt6.QtCore import QObject, Qt, QTimer, pyqtSignal
from PyQt6.QtTest import QSignalSpy, QTest
from PyQt6.QtWidgets import QApplication, QDialog, QLabel, QPushButton, QTabWidget
from support import qt6_stand_ins

ROOT = Path(__file__).parents[2]


def load(name):
    return importlib.import_module(f"weir_rating.{name}")


class Session(QObject):
    changed = pyqtSignal()
    problem = ""
    project = MagicMock(homePath=str, absoluteFilePath=str, readEntry=lambda *_: ("", False))

    def __init__(self, listing):
        super().__init__()
        self.listing, self.binding = listing, load("plugin.storage.settings").Binding()
        self.layers = {name: MagicMock(id=lambda: "id") for name in listing.layers.network.parsed}
        self.layers["stations"].name.return_value = "Example"
        self.invalidate = self.pause = self.resume = lambda: None

    def read_now(self):
        return self.listing


@pytest.fixture(scope="module")
def dock():
    qt6_stand_ins.install()
    application = QApplication(["test", "-platform", "offscreen"])
    spec = importlib.util.spec_from_file_location("weir_rating", ROOT / "__init__.py")
    sys.modules["weir_rating"] = importlib.util.module_from_spec(spec)
    core = sys.modules["qgis.core"]
    core.QgsProviderRegistry.instance().decodeUri.return_value = {}
    core.QgsProcessingUtils.tempFolder.return_value = "/"
    algorithm = core.QgsApplication.processingRegistry().createAlgorithmById()
    algorithm.displayName.return_value = algorithm.shortHelpString.return_value = "A job"
    algorithm.parameterDefinition.return_value = MagicMock(
        options=lambda: ["One"], defaultValue=lambda: 0, description=lambda: "A choice"
    )
    tables = load("rating_core.example.tables").example_tables()
    network = load("rating_core.readers.network.building").build_network(tables)
    lists = load("plugin.listing")
    listed = [lists.Listed(entry, 1, None, None, False, False) for entry in network.entries]
    session = Session(lists.Listing(MagicMock(network=network), listed, [], MagicMock()))
    runner = MagicMock(session=session, is_busy=False, read_if_free=session.read_now)
    with pytest.MonkeyPatch.context() as patch:
        for name in ("MapLink", "MapCommands"):
            patch.setattr(load("plugin.gui.dock"), name, MagicMock())
        patch.setattr(
            load("plugin.gui.matching"), "Binding", MagicMock(of=lambda _: session.binding)
        )
        panel = load("plugin.gui.dock").Dock(MagicMock(), session, runner)
        patch.setattr(panel.station_commands, "_map_centre", lambda: None)
        panel.resize(480, 700)
        panel.show()
        yield panel
    panel.prefetcher.close()
    application.quit()


@pytest.fixture(autouse=True)
def no_fault_in_a_slot(monkeypatch):
    faults = []
    monkeypatch.setattr(sys, "excepthook", lambda kind, error, trace: faults.append(error))
    yield
    if faults:
        raise faults[0]


def click(widget, point=None):
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=point or widget.rect().center())
    QApplication.processEvents()


def turn_every_tab(window):
    for tabs in window.findChildren(QTabWidget):
        for index in range(tabs.count()):
            click(tabs.tabBar(), tabs.tabBar().tabRect(index).center())
            window.grab()


def opened_by(work, visit=turn_every_tab):
    """Do what opens a modal dialog, look through that, close it, and give its class's name."""
    names = []

    def look():
        dialog = QApplication.activeModalWidget()
        if dialog is not None:
            names.append(type(dialog).__name__)
            try:
                dialog.grab()
                visit(dialog)
            finally:
                QDialog.reject(dialog)

    QTimer.singleShot(0, look)
    work()
    return names


@pytest.mark.parametrize("station_id", ["EX02", "EX03", "EX05", "EX19", "EX22", "EX28", "EX30"])
def test_every_tab_of_a_station(dock, station_id):
    dock.worklist.choose_station(station_id)
    turn_every_tab(dock)
    assert station_id in dock.view.card.text


def test_the_overview_filters_the_list(dock):
    click(dock.worklist.back)
    click(dock.overview.counts["not_set_up"])
    assert [listed.entry.station_id for listed in dock.worklist.shown] == ["EX22"]


@pytest.mark.parametrize(
    ("button", "dialog"),
    [("edit", "StationEditor"), ("adopt", "AdoptionDialog"), ("record", "RecordDialog")],
)
def test_a_station_s_buttons_open_their_dialogs(dock, button, dialog):
    dock.worklist.choose_station("EX03")
    assert opened_by(lambda: click(dock.buttons[button])) == [dialog]


@pytest.mark.parametrize(
    ("menu", "words", "dialog"),
    [
        ("export", "Ratings for other", "ExportDialog"),
        ("network", "History", "ChangesDialog"),
        ("network", "Layers and settings", "MatchingDialog"),
        ("add", "Gaugings", "RowsDialog"),
        ("add", "A survey", "SurveyDialog"),
        ("add", "A clearing", "EventDialog"),
        ("add", "A tailwater", "TailwaterDialog"),
    ],
)
def test_the_menus_open_their_dialogs(dock, menu, words, dialog):
    dock.worklist.choose_station("EX03")
    opener = {**dock.view.timeline.buttons, **dock.buttons}[menu]
    (action,) = (each for each in opener.menu().actions() if each.text().startswith(words))
    assert opened_by(action.trigger) == [dialog]


def test_the_record_tab_goes_to_a_finding_and_opens_its_dialogs(dock):
    dock.worklist.choose_station("EX02")
    view = dock.view.record
    dock.view.show_record()
    click(view.buttons["next"])
    assert view.text.toPlainText().startswith("1 of")
    assert opened_by(view.buttons["edit"].menu().actions()[0].trigger) == ["RecordEditDialog"]
    assert opened_by(view.buttons["yearbook"].click) == ["YearbookDialog"]


def test_a_calibration_is_previewed(dock):
    dock.worklist.choose_station("EX27")
    assert opened_by(dock.view.curves.calibrate.click) == ["CalibrationDialog"]


def test_the_import_window_reads_a_folder(dock):
    def read(window):
        window.add_paths([ROOT / "tests" / "data" / "worked_network"])
        assert QSignalSpy(window.planner.planned).wait(10_000), window.findChildren(QLabel)[
            -1
        ].text()
        turn_every_tab(window)
        assert len(window.plan.proposals) == 3
        assert window.findChildren(QPushButton)

    assert opened_by(lambda: click(dock.buttons["import_files"]), read) == ["ImportWindow"]
