"""The manual agrees with the product."""

import configparser
import re
import shutil

import pytest
from build_zip import build
from manual import reference, validation
from support.build import box, crest, history
from support.installing import ROOT


def test_generated_pages_are_current():
    """They also pin the public names: a change here may break users' scripts. See make docs."""
    for path, text in {**reference.pages(), validation.PAGE: validation.page()}.items():
        assert path.read_text(encoding="utf-8") == text


def test_every_link_leads_somewhere_inside_the_zip(tmp_path):
    shutil.unpack_archive(build(tmp_path), tmp_path)
    home = tmp_path / "weir_rating"
    links = [
        (page.parent / file if file else page, anchor)
        for page in (*home.glob("*.html"), *home.glob("help/*.html"))
        for file, anchor in re.findall(r'(?:href|src)="([^"#]*)#?([^"]*)', page.read_text("utf-8"))
    ]
    assert len(links) > 100
    assert [file for file, _ in links if not file.exists()] == []
    assert [(f.name, a) for f, a in links if a and f'id="{a}"' not in f.read_text("utf-8")] == []


def test_qgis_can_read_the_changelog_in_the_metadata():
    parser = configparser.ConfigParser()
    parser.read(ROOT / "metadata.txt", encoding="utf-8")
    assert parser["general"]["changelog"].startswith(parser["general"]["version"])


def test_the_station_that_is_worked_by_hand_is_rated_so():
    crests = [crest("thin_plate", 2, 0), crest("thin_plate", 4, 0.3)]
    page = (ROOT / "help" / "concepts.md").read_text(encoding="utf-8")
    for depth, ap, flow in ((1.0, 7.2, 5.448), (0.5, 4.2, 5.792)):
        rating = history(crests, {"2025-01-01": box(6, depth)}).latest
        assert (rating.pool.ap, *rating.discharge(0.8)) == pytest.approx((ap, flow), rel=5e-4)
        assert f"{flow:.2f}" in page


def test_the_python_example_runs(monkeypatch, tmp_path):
    (code,) = re.findall(
        r"```python\n(.*?)```", (ROOT / "help" / "python.md").read_text(encoding="utf-8"), re.DOTALL
    )
    (tmp_path / "tests").symlink_to(ROOT / "tests")
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    assert (tmp_path / "reports" / "index.html").exists()
