"""The manual agrees with the product."""

import re

from manual import reference, validation
from support.installing import ROOT


def test_generated_pages_are_current():
    """They also pin the public names: a change here may break users' scripts. See make docs."""
    for path, text in {**reference.pages(), validation.PAGE: validation.page()}.items():
        assert path.read_text(encoding="utf-8") == text


def test_every_link_leads_somewhere():
    links = [
        page.parent / target
        for page in (ROOT / "README.md", *(ROOT / "help").glob("*.md"))
        for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    ]
    assert len(links) > 20
    assert [link for link in links if not link.exists()] == []


def test_the_python_example_runs(monkeypatch, tmp_path):
    (code,) = re.findall(
        r"```python\n(.*?)```", (ROOT / "help" / "python.md").read_text(encoding="utf-8"), re.DOTALL
    )
    (tmp_path / "tests").symlink_to(ROOT / "tests")
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    assert (tmp_path / "reports" / "index.html").exists()
