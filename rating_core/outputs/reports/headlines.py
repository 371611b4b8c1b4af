"""Word the one figure of a rating's error, and the one of its water, that a reader should quote."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...model.rounding import rough_volume
from ...records.record import Record
from ...verdict.assessment import Assessment
from ...verdict.explanation import rating_name

_NOT_KNOWN = "Not known"


class Headline(NamedTuple):
    """A figure in large type, under its title, with a note on what it means."""

    title: str
    figure: str
    note: str


def error_headline(assessment: Assessment) -> Headline:
    """Give the greatest error of the rating in force, with its stage and its margin."""
    drift, margin, title = assessment.drift, assessment.drift_err, "Rating error"
    if drift is None or drift.pct is None:
        return Headline(title, _NOT_KNOWN, "It takes a rating in force, and a survey to test it.")
    name = rating_name(assessment.ratings.basis)
    if not round(drift.size, 1):
        return Headline(title, "None", f"The latest survey does not move {name}.")
    note = f"That is the greatest error of {name}, at stage {drift.at or 0:.2f} m."
    if margin and round(margin, 1):
        note += f" Its margin is {margin:.1f} points"
        note += ", which is wider than the figure." if margin > drift.size else "."
    return Headline(title, f"{drift.size:.1f} % too {'low' if drift.pct < 0 else 'high'}", note)


def water_headline(assessment: Assessment, record: Record | None) -> Headline:
    """Give the water missed in a year; or, without a year's record, that of the record there is."""
    yearly, drift = assessment.missed_a_year, assessment.drift
    if yearly is not None and drift:
        volume, when = yearly, "in a year"
        note = "That is with the pool as it stands, at the stages of its record."
        is_unsure = (assessment.drift_err or 0) > drift.size
    elif record and record.missed_pct is not None:
        volume, when = record.missed, "in its record"
        note = f"That is from {record.days[0]} to {record.days[-1]}."
        is_unsure = record.missed_margin > abs(volume)
    else:
        return Headline("Water missed", _NOT_KNOWN, "It takes a rating error, and a stage record.")
    if volume and is_unsure:
        note += " Its margin is wider than the figure, so there may be none."
    title = f"Water {'over-reported' if volume < 0 else 'missed'} {when}"
    return Headline(title, rough_volume(volume) if volume else "None", note)


def network_water(volumes: Sequence[float]) -> Headline:
    """Total the water that stations miss in a year, and apart from it what others over-report.

    Water that one station adds does not make up for what another misses.
    """
    title = "Water missed in a year"
    if not volumes:
        return Headline(title, _NOT_KNOWN, "No station has a year of stage record.")
    missed, added = (sum(v for v in volumes if sign * v > 0) for sign in (1, -1))
    stations = f"{len(volumes)} stations" if volumes[1:] else "one station"
    over = f" Over-reported: {rough_volume(added)}." if added else ""
    note = f"That is at the {stations} with a year of record.{over}"
    return Headline(title, rough_volume(missed) if missed else "None", note)
