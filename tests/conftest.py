"""What every run of the tests has in common: its date, and how it shares the machine."""

import os
import time

import pytest

SPARE_HOURS = 2
MOST_WORKERS = 8  # Each starts a QGIS and a database server.


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than the cores, as the desktop's tests spend part of their time waiting."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores + 1, MOST_WORKERS)


def pytest_configure():
    # The cores are all in use, so numpy's own threads would only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The tests and the plugin each ask the clock for today's date, so a run keeps within one day.
    now = time.localtime()
    if now.tm_hour >= 24 - SPARE_HOURS and hasattr(time, "tzset"):
        # The same date in a zone further west. POSIX counts hours west of Greenwich.
        os.environ["TZ"] = f"WEST{SPARE_HOURS - now.tm_gmtoff // 3600:+d}"
        time.tzset()
