"""A column that may hold the truer figure is not passed over in silence."""

import pytest
from support.build import TODAY

import rating_core
from rating_core import InputError, ReadOptions
from rating_core.schema import SPECS
from rating_core.schema.measurements import READINGS
from rating_core.schema.surveys import SURVEY_FILE
from rating_core.tables import parse_table, read_table


def overlooked(folder, name, text):
    spec = {**SPECS, "readings": READINGS, "survey": SURVEY_FILE}[name]
    (folder / "t.csv").write_text(text)
    table = read_table(folder / "t.csv", spec, ReadOptions())
    return " ".join(parse_table(table, spec, ReadOptions()).overlooked)


@pytest.mark.parametrize(
    ("name", "text", "header"),
    [
        ("readings", "Level,Level corrected (m)\n1.5,0.5", "Level corrected (m)"),
        ("readings", "Stage,Correction (m)\n0.5,-0.05", "Correction (m)"),
        ("gaugings", "Stage,Discharge,Measured (m3/s)\n0.5,2.7,3.1", "Measured (m3/s)"),
        ("gaugings", "Start,End,Stage,Flow\n1991-01-01,1991-01-02,0.5,2.7", "Start"),
        ("agency_ratings", "Stage,Flow,Valid to\n0.5,2.7,2005-01-01", "Valid to"),
        ("sections", "Date,Chainage,Level,Silt depth\n2025-01-01,0,99,0.4", "Silt depth"),
        ("survey", "Tape,Rod,HI\n0,1.2,101.5\n4,2.2,100.9", "HI"),
    ],
)
def test_it_is_named(tmp_path, name, text, header):
    assert f"'{header}' of t.csv was not used" in overlooked(tmp_path, name, text)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("readings", "Level,Compensated conductivity\n0.5,310"),
        ("readings", "Stage,Correction\n0.5,0"),
        ("gaugings", "Date,Stage,Flow,Measured by,Entered\n1991-01-01,0.5,2.7,7,1991-02-01"),
        ("agency_ratings", "Stage,Flow,Valid to\n0.5,2.7,2005-01-01\n0.5,2.9,"),
        ("sections", "Date,Chainage,Level,Sediment type\n2025-01-01,0,99,sand"),
        ("sections", "Date,Chainage,Level,Sediment\n2025-01-01,0,99,2 cobbles"),
        ("sections", "Date,Chainage,Level,Silt D50 (mm)\n2025-01-01,0,99,0.2"),
        ("survey", "Tape,Rod,HI\n0,1.2,101.5\n4,2.2,"),
        ("survey", "Tape,Rod,HI,Level\n0,1.2,101.5,100.3\n4,2.2,100.9,98.7"),
    ],
)
def test_one_that_does_not_matter_is_not(tmp_path, name, text):
    assert not overlooked(tmp_path, name, text)


@pytest.mark.parametrize("step", ["0.0", ""])
def test_a_printed_rating_is_refused_for_its_shape(tmp_path, step):
    header = ",".join(f"{step}{digit}" for digit in range(10))
    rows = "".join(f"0.{row}," + ",".join(["1.5"] * 10) + "\n" for row in range(4))
    with pytest.raises(InputError, match="a column for each last digit"):
        overlooked(tmp_path, "agency_ratings", f"Stage,{header}\n{rows}")


def verdicts(folder, silt_header="silt", silt=("", ""), gaugings=""):
    """Of two made-up stations that are alike but for these columns. B's rows follow 300 of A's."""
    ids = "AB"
    floor = [(step / 75, -1) for step in range(301)]
    sections = [
        f"{name},2025-06-01,{x},{z},{depth}"
        for name, depth in zip(ids, silt)
        for x, z in [(0, 3), *floor, (4, 3)]
    ]
    files = {
        "stations": ["station_id", *ids],
        "crests": ["station_id,type,width,level,pool_depth", *(f"{n},crump,4,0,1" for n in ids)],
        "sections": [f"station_id,survey_date,chainage,elevation,{silt_header}", *sections],
        **({"gaugings": [gaugings]} if gaugings else {}),
    }
    for name, lines in files.items():
        (folder / f"{name}.csv").write_text("\n".join(lines))
    return list(rating_core.assess(rating_core.read_network(folder), TODAY))


@pytest.mark.parametrize("none", ["", "0", "0.00", "n/a"])
@pytest.mark.parametrize("header", ["Silt depth", "sediment_m", "Top of mud"])
def test_silt_that_was_not_used_earns_its_own_station_no_green(tmp_path, header, none):
    clean, silted = verdicts(tmp_path, header, (none, "0.6"))
    assert (clean.status, silted.reason) == ("ok", "check_data")
    assert f"'{header}' of sections.csv was not used" in str(silted.findings[0])
    assert "add 'checked' to" in str(silted.findings[0])
    assert verdicts(tmp_path, f"{header} checked", (none, "0.6"))[1].status == "ok"


@pytest.mark.parametrize("header", ["Measured (m3/s)", "Correction (m)"])
def test_nor_do_gaugings_whose_truer_figure_was_not_used(tmp_path, header):
    # The flow is a Crump's, 1.98 b H^1.5, with H = 0.3 m and 3 mm of velocity head.
    rows = "station_id,time,stage,discharge,{}\nB,2025-06-02,0.3,1.32,0.9"
    ungauged, gauged = verdicts(tmp_path, gaugings=rows.format(header))
    assert (ungauged.status, gauged.reason) == ("ok", "check_data")
    checked = verdicts(tmp_path, gaugings=rows.format(f"{header} checked"))[1]
    assert (checked.status, checked.station.gaugings.stage.size) == ("ok", 1)


@pytest.mark.parametrize(("ending", "reason"), [("", "check_data"), (" (applied)", None)])
def test_nor_do_gaugings_under_a_note_that_corrects_them(tmp_path, ending, reason):
    rows = (
        f"Add 0.02 m to the stages{ending}\nstation_id,time,stage,discharge\nB,2025-06-02,0.3,1.32"
    )
    ungauged, gauged = verdicts(tmp_path, gaugings=rows)
    assert (ungauged.status, gauged.reason) == ("ok", reason or ungauged.reason)


@pytest.mark.parametrize(
    ("header", "marks"), [("Exclude", ("N", "Y")), ("Quality", ("Good", "Rejected"))]
)
def test_nor_does_a_bed_whose_points_are_marked_as_no_good(tmp_path, header, marks):
    clean, marked = verdicts(tmp_path, header, marks)
    assert (clean.status, marked.reason) == ("ok", "check_data")
    assert "the first in line 305 of sections.csv" in str(marked.findings[0])
