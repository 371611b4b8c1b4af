"""Say what was done to a record's stages, and what is still open."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..model.errors import counted
from ..model.flags import Flag
from ..model.rounding import rough_volume
from ..model.times import minute_text, to_date
from ..model.units import DAY, HOUR
from .checks import Adjustment
from .cleaning import Cleaning
from .screening import Fault

_MOST_NAMED = 3
_LEFT_OUT = {
    Flag.SPIKE: "spike",
    Flag.DROPOUT: "drop-out",
    Flag.STUCK: "stuck spell",
    Flag.EXCLUDED: "excluded period",
}


def _length(seconds: float) -> str:
    if seconds >= 2 * DAY:
        return counted(round(seconds / DAY), "day")
    return counted(max(round(seconds / HOUR), 1), "hour")


def fault_text(fault: Fault) -> str:
    """Describe one finding, with the volume at stake."""
    when, length = minute_text(fault.start), _length(fault.end - fault.start)
    what = {
        Flag.SPIKE: f"A spike of {fault.size:+.3f} m at {when}",
        Flag.DROPOUT: f"A drop-out for {length} from {when}",
        Flag.STUCK: f"The sensor stuck at {fault.size:.3f} m for {length} from {when}",
        Flag.EXCLUDED: f"An exclusion of {length} from {when}",
        Flag.AFTER_STEP: f"A step of {fault.size:+.3f} m at {when}",
    }[fault.kind]
    stake = f", with {rough_volume(fault.volume)} at stake" if fault.volume else ""
    return f"{what}{stake}."


def _kind_text(noun: str, faults: Sequence[Fault]) -> str:
    greatest = max(faults, key=lambda fault: fault.volume)
    when = f"{'the greatest ' if faults[1:] else ''}from {to_date(greatest.start)}"
    volume = rough_volume(sum(fault.volume for fault in faults))
    return f"{counted(len(faults), noun)} ({when}; {volume} at stake)"


def cleaning_sentences(cleaning: Cleaning) -> Iterator[str]:
    """Yield a sentence on each kind of finding, and on the checks."""
    if not cleaning.is_screened:
        yield "The stages are as logged, so the margin covers no fault of the logger."
        return
    out = [
        _kind_text(noun, own) for kind, noun in _LEFT_OUT.items() if (own := cleaning.of_kind(kind))
    ]
    if out:
        yield f"Left out: {', '.join(out)}."
    if low := cleaning.of_kind(Flag.STUCK, is_left_out=False):
        yield f"Flagged, but kept as low flow: {_kind_text(_LEFT_OUT[Flag.STUCK], low)}."
    unsettled = sorted((each.step for each in cleaning.open_steps), key=lambda step: -step.volume)
    yield from map(fault_text, unsettled[:_MOST_NAMED])
    if unsettled:
        more = len(unsettled[_MOST_NAMED:])
        if more:
            yield f"There {'is' if more == 1 else 'are'} {counted(more, 'smaller step')}."
        yield (
            "A step is kept, and widens the margin, until you add a check reading on each side of "
            "it, or an edit that keeps or shifts it."
        )
    if cleaning.shifts:
        yield f"Edits shift {counted(len(cleaning.shifts), 'period')}."
    yield _checks_text(cleaning.adjustment, cleaning)
    yield from filter(None, [doubted_text(cleaning.adjustment.doubted)])


def _checks_text(adjustment: Adjustment, cleaning: Cleaning) -> str:
    if not adjustment.times.size:
        return "With no check reading to go by, the margin does not cover drift of the logger."
    low, high = adjustment.offsets.min(), adjustment.offsets.max()
    by = f"{low:+.3f} m" if low == high else f"{low:+.3f} to {high:+.3f} m"
    effect = f"the stage is corrected by {by}" if low or high else "the logger is true"
    steps = (
        f", which takes out {counted(len(adjustment.steps), 'step')}" if adjustment.steps else ""
    )
    text = f"By {counted(adjustment.times.size, 'check reading')} {effect}{steps}."
    first, last = adjustment.times[[0, -1]]
    unchecked = max(first - cleaning.seconds[0], 0) + max(cleaning.seconds[-1] - last, 0)
    if unchecked > 60 * DAY:
        span = f"{to_date(first)} to {to_date(last)}" if first < last else to_date(first)
        text += f" Outside {span}, the margin does not cover drift."
    return text


def doubted_text(doubted: Sequence[tuple[float, float]]) -> str:
    """Ask about the checks that were not used; "" if there are none."""
    if not doubted:
        return ""
    time, offset = doubted[0]
    more = f", with {len(doubted) - 1} more" if doubted[1:] else ""
    return (
        f"Is the check reading or gauging of {minute_text(time)} right? It is {offset:+.3f} m from "
        "the logger, "
        f"unlike the others, and was not used{more}. Correct it, or keep it by an edit."
    )
