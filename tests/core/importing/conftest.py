"""An empty folder to import from."""

import pytest
from support.importing import Folder


@pytest.fixture
def folder(tmp_path):
    # The name of a folder is a clue to what its files hold, and tmp_path has that of the test.
    (tmp_path / "files").mkdir()
    return Folder(tmp_path / "files")
