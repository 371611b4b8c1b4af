"""A whole network at once: every verdict, or every problem."""

from __future__ import annotations

import datetime as dt
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice, takewhile
from typing import Any

from ..discharge.trials import solve_together
from ..pool.checks import checked_surveys
from ..pool.pool import measure_together
from ..problems.errors import Problem, StationError
from ..stations.model import Entry, Network
from .assessment import Assessment, assess_entry
from .compliance import structure_compliance
from .status import Thresholds

_AT_ONCE = 32  # stations: more would save little
_GATHERING = 0.4  # s, after which the rest go singly, for progress and cancelling wait meanwhile


def assess_each(
    entries: Iterable[Entry], as_of: dt.date | None = None, thresholds: Thresholds | None = None
) -> Iterator[Assessment]:
    """A few at a time, so that a large network's ratings need not be held together."""
    as_of, thresholds = as_of or dt.date.today(), thresholds or Thresholds()
    waiting = iter(entries)
    while batch := _solved_together(waiting, as_of, thresholds):
        while batch:
            entry, assessment = batch.popleft()
            try:
                assessment = assessment or assess_entry(entry, as_of, thresholds)
                _ = assessment.status, assessment.findings
            except MemoryError:
                raise
            except Exception as error:  # One station must never stop the rest, whatever the cause.
                assessment = Assessment(entry, as_of, thresholds, None, _failed(entry, error))
            yield assessment


def _solved_together(
    waiting: Iterator[Entry], as_of: dt.date, thresholds: Thresholds
) -> deque[tuple[Entry, Assessment | None]]:
    """The next few. Whatever fails here is done again alone, and told under its own station."""
    batch: deque[tuple[Entry, Assessment | None]] = deque()
    deadline = time.monotonic() + _GATHERING
    for entry in islice(waiting, _AT_ONCE):
        assessment = None
        with suppress(Exception):
            assessment = assess_entry(entry, as_of, thresholds)
        batch.append((entry, assessment))
        if time.monotonic() > deadline:
            break
    sound = [each for _, each in batch if each and each.history and not each.cleared_on]
    with suppress(Exception):
        _bring_forward(sound, deadline)
    return batch


def _bring_forward(batch: list[Assessment], deadline: float) -> None:
    """Each step of the verdict at every station, before the next. Any may be left out.

    Even a step that solves nothing together is quicker so: its code stays in the processor's cache.
    """

    def at_each(step: Callable[[Assessment], Any]) -> list[Any]:
        found = []
        for assessment in takewhile(lambda _: time.monotonic() < deadline, batch):
            with suppress(Exception):
                found.append(step(assessment))
        return found

    measure_together(pool for each in batch for pool in each.ratings.pools)
    at_each(lambda each: each.evidence.steady)
    sketches = at_each(lambda each: [rating.trial for rating in each.evidence.ratings])
    solve_together(filter(None, chain.from_iterable(sketches)))
    at_each(lambda each: [rating.sketch for rating in each.evidence.ratings])
    at_each(lambda each: each.evidence.is_shallow)
    at_each(lambda each: each.evidence.outcome)
    solve_together(chain.from_iterable(at_each(lambda each: each.trials)))
    at_each(lambda each: each.outcome)
    at_each(lambda each: each.findings)


def _failed(entry: Entry, error: Exception) -> tuple[Problem, ...]:
    text = f"it could not be computed ({error!r}). Check its data, and report this fault."
    return Problem(entry.station_id, "", "", text), *entry.problems


def check_network(network: Network) -> list[Problem]:
    """Every error and warning, station by station.

    Parameters
    ----------
    network : Network

    Returns
    -------
    list of Problem
        Each has its ``station_id``, ``table``, ``field``, ``text`` and ``is_error``.
    """
    return [*(p for entry in network.entries for p in entry_problems(entry)), *network.problems]


def entry_problems(entry: Entry) -> list[Problem]:
    """Errors first. Limits that depend on the stage are in the station's report instead."""
    problems = list(entry.problems)
    if entry.station is not None:
        try:
            problems += checked_surveys(entry.station)[1]
        except StationError as error:
            problems += error.problems
        if entry.station.has_bays:
            problems += [
                Problem(
                    entry.station_id,
                    "crests",
                    "",
                    f"ISO 14139 asks for {c.limit}: found {c.where}.",
                    False,
                )
                for c in structure_compliance(entry.station)
                if c.outcome == "not met"
            ]
    return sorted(problems, key=lambda problem: not problem.is_error)
