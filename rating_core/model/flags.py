"""Cautions attached to a discharge, held as bits so that arrays of them stay small."""

from __future__ import annotations

import enum
from typing import Any

import numpy as np

from .arrays import Array

FLAG_TYPE = np.uint32


class Flag(enum.IntFlag):
    """A caution on a discharge. The names, in lower case, are what files and attributes hold."""

    BELOW_CREST = enum.auto()
    LOW_HEAD = enum.auto()
    OUT_OF_RANGE = enum.auto()
    SHALLOW_POOL = enum.auto()
    HIGH_FROUDE = enum.auto()
    NO_CONTROL = enum.auto()
    SECTION_SHORT = enum.auto()
    BRIDGED = enum.auto()
    WALL_LOSSES = enum.auto()
    SUBMERGED = enum.auto()
    DROWNED = enum.auto()
    NO_TAILWATER = enum.auto()
    ABOVE_RATING = enum.auto()
    OUTSIDE_SURVEYS = enum.auto()
    MISSING = enum.auto()
    AFTER_GAP = enum.auto()
    DUPLICATE_TIME = enum.auto()
    NOT_RATED = enum.auto()
    AFTER_CLEARING = enum.auto()
    UNTESTED = enum.auto()
    ABOVE_STRUCTURE = enum.auto()
    TAILWATER_BED_ASSUMED = enum.auto()
    OTHER_SERIES = enum.auto()
    ESTIMATED = enum.auto()
    SUSPECT = enum.auto()
    SPIKE = enum.auto()
    STUCK = enum.auto()
    DROPOUT = enum.auto()
    AFTER_STEP = enum.auto()
    EXCLUDED = enum.auto()
    ADJUSTED = enum.auto()
    FILLED = enum.auto()  # The last that `FLAG_TYPE` has room for.


NO_FLAG = Flag(0)
TOO_SHALLOW = Flag.OUT_OF_RANGE | Flag.SHALLOW_POOL
POOL_FAILS = Flag.SHALLOW_POOL | Flag.NO_CONTROL

MEANINGS = {
    Flag.BELOW_CREST: "The water is at or below the lowest crest, so nothing flows.",
    Flag.LOW_HEAD: "The head on a flowing crest is below its formula's least.",
    Flag.OUT_OF_RANGE: "A limit of the formula is passed; the value is an extrapolation.",
    Flag.SHALLOW_POOL: "The limit passed is one that a deeper pool would meet.",
    Flag.HIGH_FROUDE: "The approach flow is fast: Froude number over 0.4 at a plate, else 0.5.",
    Flag.NO_CONTROL: "The pool is so shallow that the weir does not control the level. No value.",
    Flag.SECTION_SHORT: "The survey ends under water, and was closed with a vertical wall.",
    Flag.BRIDGED: "The formula steps here, and the rating crosses the step on a straight line.",
    Flag.WALL_LOSSES: "Losses at the dividing walls may make this value up to 20 % low.",
    Flag.SUBMERGED: "The tailwater reduces the flow, and the value allows for it.",
    Flag.DROWNED: (
        "The tailwater is too high for any published correction. No value, unless it is estimated."
    ),
    Flag.NO_TAILWATER: (
        "The downstream level is blank, unlike its neighbours'; free flow is assumed."
    ),
    Flag.ABOVE_RATING: "The stage is above the top of the rating.",
    Flag.OUTSIDE_SURVEYS: "The reading is before the first survey or after the last.",
    Flag.MISSING: "The reading has no usable stage or time, or its quality is bad. No value.",
    Flag.AFTER_GAP: "The reading follows a gap in the record, which volumes leave out.",
    Flag.DUPLICATE_TIME: (
        "Another reading has the same time. In a volume, one counts if they agree, and none if not."
    ),
    Flag.NOT_RATED: "The station is unknown or in error; the messages say why. No value.",
    Flag.AFTER_CLEARING: "The pool was dug, and not yet surveyed again. Its bed is assumed.",
    Flag.UNTESTED: "The weir is unlike any that its method was tested on. Trust gaugings instead.",
    Flag.ABOVE_STRUCTURE: "The water is over the banks. What passes beside the weir is estimated.",
    Flag.TAILWATER_BED_ASSUMED: "The bed downstream was assumed, and this result depends on it.",
    Flag.OTHER_SERIES: "The row is of another channel or quantity, and is no gap. No value.",
    Flag.ESTIMATED: "No published method covers this flood. The value is a rough estimate.",
    Flag.SUSPECT: "The file marks the reading as suspect. It is rated.",
    Flag.SPIKE: "The stage jumped, and came straight back. The reading is left out.",
    Flag.STUCK: "The sensor held one value. The reading is left out if that is above the median.",
    Flag.DROPOUT: "The stage dropped below the crest, and later leapt back. It is left out.",
    Flag.AFTER_STEP: "The stage jumped and stayed, as at a gate or a knocked sensor. It is kept.",
    Flag.EXCLUDED: "An edit of the record leaves the reading out.",
    Flag.ADJUSTED: "The stage was corrected by check readings, or shifted by an edit.",
    Flag.FILLED: "The stage is filled in across a short gap, or the reading ends such a gap.",
}
LABELS = {
    Flag.BELOW_CREST: "Below the crest",
    Flag.LOW_HEAD: "Low head",
    Flag.OUT_OF_RANGE: "Past the formula's limits",
    Flag.SHALLOW_POOL: "Shallow pool",
    Flag.HIGH_FROUDE: "Fast approach",
    Flag.NO_CONTROL: "No control",
    Flag.SECTION_SHORT: "Survey too short",
    Flag.BRIDGED: "Step in the formula",
    Flag.WALL_LOSSES: "Losses at the walls",
    Flag.SUBMERGED: "Submerged",
    Flag.DROWNED: "Drowned",
    Flag.NO_TAILWATER: "No downstream level",
    Flag.ABOVE_RATING: "Above the rating",
    Flag.OUTSIDE_SURVEYS: "Outside the surveys",
    Flag.MISSING: "Missing",
    Flag.AFTER_GAP: "After a gap",
    Flag.DUPLICATE_TIME: "Repeated time",
    Flag.NOT_RATED: "Not rated",
    Flag.AFTER_CLEARING: "After a clearing",
    Flag.UNTESTED: "Untested kind of weir",
    Flag.ABOVE_STRUCTURE: "Over the banks",
    Flag.TAILWATER_BED_ASSUMED: "Downstream bed assumed",
    Flag.OTHER_SERIES: "Another series",
    Flag.ESTIMATED: "Estimate",
    Flag.SUSPECT: "Suspect",
    Flag.SPIKE: "Spike",
    Flag.STUCK: "Stuck sensor",
    Flag.DROPOUT: "Drop-out",
    Flag.AFTER_STEP: "After a step",
    Flag.EXCLUDED: "Excluded",
    Flag.ADJUSTED: "Adjusted",
    Flag.FILLED: "Filled",
}


def no_flags(size: int) -> Array:
    """Make the flags of ``size`` readings, with none set."""
    return np.zeros(size, dtype=FLAG_TYPE)


def raise_flag(flags: Array, flag: Flag, where: Any) -> None:
    """Set ``flag`` in place wherever ``where`` is true."""
    if np.count_nonzero(where) if isinstance(where, np.ndarray) else where:
        flags |= where * FLAG_TYPE(flag.value)


def has_flag(flags: Array, flag: Flag) -> Array:
    """Mark the readings that have ``flag``, or any part of it if it is several."""
    return (flags & FLAG_TYPE(flag.value)) != 0


def flag_text(bits: int) -> str:
    """The names of some flags.

    Parameters
    ----------
    bits : int
        As from `Rating.flags`.

    Returns
    -------
    str

    Examples
    --------
    >>> flag_text(Flag.LOW_HEAD | Flag.BRIDGED)
    'low_head;bridged'
    """
    return ";".join(str(flag.name).lower() for flag in MEANINGS if int(bits) & flag)


def flag_labels(bits: int) -> list[str]:
    """List the flags in ``bits``, as the panel and the reports name them."""
    return [label for flag, label in LABELS.items() if int(bits) & flag]


def flag_texts(flags: Array) -> list[str]:
    """Give the `flag_text` of each reading."""
    codes = flags.tolist()
    texts = {code: flag_text(code) for code in set(codes)}
    return [texts[code] for code in codes]
