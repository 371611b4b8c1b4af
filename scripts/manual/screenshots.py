"""Regenerate the manual's screenshots, by running the desktop tests' scenarios."""

import shutil

from PIL import Image
from support.build import DATA
from support.installing import ROOT, drive_desktop

KEPT = {
    "tutorial": ("network", "overview", "curves", "timeline", "adopt"),
    "history": ("calibration",),
    "office": ("import",),
    "managers_year": ("first_map", "programme"),
    "on_the_map": ("pool",),
    "clean_a_year": ("record",),
}

if __name__ == "__main__":
    # Not in the temporary folder, where QGIS would mark every layer as temporary.
    homes = ROOT / "build" / "screenshots"
    shutil.rmtree(homes, ignore_errors=True)
    for scenario, names in KEPT.items():
        (homes / scenario).mkdir(parents=True)
        for name in ("office", "office_next_year"):
            shutil.copytree(DATA / "cases" / name, homes / scenario / name)
        drive_desktop(homes / scenario, scenario)
        for name in names:
            picture = Image.open(homes / scenario / f"{name}.png").convert("RGB")
            picture.save(ROOT / "help" / "images" / f"{name}.png", optimize=True)
