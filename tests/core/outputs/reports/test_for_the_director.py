"""The headline figures, the names of the files, and the network's report."""

import datetime as dt
import re

import numpy as np
import pytest
from support import by_hand
from support.build import PLATE, TODAY, assessed, box

import rating_core
from rating_core.model.office import Office
from rating_core.outputs.reports.certificates import certificate
from rating_core.outputs.reports.station import station_report

SILTED = {"2018-06-01": box(4, 1), "2025-06-01": box(4, 0.5)}
DAYS = np.arange("2024-01-01", "2025-01-01", dtype="M8[D]").astype(str)
A_YEAR = {"readings": [{"time": str(day), "stage": 0.5} for day in DAYS]}


def words_of(page):
    return re.sub(r"(?s)<(style|svg|script).*?</\1>|<[^>]*>", " ", page)


def test_a_report_opens_with_one_figure_of_error_and_one_of_water():
    page = station_report(assessed(PLATE, SILTED, tables=A_YEAR, max_stage=0.8))
    error = 100 * (1 - by_hand.rehbock(4, 0.8, 1) / by_hand.rehbock(4, 0.8, 0.5))
    head = page.partition("<details>")[0]
    assert re.findall(r"\d+\.\d\xa0%", words_of(head)) == [f"{error:.1f}\xa0%"]
    assert len(re.findall(r"million\xa0m³", words_of(head))) == 1
    assert head.count("<svg") == 2  # the section and the curves
    assert not re.search(r"\d (m|%|m³|million)(?!\w)| ± \d", words_of(page))


def test_a_margin_wider_than_its_figure_is_told_in_words():
    slight = assessed(PLATE, {**SILTED, "2025-06-01": box(4, 0.98)}, max_stage=0.8)
    assert "wider than the figure" in station_report(slight).partition("<details>")[0]
    clear = assessed(PLATE, SILTED, max_stage=0.8)
    assert "wider than the figure" not in station_report(clear).partition("<details>")[0]


def reports(folder, ids, works=None, as_of=TODAY):
    stations = [{"station_id": s, "longitude": 28 + n, "latitude": -26} for n, s in enumerate(ids)]
    built = rating_core.make_network(
        stations, [{"station_id": s, **PLATE[0]} for s in ids], works=works
    )
    index = rating_core.write_reports(rating_core.assess(built, as_of), folder, None, "A & B <Ltd>")
    return index.read_text(encoding="utf-8")


def test_a_report_is_named_for_its_station_with_a_hash_only_if_two_would_collide(tmp_path):
    reports(tmp_path, ["Mill weir", "Dôme", "a/b", "A B", "index"])
    names = sorted(re.sub("~.*", "~", path.stem) for path in tmp_path.glob("*.html"))
    assert names == ["A_B~", "Dôme", "Mill_weir", "a_b~", "index", "index~"]


def test_the_network_s_report_has_its_map_and_its_total_and_fetches_nothing(tmp_path):
    works = [
        {"station_id": "A", "year": 2026, "action": "survey", "cost": 1200},
        {"station_id": "B", "year": 2026, "action": "clear", "cost": 7000},
        {"station_id": "B", "year": 2026, "action": "gauge"},
        {"station_id": "B", "year": 2020, "action": "clear", "cost": 50, "state": "done"},
    ]
    page = reports(tmp_path, ["A", "B"], works)
    assert all(text in page for text in ("A &amp; B &lt;Ltd&gt;", ">8,200<", "1 with no cost"))
    assert not re.search("https?:|src=", page)
    west, east = map(float, re.findall(r'class="marker" x="([\d.]+)"', page)[::-1])
    dots, km = re.search(r'h([\d.]+)" stroke.*?>(\d+)\xa0km', page).groups()
    assert (east - west) / float(dots) * float(km) == pytest.approx(100.1, rel=0.01)  # a degree


def test_a_report_that_is_not_drawn_again_still_gets_the_new_date(tmp_path):
    for day in (TODAY, TODAY + dt.timedelta(3)):
        rating_core.write_reports([assessed(PLATE, {"2025-06-01": box(4, 1)}, day)], tmp_path)
    assert "<time>2026-01-04</time>" in (tmp_path / "S.html").read_text(encoding="utf-8")


def test_a_certificate_has_its_number_the_rating_that_it_replaces_and_a_curve():
    first = rating_core.adopt(assessed(PLATE, SILTED, max_stage=0.8)).history_row
    later, day = {**SILTED, "2026-05-01": box(4, 0.45)}, dt.date(2026, 6, 1)
    rows = [first]
    second = assessed(PLATE, later, day, tables={"rating_history": rows}, max_stage=0.8)
    rows.append(rating_core.adopt(second).history_row)
    both = assessed(PLATE, later, day, tables={"rating_history": rows}, max_stage=0.8)
    page = certificate(both, office=Office("Made-up Board"))
    wanted = ("Made-up Board", "rating no. 2", "Rating no. 1, in force from 2026-01-01", "<svg")
    assert all(words in page for words in wanted)
    assert "this is the first" in certificate(both, TODAY)
