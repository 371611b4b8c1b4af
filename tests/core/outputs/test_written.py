"""Only a file that we wrote, and that is unchanged since, is replaced."""

import os
import shutil
import subprocess
import sys

import pytest
from support.build import DATA, WORKED, read_csv

import rating_core
from rating_core.cli import main
from rating_core.outputs.writing import cannot_write, not_written, write_text


@pytest.fixture(scope="module")
def assessments():
    return rating_core.assess(rating_core.read_network(WORKED))


@pytest.mark.parametrize("form", ["csv", "fews", "swmm", "power_law", "rdb"])
def test_an_export_replaces_its_own_file_and_steps_aside_for_an_edited_one(
    assessments, tmp_path, form
):
    def export():
        return rating_core.export_ratings(assessments, tmp_path, form)[0][0]

    file = export()
    assert export() == file
    edited = file.read_bytes() + b"\nChecked by me"
    file.write_bytes(edited)
    assert export() == export() == file.with_suffix(f".weir_rating{file.suffix}")
    assert file.read_bytes() == edited


def test_a_file_that_only_looks_like_ours_is_kept(tmp_path, capsys):
    own = "station_id,stage,discharge,flags\nMine,0.1,0.2,\n"
    (tmp_path / "ratings.csv").write_text(own)
    assert main(["assess", str(WORKED), "--out", str(tmp_path), "--no-reports"]) == 0
    assert (tmp_path / "ratings.csv").read_text() == own
    assert "ratings.weir_rating.csv" in capsys.readouterr().err


def test_an_edited_record_is_kept_under_earlier(tmp_path):
    readings = {"station_id": ["W2"] * 2, "time": ["2025-01-01", "2025-01-02"], "stage": [1, 1]}
    for note in ("", "Checked by me\n", ""):
        rating_core.correct_record(rating_core.read_network(WORKED), readings, folder=tmp_path)
        with (tmp_path / "daily.csv").open("a") as daily:
            daily.write(note)
    (kept,) = tmp_path.glob("earlier/*/daily.csv")
    assert kept.read_text().endswith("Checked by me\n")


def test_exports_give_their_units_and_swmm_s_level_to_the_millimetre(tmp_path):
    crest = {"station_id": "A", "type": "crump", "width": 2, "level": 1234.567, "pool_depth": 1}
    found = rating_core.assess(rating_core.make_network([{"station_id": "A"}], [crest]))
    (table,), (swmm,) = (rating_core.export_ratings(found, tmp_path, f)[0] for f in ("csv", "swmm"))
    assert list(read_csv(table)[0])[1:3] == ["stage (m)", "discharge (m3/s)"]
    assert "level 1234.5670 m" in swmm.read_text()


def test_two_runs_on_one_folder_keep_both_ratings(tmp_path):
    for trial in range(3):
        folder = shutil.copytree(WORKED, tmp_path / str(trial))
        command = [
            sys.executable,
            "-m",
            "rating_core",
            "adopt",
            folder,
            "--despite-pool",
            "--station",
        ]
        runs = [subprocess.Popen([*command, name], cwd=DATA.parents[1]) for name in ("W1", "W2")]
        assert [each.wait() for each in runs] == [0, 0]
        assert {row["station_id"] for row in read_csv(folder / "rating_history.csv")} == {
            "W1",
            "W2",
        }


def test_a_dead_process_s_lock_and_draft_neither_block_nor_mislead(tmp_path):
    shutil.copytree(WORKED, tmp_path, dirs_exist_ok=True)
    dying = (
        "import os, pathlib, sys; from rating_core.outputs import locks, writing\n"
        "folder = pathlib.Path(sys.argv[1])\n"
        "with locks.folder_lock(folder), writing.writing_text(folder / 'sections.csv') as draft:\n"
        "    draft.write((folder / 'sections.csv').read_text()); draft.flush(); "
        "os.kill(os.getpid(), 9)"
    )
    subprocess.run([sys.executable, "-c", dying, tmp_path], cwd=DATA.parents[1])
    assert len(list(tmp_path.glob(".weir_rating*"))) == 2
    assert main(["adopt", str(tmp_path), "--station", "W2"]) == 0
    assert not rating_core.check_network(rating_core.read_network(tmp_path))


def test_a_file_that_a_sync_client_holds_for_a_moment_is_replaced(tmp_path, monkeypatch):
    refusals, replace = [PermissionError(13, "In use")] * 2, os.replace

    def held(source, target):
        if refusals:
            raise refusals.pop()
        replace(source, target)

    monkeypatch.setattr(os, "replace", held)
    write_text(tmp_path / "a.txt", "new")
    assert (tmp_path / "a.txt").read_text() == "new"


def test_a_full_disk_is_called_so_with_no_sql_and_no_draft():
    sql = OSError("sqlite3_exec(INSERT INTO x) failed: database or disk is full")
    draft = "out/.weir_rating_draft_0a1b/daily.csv"
    for error in (not_written("n.gpkg", sql), cannot_write(draft, OSError(28, "No space"))):
        assert "disk is full" in str(error)
        assert not any(word in str(error) for word in ("INSERT", "draft", "other programs"))
