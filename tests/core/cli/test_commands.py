"""The weir-rating command, and the reports and files that it writes."""

import csv
import io
import re
import shutil

import pytest
from support.build import TODAY, WORKED, read_csv

import rating_core
from rating_core.cli import main
from rating_core.example.tables import example_tables
from rating_core.outputs.writing import writing_text
from rating_core.readers.network.building import build_network
from rating_core.verdict.status import STATUSES

AWKWARD = ['<b>&"', "=1+1", "../x", "O'Kiep", "w1", "W1", "index", "CON"]


def run(*arguments):
    return main([str(argument) for argument in arguments])


def test_assess_writes_stations_ratings_and_reports(tmp_path):
    assert run("assess", WORKED, "--out", tmp_path, "--as-of", "2026-01-01") == 0
    plate, crump = read_csv(tmp_path / "stations.csv")
    assert " ".join(plate) == (
        "station_id status message drift_pct drift_at ap_m2 pe_m silt_pct "
        "he_pe q_max q_m3s valid_to surveyed used_meth report reason pool_pct due_by "
        "miss_yr drift_err silt_m3 dig_m3"
    )
    assert (plate["status"], crump["status"]) == ("clear_pool", "recalibrate")
    assert float(plate["drift_pct"]) == pytest.approx(100 * (25.83174 / 32.37559 - 1), abs=0.05)
    ratings = [row for row in read_csv(tmp_path / "ratings.csv") if row["station_id"] == "W2"]
    assert [row["stage"] for row in ratings[::40]] == ["0", "0.4", "0.8", "1.2"]
    assert float(ratings[80]["discharge"]) == pytest.approx(11.15813, rel=1e-3)
    page = (tmp_path / plate["report"]).read_text(encoding="utf-8")
    assert page.index("Clear the pool") < page.index("<svg")
    assert re.findall(r'(?:src|href)="(?!#)([^"]*)', page) == ["index.html"]
    index = (tmp_path / "reports" / "index.html").read_text(encoding="utf-8")
    assert index.rindex('href="W1.html"') < index.rindex('href="W2.html"')


def test_only_changed_stations_are_redrawn(tmp_path):
    network = shutil.copytree(WORKED, tmp_path / "network")

    def files():
        run("assess", network, "--out", tmp_path / "out")
        return [(tmp_path / "out" / "reports" / f"W{n}.html").stat().st_ino for n in (1, 2)]

    before = files()
    crests = network / "crests.csv"
    crests.write_text(crests.read_text().replace("W2,3,crump,9", "W2,3,crump,9.001"))
    assert [new == old for new, old in zip(files(), before)] == [True, False]


def test_discharge_keeps_each_reading_and_its_fields(tmp_path, capsys):
    (tmp_path / "r.csv").write_text(
        "station_id,stage,discharge\nW2,0.8,11\nW9,0.8,\nW1,,\nW1,0.601,\n"
    )
    assert run("discharge", WORKED, tmp_path / "r.csv") == 1
    output = capsys.readouterr()
    rows = list(csv.DictReader(io.StringIO(output.out)))
    assert list(rows[0]) == [
        "station_id",
        "stage",
        "input_discharge",
        "discharge",
        "uncertainty_pct",
        "flags",
    ]
    assert float(rows[0]["discharge"]) == pytest.approx(11.15813, rel=1e-3)
    assert [(row["discharge"], row["flags"]) for row in rows[1:3]] == [
        ("", "not_rated"),
        ("", "missing"),
    ]
    assert "bridged" in rows[3]["flags"]
    assert "'W9'" in output.err


def test_record_check_and_export(tmp_path, capsys):
    (tmp_path / "r.csv").write_text("time,stage\n2025-06-01 00:00,0.8\n2025-06-01 01:00,0.8\n")
    assert run("record", WORKED, tmp_path / "r.csv", "--station", "W2", "--out", tmp_path) == 0
    assert float(read_csv(tmp_path / "daily.csv")[0]["missed_m3"]) == pytest.approx(
        3600 * (11.15813 - 9.82547), rel=0.01
    )
    assert "misses" in (tmp_path / "W2.record.html").read_text(encoding="utf-8")
    assert run("export", WORKED, "--out", tmp_path, "--format", "rdb") == 0
    assert sorted(path.name for path in tmp_path.glob("*.rdb")) == ["W1.rdb", "W2.rdb"]
    assert "too shallow" in capsys.readouterr().err
    assert run("check", WORKED) == 0
    assert run("check", WORKED, "--unit", "crests.level=ft") == 1


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["assess", "nowhere", "--out", "unused"], "Cannot open"),
        (["assess", WORKED, "--out", WORKED], "holds the input"),
        (["assess", WORKED, "--out", "unused", "--field", "crests.colour=x"], "no field"),
        (["discharge", WORKED, WORKED / "crests.csv", "--station", "W7"], "no station 'W7'"),
    ],
)
def test_refused_input_exits_2(arguments, words, capsys):
    assert run(*arguments) == 2
    assert words in capsys.readouterr().err


def test_awkward_names_stay_text_and_get_their_own_files(tmp_path):
    (tmp_path / "in").mkdir()
    tables = {
        "stations": [["station_id", "name"], *([name, "<script>"] for name in AWKWARD)],
        "crests": [
            ["station_id", "type", "width", "level", "pool_depth"],
            *([n, "crump", 2, 0, 1] for n in AWKWARD[1:]),
        ],
    }
    for name, rows in tables.items():
        with open(tmp_path / "in" / f"{name}.csv", "w", newline="") as file:
            csv.writer(file).writerows(rows)
    assert run("assess", tmp_path / "in", "--out", tmp_path / "out") == 1
    rows = read_csv(tmp_path / "out" / "stations.csv")
    assert [row["station_id"] for row in rows] == [name.replace("=", "'=") for name in AWKWARD]
    pages = list((tmp_path / "out" / "reports").iterdir())
    assert len({page.name.lower() for page in pages}) == len(AWKWARD) + 1
    assert {tmp_path / "out" / row["report"] for row in rows} < set(pages)
    found = {p.name: re.findall('<script|<b>&"', p.read_text(encoding="utf-8")) for p in pages}
    assert found.pop("index.html") == ["<script"]  # its own, which sorts the table
    assert not any(found.values())


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "kept.csv").write_text("old")
    with pytest.raises(KeyError), writing_text(tmp_path / "kept.csv") as stream:
        stream.write("half")
        raise KeyError
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"kept.csv": "old"}


def test_the_example_shows_every_status_and_every_report_renders(tmp_path):
    network = build_network(example_tables(TODAY))
    assessments = rating_core.assess(network, TODAY)
    assert {assessment.status for assessment in assessments} == set(STATUSES)
    assert all("made up" in entry.name for entry in network.entries)
    assert sum(a.gaugings.count for a in assessments if a.station_id.startswith("LAB")) == 30
    assert any(a.history and rating_core.forecast(a).date for a in assessments)
    rating_core.write_reports(assessments, tmp_path)
    for station_id, words in (
        ("EX14", "unchecked against measurements"),
        ("EX01", "does not depend on the pool"),
    ):
        assert words in (tmp_path / f"{station_id}.html").read_text(encoding="utf-8")
