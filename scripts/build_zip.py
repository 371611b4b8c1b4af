"""Build the plugin's ZIP, with the manual as HTML.

The QGIS plugin repository wants a live email, homepage, repository and tracker. The publisher
gives them as EMAIL, HOMEPAGE, REPOSITORY and TRACKER in the environment.

It also runs in QGIS's Python console, as help/install.md says.
"""

from __future__ import annotations

import os
import re
import sys
import zipfile
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
NAME = "weir_rating"
SHIPPED = ("__init__.py", "LICENSE", "README.md", "CHANGELOG.md", "plugin", "rating_core", "help")
SUFFIXES = {"", ".py", ".md", ".html", ".svg", ".png", ".csv"}
CONTACTS = ("email", "homepage", "repository", "tracker")
PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>{title}</title>
<meta name="viewport" content="width=device-width, initial-scale=1"><style>
body {{ font: 16px/1.5 sans-serif; max-width: 58rem; margin: 2rem auto; padding: 0 1rem; }}
table {{ border-collapse: collapse; }} img {{ max-width: 100%; }} pre {{ overflow-x: auto; }}
td, th {{ border-bottom: 1px solid #ddd; padding: .3em .6em; text-align: left; }}
td {{ vertical-align: top; }}
pre, code {{ background: #f2f4f6; }}
</style></head><body><nav><a href="{index}">Weir Rating manual</a></nav>
{body}
</body></html>
"""


def as_html(page: Path) -> str:
    text = re.sub(r"\]\(([\w./]+)\.md", r"](\1.html", page.read_text(encoding="utf-8"))
    body = _by_markdown(text) if find_spec("markdown") else _by_qt(text)
    index = "help/index.html" if page.parent == ROOT else "index.html"
    return PAGE.format(title=text.splitlines()[0].lstrip("# "), body=body, index=index)


def _by_markdown(text: str) -> str:
    import markdown

    return str(markdown.markdown(text, extensions=["tables", "fenced_code", "toc"]))


def _by_qt(text: str) -> str:
    """For QGIS's Python console on Windows and macOS, which may not have that package."""
    from qgis.PyQt.QtGui import QTextDocument

    document = QTextDocument()
    document.setMarkdown(text)
    body = re.split(r"</?body[^>]*>", document.toHtml())[1]
    body = re.sub(r"<(p|li|ul|ol|table|td|h\d) [^>]*>", r"<\1>", body)
    return re.sub(r"<(h\d)>(.*?)</\1>", _with_anchor, body)


def _with_anchor(heading: re.Match[str]) -> str:
    words = re.sub(r"<[^>]*>|[^\w -]", "", heading[2]).lower().split()
    return f'<{heading[1]} id="{"-".join(words)}">{heading[2]}</{heading[1]}>'


def shipped_files() -> list[Path]:
    found = [file for name in SHIPPED for file in (ROOT / name, *(ROOT / name).rglob("*"))]
    return sorted(
        file for file in found if file.is_file() and file.suffix in SUFFIXES and file.name[0] != "."
    )


def build(folder: Path) -> Path:
    metadata = (ROOT / "metadata.txt").read_text(encoding="utf-8")
    metadata += "".join(
        f"{key}={os.environ[key.upper()]}\n" for key in CONTACTS if os.environ.get(key.upper())
    )
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{NAME}.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(f"{NAME}/metadata.txt", metadata)
        for file in shipped_files():
            name = f"{NAME}/{file.relative_to(ROOT).as_posix()}"
            if file.suffix == ".md":
                archive.writestr(name.removesuffix(".md") + ".html", as_html(file))
            else:
                archive.write(file, name)
    return path


if __name__ == "__main__":
    print(build(Path(sys.argv[1]) if sys.argv[1:] else ROOT / "dist"))
