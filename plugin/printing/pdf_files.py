"""Qt says nothing when a PDF is cut short, so each is checked before it replaces the old."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...rating_core.files.guard import place_for_page
from ...rating_core.files.writing import cut_short, replacing

_MADE_BY_QT = "Qt ".encode("utf-16-be")


def place_for_pdf(path: Path) -> Path:
    return place_for_page(path, _MADE_BY_QT, "(Qt ")


@contextmanager
def writing_pdf(path: Path) -> Iterator[Path]:
    with replacing(path) as draft:
        yield draft
        content = draft.read_bytes()
        # The end says where the index starts, which is wrong if any byte before it was lost.
        end = re.search(rb"startxref\s+(\d+)\s+%%EOF\s*$", content[-100:])
        if end is None or not content[int(end[1]) :].startswith(b"xref"):
            raise cut_short()
