"""What each command does. Each returns its exit status."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields

from ..api import check_network, read_network
from ..exports.formats import caution_lines, write_export
from ..exports.issued import issue_each
from ..files.geopackage import read_settings
from ..files.guard import protecting, require_ours, require_replaceable
from ..files.writing import header_mark, together, write_csv, write_rows, writing_text
from ..flow_record.conversion import ConversionOptions, Converter
from ..flow_record.record_files import write_correction, write_series
from ..outputs.attributes import STATION_ID, STATION_RESULTS, station_attributes
from ..outputs.tables import RATING_FIELDS, rating_rows
from ..stage_series.readings import stream_readings
from ..stations.model import Entry
from ..stations.network import Network
from ..tables.options import ReadOptions, parse_pairs
from ..verdict.assessment import Assessment, assess_each
from ..verdict.status import STATUSES, Thresholds


def tell(lines: Iterable[object]) -> None:
    for line in lines:
        print(line, file=sys.stderr)


def network_of(given: Namespace) -> Network:
    columns, units = parse_pairs(given.field), parse_pairs(given.unit)
    options = ReadOptions(
        columns,
        units,
        given.date_order,
        given.decimal,
        given.encoding,
        given.join_distance,
        given.profile,
    )
    return read_network(given.network, options)


def assessments_of(
    network: Network, given: Namespace, entries: Sequence[Entry] = ()
) -> Iterator[Assessment]:
    tell(network.problems)
    kept = read_settings(given.network).get("thresholds", {})
    names = [item.name for item in fields(Thresholds)]
    flags = {name: getattr(given, name) for name in names if getattr(given, name) is not None}
    thresholds = Thresholds(**{**{name: kept[name] for name in names if name in kept}, **flags})
    return assess_each(entries or network.entries, given.as_of, thresholds)


def _conversion(given: Namespace) -> ConversionOptions:
    gap = getattr(given, "max_gap", None)
    return ConversionOptions(
        given.station, given.exact, given.stepped, given.details, given.stage_offset, gap
    )


def assess(given: Namespace) -> int:
    network, reports, rows = network_of(given), None, []
    assessments = assessments_of(network, given)
    if not given.no_reports:
        from ..reports.folder import ReportFolder

        reports = ReportFolder(given.out / "reports")
    headers = [field.name for field in (STATION_ID, *STATION_RESULTS)]
    rating_headers = [field.name for field in RATING_FIELDS]
    stations_file, ratings_file = given.out / "stations.csv", given.out / "ratings.csv"
    with protecting([given.network, *network.files]):
        require_replaceable(given.out)
        require_ours(stations_file, header_mark(headers))
        require_ours(ratings_file, header_mark(rating_headers))
        with together(given.out) as swap:
            with writing_text(ratings_file, swap) as ratings:
                write_rows(ratings, [rating_headers])
                for assessment in assessments:
                    link = f"reports/{reports.add(assessment).name}" if reports else None
                    rows.append(station_attributes(assessment, link))
                    write_rows(ratings, rating_rows(assessment))
                    tell(assessment.errors)
            write_csv(stations_file, headers, ([row[n] for n in headers] for row in rows), swap)
        if reports:
            reports.write_index(assessment.as_of, network.problems)
    counts = Counter(row["status"] for row in rows)
    print(", ".join(f"{counts[status]} {status}" for status in STATUSES if counts[status]))
    return int(counts["error"] > 0)


def discharge(given: Namespace) -> int:
    network = network_of(given)
    converter = Converter(network, _conversion(given))
    write_series(
        sys.stdout, converter, stream_readings(given.readings, network.options_for_files())
    )
    tell([*network.problems, *converter.notes, *converter.errors])
    return int(bool(converter.errors))


def record(given: Namespace) -> int:
    from ..reports.station import record_report

    network = network_of(given)
    readings = stream_readings(given.readings, network.options_for_files())
    with protecting([*network.files, given.readings]):
        result = write_correction(
            network, readings, _conversion(given), given.water_year_start, given.out, record_report
        )
    for station_id, corrected in result.records.items():
        print(f"{station_id}: {corrected.summary}")
    told = {corrected.volumes.assumption for corrected in result.records.values()}
    tell([*network.problems, *(n for n in result.notes if n not in told), *result.errors])
    return int(bool(result.errors))


def check(given: Namespace) -> int:
    problems = check_network(network_of(given))
    for problem in problems:
        print(f"{'error' if problem.is_error else 'warning'}: {problem}")
    return int(any(problem.is_error for problem in problems))


def export(given: Namespace) -> int:
    network = network_of(given)
    ratings, errors = issue_each(assessments_of(network, given), given.in_force)
    with protecting(network.files):
        for path in write_export(ratings, given.format, given.out):
            print(path)
    tell(caution_lines(ratings, given.format))
    tell(errors)
    return int(bool(errors))
