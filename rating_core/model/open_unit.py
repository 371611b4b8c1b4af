"""A column that states no unit, and the question that it may raise."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from .errors import Question, quoted
from .schema.fields import Field, Kind
from .units import FACTORS, FLOW_CHOICES, LENGTH_CHOICES

LENGTHS = "lengths"  # as a key of `Profile.units`: every length that states no unit
CHOICES_OF = {Kind.LENGTH: LENGTH_CHOICES, Kind.FLOW: FLOW_CHOICES}
USUAL_SLIPS = ("ft", "cm", "mm")


@dataclass(frozen=True)
class OpenUnit:
    """A column whose unit nobody has given.

    ``mentions`` are the other units that it could be in, each with the words that suggest it.
    ``setting`` is the key of `Profile.units` that an answer sets.
    """

    item: Field
    header: str
    source: str
    table_name: str
    setting: str
    mentions: Mapping[str, str]

    @property
    def assumption(self) -> str:
        """The message that says which unit was assumed."""
        assumed = "metres were" if self.item.kind is Kind.LENGTH else "m3/s was"
        return f"Column {quoted(self.header)} states no unit, so {assumed} assumed."

    def require_metres(self, suits: Callable[[float], bool] = lambda factor: True) -> None:
        """Raise a `Question` about the unit, if the figures could well be in another than metres.

        ``suits`` tells whether the figures make sense at so many metres to the unit. A unit that is
        mentioned is asked about if it suits, and the `USUAL_SLIPS` are tried if metres do not.

        If no unit suits, the fault is another, and the caller's to name.
        """
        candidates = [unit for unit in self.mentions if suits(FACTORS[unit])]
        if candidates:
            raise self._question(candidates, self.mentions[candidates[0]])
        if suits(1.0):
            return
        candidates = [unit for unit in USUAL_SLIPS if suits(FACTORS[unit])]
        if candidates:
            raise self._question(candidates, "its figures do not suit the station as metres")

    def _question(self, candidates: Sequence[str], why: str) -> Question:
        """Make the question that offers the first few ``candidates``, and metres or m3/s."""
        choices = CHOICES_OF[self.item.kind]
        units = [*candidates[:3], next(iter(choices))]
        target = self.table_name if self.setting == LENGTHS else f"{self.table_name}.{self.setting}"
        return Question(
            f"Column {quoted(self.header)} of {self.source} states no unit, and {why}. "
            "What unit is it in?",
            self.item.name,
            {choices.get(unit, unit): {"units": {self.setting: unit}} for unit in units},
            mend=f"Set the units option {' or '.join(f'{target}={unit}' for unit in units)}.",
        )
