"""The verdict card, with the button for the one thing to do next. It never scrolls."""

from __future__ import annotations

from typing import NamedTuple

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QFrame, QPushButton, QSizePolicy

from ....rating_core.verdict.assessment import Assessment
from ....rating_core.verdict.status import LOOKS
from ....rating_core.verdict.wording import brief_of, task_of
from ...application import tr
from ..widgets import button, column, paragraph, row

_TIMELINE_TABLES = (
    "gaugings",
    "sections",
    "events",
    "agency_ratings",
    "rating_segments",
    "tailwater_ratings",
)
_TEXT_LENGTHS = (900, 650, 500, 400, 320, 250, 180, 0)  # characters, tried in turn until one fits


class NextStep(NamedTuple):
    """What the card's button says and does.

    ``command`` is one of the dock's; ``place`` is the table or the field to turn to.
    """

    title: str
    command: str
    place: str = ""


def next_step(assessment: Assessment) -> NextStep:
    """Give the one thing to do next at a station."""
    task = task_of(assessment)
    if task == "mend":
        problem = assessment.errors[0]
        return _mending_step(tr("Correct the data..."), f"{problem.table}.{problem.field}")
    if task == "check":
        return _mending_step(tr("Check the data..."), assessment.findings[0].field)
    return {
        "set_up": NextStep(tr("Type in the crests..."), "edit", "crests"),
        "review": NextStep(tr("Review the gaugings"), "timeline", "gaugings"),
        "calibrate": NextStep(tr("Calibrate to the gaugings..."), "calibrate"),
        "find_rating": NextStep(tr("Import the rating in use..."), "import"),
        "dig": NextStep(tr("See what to dig"), "report"),
        "survey": NextStep(tr("Import a new survey..."), "import"),
        "issue": NextStep(tr("Issue a new rating..."), "adopt"),
        "none": NextStep(tr("Read the report"), "report"),
    }[task]


def _mending_step(title: str, place: str) -> NextStep:
    """Give the step that leads to a table or a field: on the timeline, or in the editor."""
    table = place.partition(".")[0]
    if table in _TIMELINE_TABLES:
        return NextStep(title, "timeline", table)
    return NextStep(title, "edit", place)


class VerdictCard(QFrame):
    """A station's status and findings. ``lesser`` holds the findings that it does not show."""

    step_wanted = pyqtSignal()

    def __init__(self) -> None:
        super().__init__(objectName="weirRatingVerdict")
        self._assessment: Assessment | None = None
        self.lesser: tuple[str, ...] = ()
        self.headline, self.sentence, self.findings = paragraph(), paragraph(), paragraph()
        font = self.headline.font()
        font.setBold(True)
        self.headline.setFont(font)
        for label in (self.headline, self.sentence, self.findings):
            policy = label.sizePolicy()  # One long word must not widen the dock.
            policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
            label.setSizePolicy(policy)
        self.next_step = button("", self.step_wanted.emit)
        self.next_step.setFont(font)
        self.more = QPushButton(checkable=True)
        bottom = row(self.next_step, None, self.more)
        self.setLayout(column(self.headline, self.sentence, self.findings, bottom, margin=5))
        self.layout().setSpacing(3)

    @property
    def text(self) -> str:
        return "\n".join(each.text() for each in (self.headline, self.sentence, self.findings))

    def show_station(self, assessment: Assessment, is_stale: bool) -> None:
        """Show a station's status and next step. Call `fit` afterwards, for its findings."""
        self._assessment, self._is_stale = assessment, is_stale
        look = LOOKS[assessment.legend_key]
        self.setStyleSheet(
            f"#weirRatingVerdict {{ border: 1px solid {look.colour}; border-left-width: 5px }}"
        )
        self.next_step.setStyleSheet(
            f"border: 2px solid {look.colour}; border-radius: 3px; padding: 3px 10px"
        )
        name = self.fontMetrics().elidedText(
            assessment.entry.name, Qt.TextElideMode.ElideRight, 400
        )
        self.headline.setText(f"{look.symbol} {tr(look.label)}: {assessment.station_id} {name}")
        self.next_step.setText(next_step(assessment).title)
        self.more.setChecked(False)

    def fit(self, width: int, height: int) -> None:
        """Show as much as this size holds."""
        if self._assessment is None:
            return
        stale = [tr("The map is out of date until you press Assess.")] if self._is_stale else []
        for length in _TEXT_LENGTHS:
            brief = brief_of(self._assessment, length)
            self.sentence.setText(brief.sentence)
            self.findings.setText("\n".join(f"• {text}" for text in (*brief.gravest, *stale)))
            self.findings.setVisible(bool(self.findings.text()))
            self.layout().invalidate()
            needed = self.layout().totalHeightForWidth(width)
            if needed <= height:
                break
        self.lesser = brief.lesser
        self.more.setText(tr("More findings ({})").format(len(brief.lesser)))
        self.more.setVisible(bool(brief.lesser))
        self.setFixedHeight(needed)
