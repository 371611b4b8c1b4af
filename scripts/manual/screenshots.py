"""Regenerate the manual's screenshots, by running the desktop tests' scenarios."""

import shutil

from PIL import Image
from support.build import DATA
from support.installing import ROOT, drive_desktop
from support.manager import write_folder

KEPT = {
    "tutorial": ("network", "overview", "curves", "silt", "timeline", "adopt"),
    "history": ("calibration",),
    "own_data": ("editor",),
    "own_folder": ("imported",),
    "office": ("import",),
    "on_the_map": ("pool",),
    "clean_a_year": ("record",),
}

if __name__ == "__main__":
    # Not in the temporary folder, where QGIS would mark every layer as temporary.
    homes = ROOT / "build" / "screenshots"
    shutil.rmtree(homes, ignore_errors=True)
    for scenario, names in KEPT.items():
        (homes / scenario).mkdir(parents=True)
        write_folder(homes / scenario / "Heron catchment")
        for name in ("office", "office_next_year"):
            shutil.copytree(DATA / "cases" / name, homes / scenario / name)
        drive_desktop(homes / scenario, scenario)
        for name in names:
            picture = Image.open(homes / scenario / f"{name}.png").convert("RGB")
            picture.save(ROOT / "help" / "images" / f"{name}.png", optimize=True)
