"""An output never replaces an input or a stranger's file, and is whole or not there."""

import codecs
import json
import os
import resource
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support.build import WORKED, read_csv
from support.errors import refused
from support.installing import ROOT

import rating_core
from rating_core.cli import main
from rating_core.outputs import swap
from rating_core.outputs.guard import protecting, require_replaceable


def run(*arguments):
    return main([str(argument) for argument in arguments])


def snapshot(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def readings(path, year=2024, days=3, header="time,stage"):
    rows = [
        f"{year}-01-{day + 1:02d} {hour:02d}:00,0.5" for day in range(days) for hour in range(24)
    ]
    path.write_text("\n".join([header, *rows]), encoding="utf-8")
    return path


def record(file, out, station="W2"):
    return run("record", WORKED, file, "--station", station, "--out", out)


@pytest.mark.parametrize("name", ["series.csv", "daily.csv", "annual.csv"])
def test_a_record_is_not_replaced_by_its_own_results(name, tmp_path, capsys):
    file = readings(tmp_path / name)
    before = snapshot(tmp_path)
    assert record(file, tmp_path) == 2
    assert "holds the input" in capsys.readouterr().err
    with refused("protected", "input"):
        chosen = rating_core.ConversionOptions("W2")
        rating_core.correct_record(rating_core.read_network(WORKED), file, chosen, folder=tmp_path)
    assert snapshot(tmp_path) == before


def test_a_sidecar_a_link_and_an_open_layer_are_guarded(tmp_path):
    for name in ("crests.dbf", "stations.csv", "shown.gpkg"):
        (tmp_path / name).touch()
    (tmp_path / "soft.csv").symlink_to(tmp_path / "stations.csv")
    os.link(tmp_path / "stations.csv", tmp_path / "hard.csv")
    with protecting(
        [tmp_path / "crests.dbf", tmp_path / "stations.csv"], [tmp_path / "shown.gpkg"]
    ):
        require_replaceable(tmp_path / "crests.csv")
        for name in ("crests.shp", "soft.csv", "hard.csv", "x/../stations.csv", "shown.gpkg"):
            with refused("protected", "open" if name == "shown.gpkg" else "input"):
                require_replaceable(tmp_path / name)
    require_replaceable(tmp_path / "crests.shp")


def test_an_export_does_not_replace_a_table_of_its_network(tmp_path):
    (file,), _ = rating_core.export_ratings(
        rating_core.assess(rating_core.read_network(WORKED)), tmp_path
    )
    tables = (WORKED / f"{name}.csv" for name in ("stations", "crests", "sections"))
    network = rating_core.make_network(*tables, agency_ratings=file)
    with refused("protected", "ratings.csv", "input"):
        rating_core.export_ratings(rating_core.assess(network), tmp_path)


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("stations.csv", ["assess", WORKED]),
        ("ratings.csv", ["export", WORKED]),
        ("W1.rdb", ["export", WORKED, "--format", "rdb"]),
    ],
)
def test_a_file_of_the_user_s_own_is_not_replaced(name, command, tmp_path, capsys):
    assert (run(*command, "--out", tmp_path), run(*command, "--out", tmp_path)) == (0, 0)
    (tmp_path / name).write_text("station_id,stage,discharge\nW1,1,2\n")
    assert run(*command, "--out", tmp_path) == 0
    assert ".weir_rating." in "".join(capsys.readouterr())
    assert (tmp_path / name).read_text() == "station_id,stage,discharge\nW1,1,2\n"


def test_reports_step_aside_for_the_user_s_own_pages(tmp_path):
    for name in ("index.html", "W1.html"):
        (tmp_path / name).write_text("<p>Mine</p>")
    for _ in range(2):
        index = rating_core.write_reports(
            rating_core.assess(rating_core.read_network(WORKED)), tmp_path
        )
    assert {(tmp_path / n).read_text() for n in ("index.html", "W1.html")} == {"<p>Mine</p>"}
    assert 'href="W1.weir_rating.html"' in index.read_text(encoding="utf-8")
    assert f'href="{index.name}"' in (tmp_path / "W2.html").read_text(encoding="utf-8")
    assert len(list(tmp_path.iterdir())) == 5


@pytest.mark.parametrize(("year", "station"), [(2025, "W2"), (2024, "W1")])
def test_a_second_record_keeps_the_first_one_s_results(year, station, tmp_path, capsys):
    out = tmp_path / "out"
    record(readings(tmp_path / "a.csv", days=2), out)
    record(readings(tmp_path / "a.csv"), out)  # The same record, grown.
    first = {name: text for name, text in snapshot(out).items() if name.suffix}
    assert len(first) == 7
    record(readings(tmp_path / "b.csv", year), out, station)
    assert "earlier" in capsys.readouterr().err
    assert (out / "earlier" / "W2 2024-01-01 to 2024-01-03" / "daily.csv").exists()
    assert set(first.values()) <= set(snapshot(out).values())
    newest = read_csv(out / "daily.csv")[0]
    assert (newest["station_id"], newest["date"][:4]) == (station, str(year))


def test_csv_is_marked_for_excel_where_it_needs_it_and_headers_stay_text(tmp_path):
    file = readings(tmp_path / "a.csv", header="time,stage,=cmd|é")
    assert record(file, tmp_path / "out") == 0
    assert (tmp_path / "out" / "series.csv").read_bytes().startswith(codecs.BOM_UTF8)
    assert "'=cmd|é" in read_csv(tmp_path / "out" / "series.csv")[0]
    assert (tmp_path / "out" / "daily.csv").read_bytes().startswith(b"station_id,")


def limited(arguments, limit, most, **streams):
    return subprocess.run(
        [sys.executable, "-B", "-m", "rating_core", *map(str, arguments)],
        cwd=ROOT,
        preexec_fn=lambda: resource.setrlimit(limit, (most, most)),
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1", "PYTHONUNBUFFERED": "1"},
        stderr=subprocess.PIPE,
        text=True,
        **streams,
    )


@pytest.mark.parametrize("room", [500, 9000])
def test_a_full_disk_exits_2_and_leaves_every_result_as_it_was(room, tmp_path):
    out = tmp_path / "out"
    record(readings(tmp_path / "a.csv", days=2), out)
    before, file = snapshot(out), readings(tmp_path / "a.csv")
    done = limited(
        ["record", WORKED, file, "--station", "W2", "--out", out], resource.RLIMIT_FSIZE, room
    )
    assert (done.returncode, "disk is full" in done.stderr) == (2, True)
    assert "Traceback" not in done.stderr
    assert snapshot(out) == before


def test_a_full_disk_under_standard_output_exits_2(tmp_path):
    arguments = ["discharge", WORKED, readings(tmp_path / "a.csv"), "--station", "W2"]
    with (tmp_path / "out.csv").open("w") as stream:
        done = limited(arguments, resource.RLIMIT_FSIZE, 100, stdout=stream)
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert "disk is full" in done.stderr


def test_too_little_memory_exits_2(tmp_path):
    network = shutil.copytree(WORKED, tmp_path / "network")
    with (network / "sections.csv").open("a") as stream:
        stream.writelines(f"W1,2015-06-01,{x},99\n" for x in range(2_000_000))
    done = limited(["assess", network, "--out", tmp_path / "out"], resource.RLIMIT_DATA, 2**28)
    assert (done.returncode, "too little memory" in done.stderr) == (2, True)
    assert "Traceback" not in done.stderr


def cut_short_swap(folder, monkeypatch):
    """Of a.txt and b.txt from "old" to "new", as a crash between the two leaves it."""
    both, replace = swap.Swap(), os.replace
    for name in ("a.txt", "b.txt"):
        (folder / name).write_text("old")
        both.draft(folder / name).write_text("new")
    both.promise()
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(os, "replace", lambda a, b: replace(a, b) if b.name == "a.txt" else 1 / 0)
        both.finish()


def test_a_swap_cut_short_is_finished_wherever_its_folder_has_gone(tmp_path, monkeypatch):
    (tmp_path / "here").mkdir()
    cut_short_swap(tmp_path / "here", monkeypatch)
    moved = (tmp_path / "here").rename(tmp_path / "there")
    assert swap.finish_swaps(moved)
    assert snapshot(moved) == {Path("a.txt"): b"new", Path("b.txt"): b"new"}


def test_a_swap_cut_short_yields_to_a_later_save(tmp_path, monkeypatch):
    cut_short_swap(tmp_path, monkeypatch)
    (tmp_path / "b.txt").write_text("typed since")
    swap.finish_swaps(tmp_path)
    assert (tmp_path / "b.txt").read_text() == "typed since"


def test_a_plan_cannot_reach_out_of_its_folder(tmp_path):
    (tmp_path / "kept.txt").write_text("kept")
    workshop = tmp_path / "sent" / swap.draft_name()
    workshop.mkdir(parents=True)
    move = ["../kept.txt", True, swap.stamp_of(tmp_path / "kept.txt")]
    (workshop / ".plan").write_text(json.dumps({"condition": None, "moves": [move]}))
    swap.finish_swaps(workshop.parent)
    assert (tmp_path / "kept.txt").exists()
