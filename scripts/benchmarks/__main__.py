"""make bench: prints the table of help/performance.md. Name functions to run only those."""

import inspect
import platform
import sys
import tempfile
from pathlib import Path

from headless import running_qgis

with running_qgis(), tempfile.TemporaryDirectory() as scratch:
    from benchmarks import (
        against_release,
        core_speed,
        file_speed,
        interaction_speed,
        network_speed,
        record_speed,
    )
    from qgis.core import Qgis

    print(f"QGIS {Qgis.version()}, Python {platform.python_version()}, {platform.machine()}\n")
    print("| Work | Measured | Target | Met |\n|---|---|---|---|")
    for benchmark in (
        core_speed.exact_discharge,
        core_speed.record_through_rating,
        against_release.whole_jobs,
        network_speed.national_network,
        file_speed.record_from_file_to_files,
        file_speed.readings_of_many_stations,
        file_speed.largest_table,
        record_speed.kept_records,
        record_speed.panning_thirty_years,
        interaction_speed.reports,
        interaction_speed.desktop,
    ):
        if benchmark.__name__ in sys.argv[1:] or not sys.argv[1:]:
            benchmark(*[Path(scratch) for _ in inspect.signature(benchmark).parameters])
