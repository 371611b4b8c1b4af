"""Define what an assessment finds, as data, and the words for each kind of finding."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..model.errors import Problem
from ..model.labels import problem_sentence
from ..model.vocabulary import Severity


class Phrase(NamedTuple):
    """Templates for `str.format`, and the table or field that the mend is made in."""

    text: str
    mend: str = ""
    field: str = ""


_DRIFT = "{rating} reports up to {size:.1f} % too {sense} water, at stage {at:.2f} m."
_GAUGED = "Check the gauge zero, the crests and the gaugings."

PHRASES = {
    # The rating in force
    "drift": Phrase(_DRIFT),
    "no_drift": Phrase("{rating} has no error that counts."),
    "rests_on_latest": Phrase("The rating in force rests on the latest survey, of {surveyed}."),
    "nothing_in_force": Phrase("{rating} gives no flow: its pool left the weir no control."),
    "checked": Phrase("It was checked against {against}."),
    "silted": Phrase("The pool has {change} by {share:.0f} % since {since}."),
    "not_the_pool": Phrase("The pool's change does not explain it."),
    "partly_the_pool": Phrase("The pool's change alone would put it out by {pool:.1f} %."),
    "flood_data": Phrase("The station's {cause} alone would put it out by {size:.1f} %."),
    "method_changed": Phrase("It was issued by another method: {method}.", "", "stations.method"),
    "default_changed": Phrase(
        "It was issued by {method}, which was the default before release 2.0.",
        "The present default is truer. To keep the former, name it for the station.",
        "stations.method",
    ),
    "calibration_off": Phrase(
        "It was calibrated, and the station no longer is.",
        "Calibrate it again, unless you mean to go back to the formula.",
        "stations.calibrate",
    ),
    "within_estimate": Phrase("The flow there is only an estimate, whose band is wider than that."),
    "differs_in_flood": Phrase(
        "{rating} differs by {size:.0f} % at stage {stage:.2f} m, where the weir's flow can only "
        "be estimated.",
        "Gauge a flood to settle that.",
        "gaugings",
    ),
    "lacks_flood_data": Phrase(
        "{rating} lacks the station's present tailwater curve or bank level, by which it may be "
        "{size:.0f} % out at stage {stage:.2f} m.",
        "Gauge a flood, or issue the rating again.",
        "tailwater_ratings",
    ),
    "within_calibration": Phrase("That is within the band of the latest calibration."),
    "within_allowance": Phrase("The table's rounding, or another sound formula, explains so much."),
    "volume": Phrase("Over the stages of its record, that is {share:.1f} % too {sense} by volume."),
    "passes": Phrase("The rating error passes {threshold:g} % from stage {stage:.2f} m."),
    "noise": Phrase(
        "The latest survey differs from that of {judged} by no more than a survey's noise, so the "
        "verdict rests on that one."
    ),
    "may_be_noise": Phrase(
        "The surveys' own noise could account for this change.",
        "Survey again, with ten or more levels on the bed, before you act on it.",
        "sections",
    ),
    "weir_changed": Phrase(
        "The weir has changed since {rating} was made: {changes}.", "", "crests"
    ),
    "no_baseline": Phrase(
        "The rating in force is not known.",
        "Import the agency's rating, give each crest's as-built pool depth, add an older survey, "
        "or issue the rating of this survey.",
        "agency_ratings",
    ),
    "stand_in": Phrase(
        "The station was rated before its first survey, of {first}, which only stands in for the "
        "pool of that time.",
        "Import the agency's rating, or give each crest's as-built pool depth.",
        "stations.rated_on",
    ),
    "assumed_top": Phrase(
        "The highest stage, {top:.2f} m, was assumed.",
        "Give the top of the rating or the banks' level, or import a stage record.",
        "stations.max_stage",
    ),
    "method": Phrase(
        "The verdict depends on the method: by {method}, {outcome}.", "", "stations.method"
    ),
    # An agency's table
    "table_elsewhere": Phrase(
        "The agency's table runs from {first:.2f} to {last:.2f} m, and has no row among this "
        "weir's stages.",
        "Check its datum and its unit.",
        "agency_ratings.stage",
    ),
    "table_datum": Phrase(
        "The agency's table seems to be on another datum: it fits the weir with its stages "
        "{offset:.2f} m {sense}.",
        "Check the gauge zero, and put the table on it.",
        "agency_ratings.stage",
    ),
    "table_units": Phrase(
        "The agency's table gives about {factor:.3g} times the weir's flow.",
        "Check its units, and that it is this station's.",
        "agency_ratings.discharge",
    ),
    "table_short": Phrase(
        "The table in force stops at stage {last:.2f} m, and the river rises to {top:.2f} m.",
        "",
        "agency_ratings.stage",
    ),
    # The pool
    "shallow": Phrase("From stage {first:.2f}{to} m the pool is too shallow for the method."),
    "no_control": Phrase(
        "From stage {first:.2f} m the pool is so silted that the weir gives no control."
    ),
    "dwaf": Phrase(
        "The DWAF formula was made for plates with silted pools, and gives a flow there.",
        "To use it, choose it for the plates, with the standard method.",
        "crests.formula",
    ),
    "dig": Phrase("{summary}"),
    "cleared": Phrase("The pool was cleared on {cleared}, after its last survey.", "", "sections"),
    "undeclared_clearing": Phrase(
        "The survey of {date} found the pool much larger.",
        "If it was dug, add the clearing to the station's timeline.",
        "events",
    ),
    "no_survey": Phrase("There is no survey, so the rating rests on {basis}.", "", "sections"),
    "old": Phrase(
        "The last survey was on {surveyed}, and the next was due by {due}.", "", "sections"
    ),
    "sooner": Phrase("A pool so shallow needs surveying more often."),
    "forecast": Phrase("{text}", "", "sections"),
    "overdue_once_issued": Phrase(
        "At the rate of silting, a rating on the survey of {surveyed} would hold only until "
        "{date:%Y-%m}.",
        "Survey the pool again before you issue one.",
        "sections",
    ),
    "record_flood": Phrase(
        "The flood of {day} was {size} any in the years before the last survey, and may have "
        "changed the pool.",
        "",
        "sections",
    ),
    "section_short": Phrase(
        "The latest survey ends under water above stage {stage:.2f} m.", "", "sections"
    ),
    "untested": Phrase(
        "From stage {stage:.2f} m the weir is unlike any that its method was tested on, and flows "
        "may be a quarter out.",
        "Gauge it.",
        "crests",
    ),
    "above_structure": Phrase(
        "Above stage {stage:.2f} m water passes beside the weir, and the flow is only an estimate."
    ),
    "submerged": Phrase("By its tailwater curve, the weir starts to drown at stage {stage:.2f} m."),
    "drowned": Phrase(
        "From stage {stage:.2f} m it is drowned past any formula, and the flow is only an estimate."
    ),
    "corrected": Phrase(
        "A later correction of the formulae has changed the figures that were issued."
    ),
    "later_surveys": Phrase("Surveys dated after {as_of} were left out."),
    "present_stage": Phrase("At the present stage: {meanings}", "", "stations.stage"),
    # Doubts of the surveys
    "position": Phrase(
        "The weir's position in the section is a guess, and it matters: {effect} if it "
        "starts at chainage {start:.1f} m, and not at {centred:.1f} m.",
        "Give the chainage at which the weir starts.",
        "stations.weir_start",
    ),
    "moved": Phrase(
        "The survey of {date} fits the one before if it is moved {move:.1f} m along the tape.",
        "Check where its tape began.",
        "sections.chainage",
    ),
    "reversed": Phrase(
        "The survey of {date} fits the one before if it is turned end for end.",
        "Check from which bank it was taken.",
        "sections.chainage",
    ),
    "could_account": Phrase(
        "That could account for the verdict, which as the data stand is “{label}”."
    ),
    # Calibration
    "calibrated": Phrase(
        "The latest rating is calibrated to {count} gaugings{since}{aside}: {what}."
    ),
    "gauge_next": Phrase("A gauging near stage {stage:.2f} m would narrow its band most."),
    "calibration_refused": Phrase(
        "The rating was not calibrated, for the correction is too large to believe: {what}.",
        "Check the gaugings' units and datum, and the crests.",
        "gaugings",
    ),
    "calibration_too_few": Phrase(
        "The rating was not calibrated: that takes {fewest} gaugings of this weir, and "
        "{count} can be used.",
        "",
        "gaugings",
    ),
    # Gaugings
    "gauging_bias": Phrase(
        "The {count} gaugings put the flow {size:.1f} % {side} {rating}.", _GAUGED, "gaugings"
    ),
    "gauging_stage": Phrase(
        "The gaugings depart from {rating} with stage: by {ends[0]:+.0f} % at {stages[0]:.2f} m "
        "and {ends[1]:+.0f} % at {stages[1]:.2f} m.",
        _GAUGED,
        "gaugings",
    ),
    "gauging_shift": Phrase(
        "The gaugings shifted between {dates[0]} and {dates[1]}: the {count} since then put the "
        "flow {size:.1f} % {side} {rating}.",
        "Look for what changed then.",
        "gaugings",
    ),
    "gauging_slip": Phrase(
        "The gauge seems to have slipped between {dates[0]} and {dates[1]}: by the {count} "
        "gaugings since then, it reads {cm:.1f} cm {reads}.",
        "Level the gauge, and add its new zero to the station's timeline.",
        "events",
    ),
    "gauging_season": Phrase(
        "Each year, {span}, the gaugings put the flow {size:.0f} % {side} {rating}.",
        "Look for weed, ice or backwater in those months. A calibration leaves them out.",
        "gaugings",
    ),
    "no_flow_seen": Phrase(
        "At {visits} no flow was seen, with the gauge up to {head:.0f} cm above the crest.",
        "Check the gauge zero, and look for a leak.",
        "gaugings",
    ),
    "gauging_runs": Phrase(
        "The {count} gaugings {span} all lie {side} {rating}, by {size:.1f} % on average.",
        _GAUGED,
        "gaugings",
    ),
    "gauging_wild": Phrase(
        "The gauging {which} is {size:.0f} % {side} {rating}, and was set aside{others}.",
        "Gauge again, or mark it as not to be used.",
        "gaugings.use",
    ),
    "gaugings_unusable": Phrase(
        "For {count} of the gaugings, either the rating or the gauging gives no flow.",
        "Check their datum and their units.",
        "gaugings.stage",
    ),
    "gaugings_back_table": Phrase(
        "The {count} gaugings agree with the rating in force, and outrank the formula there.",
        "Keep the rating, and check the weir's measurements.",
        "crests",
    ),
}


@dataclass(frozen=True)
class Finding:
    """One thing that an assessment found. Code acts on ``kind``, never on the words.

    Attributes
    ----------
    kind, station_id : str
    severity : str
        "verdict", "caution" or "note".
    figures : dict
        What its ``text`` is made from.
    field : str
        The table or the field to look at.
    mend : str
    """

    kind: str
    severity: Severity
    station_id: str
    figures: Mapping[str, Any] = field(default_factory=dict)
    field: str = ""
    mend: str = ""

    @property
    def text(self) -> str:
        return str(self.figures.get("text") or PHRASES[self.kind].text.format(**self.figures))

    def __str__(self) -> str:
        return f"{self.text} {self.mend}".strip()


def finding(kind: str, severity: Severity, station_id: str, **figures: Any) -> Finding:
    """Make a finding of a kind in `PHRASES`, with that kind's field and mend."""
    phrase = PHRASES[kind]
    return Finding(kind, severity, station_id, figures, phrase.field, phrase.mend.format(**figures))


def from_warning(problem: Problem) -> Finding:
    """Make a finding from a problem of the data, in the problem's own words."""
    text = problem_sentence(problem)
    place = ".".join(filter(None, (problem.table, problem.field)))
    return Finding(
        str(problem.kind or "data"), Severity.CAUTION, problem.station_id, {"text": text}, place
    )
