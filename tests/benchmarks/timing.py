"""Time a piece of work, and print it beside what it is measured against."""

import gc
import time


def seconds(work, repeats=1):
    """The best of several runs."""
    times = []
    for _ in range(repeats):
        gc.collect()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def report(work, found, target, is_met):
    print(f"| {work} | {found} | {target} | {'yes' if is_met else '**no**'} |", flush=True)
