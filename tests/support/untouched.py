"""Check that a job which is refused leaves every file as it was."""

from contextlib import contextmanager

import pytest
from qgis.core import QgsProcessingException
from weir_rating.rating_core import InputError


def snapshot(folder):
    files = (p for p in folder.rglob("*") if p.is_file() and ".gpkg-" not in p.name)
    return {path: path.read_bytes() for path in files}


@contextmanager
def refused(folder, words):
    before = snapshot(folder)
    with pytest.raises((QgsProcessingException, InputError), match=words):
        yield
    assert snapshot(folder) == before
