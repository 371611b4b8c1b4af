"""Carry out each command. Each function takes the parsed arguments, and gives the exit status."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, replace

from ..api import check_network, correct_record, read_network
from ..hydraulics.manning import Reach, curve_from_section
from ..importing.surveys.placing import downstream_section
from ..model.errors import ErrorKind, InputError
from ..model.office import Office
from ..model.schema.measurements import SURVEY_FILE
from ..model.schema.ratings import RATING_HISTORY
from ..model.schema.results import STATION_ID, STATION_RESULTS
from ..model.station import Entry
from ..outputs.attributes import station_attributes
from ..outputs.exports.formats import caution_lines, write_export
from ..outputs.exports.prepared import prepare_exports
from ..outputs.field_trip import WORKBOOK_NAME, workbook_sheets, write_gpx, write_workbook
from ..outputs.guard import protecting, require_replaceable
from ..outputs.rating_history import locked_for_issuing
from ..outputs.record_files import write_series
from ..outputs.tables import (
    CALIBRATION_FIELDS,
    RATING_FIELDS,
    TAILWATER_FIELDS,
    calibration_rows,
    calibration_text,
    rating_rows,
)
from ..outputs.writing import together, write_csv, write_rows, writing_text
from ..outputs.written import note_written, place_for
from ..readers.files.geopackage import read_settings
from ..readers.network.building import Network
from ..readers.profiles import ReadOptions, parse_pairs
from ..readers.readings import stream_readings
from ..readers.tables import read_table
from ..records.conversion import ConversionOptions, Converter
from ..records.tailwater import curve_from_readings
from ..verdict.assessment import Assessment, assess_each
from ..verdict.issuing import adopt as adopt_rating
from ..verdict.issuing import recomputed
from ..verdict.status import STATUSES, Thresholds


def _print_to_stderr(lines: Iterable[object]) -> None:
    for line in lines:
        print(line, file=sys.stderr)


def _network_of(given: Namespace) -> Network:
    """Read the network that the arguments name, with their reading options."""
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


def _assessments_of(
    network: Network, given: Namespace, entries: Sequence[Entry] = ()
) -> Iterator[Assessment]:
    """Print the network's problems, and assess ``entries`` or else every station.

    A threshold that is given as a flag outranks the one that the network keeps.
    """
    _print_to_stderr(network.problems)
    kept = read_settings(given.network).get("thresholds", {})
    names = [item.name for item in fields(Thresholds)]
    flags = {name: getattr(given, name) for name in names if getattr(given, name) is not None}
    thresholds = Thresholds(**{**{name: kept[name] for name in names if name in kept}, **flags})
    return assess_each(entries or network.entries, given.as_of, thresholds)


def _conversion(given: Namespace) -> ConversionOptions:
    own = given.station, given.exact, given.stepped, given.details, given.stage_offset
    return ConversionOptions(
        *own, getattr(given, "max_gap", None), getattr(given, "as_logged", False)
    )


def assess(given: Namespace) -> int:
    """Write each station's status, rating and report, and print the count of each status."""
    network, reports, rows = _network_of(given), None, []
    assessments = _assessments_of(network, given)
    if not given.no_reports:
        from ..outputs.reports.folder import ReportFolder

        office = Office.of(read_settings(given.network).get("office"))
        office = replace(office, organisation=given.organisation or office.organisation)
        reports = ReportFolder(given.out / "reports", office=office)
    headers = [field.name for field in (STATION_ID, *STATION_RESULTS)]
    rating_headers = [field.name for field in RATING_FIELDS]
    wanted = given.out / "stations.csv", given.out / "ratings.csv"
    with protecting([given.network, *network.files]):
        require_replaceable(given.out)
        stations_file, ratings_file = files = [place_for(path) for path in wanted]
        with together(given.out) as swap:
            with writing_text(ratings_file, swap) as ratings:
                write_rows(ratings, [rating_headers])
                for assessment in assessments:
                    link = f"reports/{reports.add(assessment).name}" if reports else None
                    rows.append(station_attributes(assessment, link))
                    write_rows(ratings, rating_rows(assessment))
                    _print_to_stderr(assessment.errors)
            write_csv(stations_file, headers, ([row[n] for n in headers] for row in rows), swap)
        note_written(files)
        _print_to_stderr(
            f"{path} is not as Weir Rating wrote it, and was kept. The results are in {file.name}."
            for path, file in zip(wanted, files)
            if file != path
        )
        if reports:
            reports.write_index(assessment.as_of, network.problems)
    counts = Counter(row["status"] for row in rows)
    print(", ".join(f"{counts[status]} {status}" for status in STATUSES if counts[status]))
    return int(counts["error"] > 0)


def template(given: Namespace) -> int:
    """Write a field trip's workbook and GPX file, and print their paths."""
    network = _network_of(given)
    entries = list(map(network.entry, given.station)) if given.station else network.entries
    with protecting([given.network, *network.files]):
        print(write_workbook(workbook_sheets(entries), given.out / WORKBOOK_NAME))
        print(write_gpx(entries, given.out))
    return 0


def discharge(given: Namespace) -> int:
    """Print the discharge for each reading, as CSV."""
    network = _network_of(given)
    converter = Converter(network, _conversion(given))
    write_series(
        sys.stdout, converter, stream_readings(given.readings, network.options_for_files())
    )
    _print_to_stderr([*network.problems, *converter.notes, *converter.errors])
    return int(bool(converter.errors))


def record(given: Namespace) -> int:
    """Correct a stage record, write its files, and print a summary for each station."""
    network, options = _network_of(given), _conversion(given)
    result = correct_record(network, given.readings, options, given.water_year_start, given.out)
    for station_id, corrected in result.records.items():
        print(f"{station_id}: {corrected.summary}")
    told = {corrected.volumes.assumption for corrected in result.records.values()}
    _print_to_stderr(
        [*network.problems, *(n for n in result.notes if n not in told), *result.errors]
    )
    return int(bool(result.errors))


def check(given: Namespace) -> int:
    """Print every problem in the network."""
    problems = check_network(_network_of(given))
    for problem in problems:
        print(f"{'error' if problem.is_error else 'warning'}: {problem}")
    return int(any(problem.is_error for problem in problems))


def export(given: Namespace) -> int:
    """Write the ratings in another program's format, and print the path of each file."""
    network = _network_of(given)
    ratings, errors = prepare_exports(_assessments_of(network, given), given.in_force)
    with protecting(network.files):
        for path in write_export(ratings, given.format, given.out):
            print(path)
    _print_to_stderr(caution_lines(ratings, given.format))
    _print_to_stderr(errors)
    return int(bool(errors))


def calibrate(given: Namespace) -> int:
    """Print a station's rating, calibrated to its gaugings."""
    network = _network_of(given)
    (assessment,) = _assessments_of(network, given, [network.entry(given.station)])
    preview = assessment.with_calibration()
    write_rows(
        sys.stdout, [[field.name for field in CALIBRATION_FIELDS], *calibration_rows(preview)]
    )
    _print_to_stderr([calibration_text(preview)])
    return int(preview.ratings.latest.pool.station.correction is None)


def tailwater(given: Namespace) -> int:
    """Print a station's tailwater curve, from readings or from a section downstream."""
    network = _network_of(given)
    options, station = network.options_for_files(), network.station(given.station)
    if given.readings:
        curve = curve_from_readings(
            network, given.station, stream_readings(given.readings, options)
        )
    elif given.slope is None or given.roughness is None:
        raise InputError("A section needs --slope and --roughness.", ErrorKind.MISSING)
    else:
        reach = Reach(given.slope, given.roughness, given.bank_roughness, given.banks)
        table = read_table(given.section, SURVEY_FILE, options)
        curve = curve_from_section(
            station, downstream_section(table, given.station, options), reach
        )
    rows = ([given.station, *row.values()] for row in curve.as_rows())
    write_rows(sys.stdout, [[each.name for each in TAILWATER_FIELDS], *rows])
    return 0


def adopt(given: Namespace) -> int:
    """Add a station's latest rating to the rating history. The stations table is left as it is."""
    with locked_for_issuing(given.network) as add:
        network = _network_of(given)
        (assessment,) = _assessments_of(network, given, [network.entry(given.station)])
        row = adopt_rating(
            assessment,
            given.despite_pool,
            valid_from=given.valid_from,
            issued_by=given.issued_by,
            note=given.note,
        ).history_row
        path = add(network.tables.get(RATING_HISTORY.name), row)
    print(f"The rating of {given.station} is in force from {row['valid_from']}, in {path}.")
    return 0


def reproduce(given: Namespace) -> int:
    """Compute the issued ratings again, and print whether each comes out the same."""
    network, differs = _network_of(given), False
    for entry in [network.entry(given.station)] if given.station else network.entries:
        if not entry.station:
            continue
        for issued in entry.station.issued:
            try:
                note = recomputed(issued.inputs, issued.rating).note
            except InputError as error:
                note = str(error)
            differs |= bool(note)
            print(
                f"{entry.station_id}, from {issued.valid_from}: {note or 'It comes out the same.'}"
            )
    return int(differs)
