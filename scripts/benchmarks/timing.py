"""Time a piece of work, and print it beside what it is measured against."""

from __future__ import annotations

import gc
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from headless import ROOT

# The high-water mark is of this process alone; getrusage would count the parent that it came from.
_MEASURED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (int(sys.argv[1]),) * 2)
from rating_core.cli import main
status = main(sys.argv[2:])
print(status, next(line for line in open("/proc/self/status") if "VmHWM" in line).split()[1])
"""


class Run(NamedTuple):
    status: int
    seconds: float
    megabytes: float


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The best of several runs."""
    times = []
    for _ in range(repeats):
        gc.collect()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def by_turns(works: Sequence[Callable[[], object]], repeats: int) -> list[float]:
    """The best of several runs of each. They take turns, for the machine's speed wanders."""
    turns = [[seconds(work) for work in works] for _ in range(repeats)]
    return [min(times) for times in zip(*turns)]


def command(*arguments: object, most_bytes: int = -1, checkout: Path = ROOT) -> Run:
    """Run weir-rating in a process of its own, with so much address space."""
    start = time.perf_counter()
    line = [sys.executable, "-c", _MEASURED, *map(str, (most_bytes, *arguments))]
    done = subprocess.run(line, cwd=checkout, text=True, capture_output=True, check=True)
    status, peak = done.stdout.split()[-2:]
    return Run(int(status), time.perf_counter() - start, int(peak) / 1024)


def report(work: str, found: str, target: str, *, is_met: bool) -> None:
    print(f"| {work} | {found} | {target} | {'yes' if is_met else '**no**'} |", flush=True)


def report_ratio(work: str, ours: float, theirs: float, most: float) -> None:
    found = f"{ours / theirs:.2f} times as long ({ours:.3g} s and {theirs:.3g} s)"
    report(work, found, f"{most:g} times", is_met=ours <= most * theirs)
