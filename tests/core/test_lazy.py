"""Each package of the core gives the names that it exports, and loads no more than they need."""

import ast
import importlib
import subprocess
import sys

import pytest
from support.installing import ROOT

PACKAGES = sorted((ROOT / "rating_core").glob("*/__init__.py"))


@pytest.mark.parametrize("file", PACKAGES, ids=lambda file: file.parent.name)
def test_each_export_is_its_module_s_own_and_no_module_hides_it(file):
    package = importlib.import_module(f"rating_core.{file.parent.name}")
    imports = [n for n in ast.walk(ast.parse(file.read_text())) if isinstance(n, ast.ImportFrom)]
    for line in (each for each in imports if each.level == 1):
        module = importlib.import_module(f".{line.module}", package.__name__)
        for name in (alias.name for alias in line.names):
            assert getattr(package, name) is getattr(module, name)
            assert not (file.parent / f"{name}.py").exists()
    assert not hasattr(package, "no_such_name")


def test_one_name_does_not_load_its_whole_package():
    script = "from rating_core.verdict import Thresholds; import sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert "rating_core.verdict.status" in loaded
    assert "rating_core.verdict.assessment" not in loaded
