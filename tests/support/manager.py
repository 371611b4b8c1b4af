"""A made-up manager's folder: a messy list of 40 stations, their crests, and twenty surveys.

Nine stations are 4 m thin plates in rectangular pools, whose drift follows from Rehbock's formula
by hand. The tenth has two total-station files of many sections, in feet on a state grid. They are
look-alikes of the `orangery` package's samples; set WEIR_RATING_SAMPLES to a folder that holds the
real two to use those instead.
"""

import datetime as dt
import hashlib
import os
import shutil
from pathlib import Path

from .workbooks import write_workbook

TODAY = dt.date.today()
EARLY, LATE = dt.date(TODAY.year - 8, 5, 17), dt.date(TODAY.year - 1, 8, 14)
# The pool's depth now, from 1 m. At 1 m of head the old rating is 0.6, 2.6, 7.5 and 33 % low.
DEPTHS = dict(
    zip(
        (f"MADE{number:02d}" for number in range(1, 10)),
        (0.95, 0.82, 0.6, 0.2, 0.95, 0.6, 0.82, 0.95, 0.6),
    )
)
_STATUSES = {0.95: "ok", 0.82: "watch", 0.6: "recalibrate", 0.2: "clear_pool"}
EXPECTED = {
    **{f"MADE{number:02d}": "not_set_up" for number in range(1, 41)},
    **{station_id: _STATUSES[depth] for station_id, depth in DEPTHS.items()},
    "MADE10": "survey_due",  # last surveyed in 2010, and its crest does not feel the pool
}
TOTAL_STATION_FILES = ("orangery_file_2004.csv", "orangery_file_2010.csv")


def place_of(number):
    return round(24 + 0.31 * (number * 7 % 11) / 4, 5), round(-30 - 0.23 * (number * 5 % 13) / 4, 5)


def _station_list():
    rows = [
        ["Made-up Catchment Agency: gauging stations"],
        ["Revised", LATE],
        [],
        [
            "No",
            "Stn No.",
            "Station Name",
            "River",
            "Lat (S)",
            "Long",
            "Max stage",
            "Status",
            "Opened",
        ],
        [None, None, None, None, "deg", "deg", "m", None, None],
        [None, "Upper catchment"],
    ]
    for number in range(1, 41):
        east, north = place_of(number)
        minutes = f"{int(-north)}°{-north % 1 * 60:.4f}'"
        rows.append(
            [
                number,
                f" MADE{number:02d} " if number % 5 else f"MADE{number:02d}",
                f"Weir {number} (made up)" if number != 3 else "O'Kiep <b> & Sons (made up)",
                ("Heron", "Otter", "Reed")[number % 3],
                minutes if number % 4 == 0 else -north,
                east if number % 6 else f"{east}".replace(".", ","),
                1 if number != 10 else 0.15,
                "open" if number % 7 else "closed",
                dt.date(1960 + number, 3, 1),
            ]
        )
        rows += [[], [None, "Lower catchment"]] * (number == 20)
    return [*rows, [], ["Total", 40], [None, "Levels are above sea level."]]


def _crest_level(station_id):
    return 1200.0 + int(station_id[4:])


def _write_survey(folder, station_id, date, depth, form):
    top = _crest_level(station_id)
    points = [(0, top + 2), (0, top - depth), (2, top - depth), (4, top - depth), (4, top + 2)]
    points = [(x, round(z, 3)) for x, z in points]
    name = f"{station_id}_{date}.csv"
    text = "chainage,elevation\n" + "\n".join(f"{x},{z}" for x, z in points)
    if form == 1:
        name = f"{date:%Y%m%d} {station_id.lower()} pool.csv"
        text = "\ufeffDist;RL\n" + "\n".join(f"{x};{z}".replace(".", ",") for x, z in points)
    elif form == 2:
        name = f"{station_id}/{date:%d %b %Y}.txt"
        text = "\n".join(f"{x}\t{z}" for x, z in points)
    elif form == 3:
        rows = [["Pool survey"], ["Station", station_id], ["Date", date], [], ["Chainage", "Level"]]
        write_workbook(
            folder / f"field book {date.year}{station_id[-1]}.xlsx", {"Sheet1": rows + points}
        )
        return
    elif form == 4:
        name = f"survey {station_id} {date.year}.csv"
        text = "Date,Tape (ft),Bed level (ft)\n" + "\n".join(
            f"{date:%d/%m/%Y},{x / 0.3048:.5f},{z / 0.3048:.5f}" for x, z in points
        )
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_text(text, encoding="utf-8")


def total_station_file(year, is_repeat):
    """Northing first; a name on each section's first shot; the repeat is walked backwards."""
    bed = [(0, 313.3), (6, 313.2), (11, 312.5), (13, 311.1), (17, 310.9), (21, 311), (23, 315.5)]
    bed += [(29, 315.7), (35, 315.6)]
    lines = ["Point,Northing,Easting,Elevation,Code,Timestamp,Comment"]
    lines += [f"BM2,243594.4,2385113.9,319.3,BM,{year}-04-01T10:18:27,"] * is_repeat
    for number, rise in ((2, 10), (6, 0.1), (7, 0), (8, -0.8)):
        shots = [(x, z + rise + 0.2 * is_repeat * (z < 312), "XS GND") for x, z in bed]
        shots = [*shots[:4:-1], (19, 311.8, "XS WSE"), *shots[4::-1]] if is_repeat else shots
        for index, (x, z, code) in enumerate(shots):
            code += " JST" * (not index) + " JEND" * (index == len(shots) - 1)
            north, east = 243_000 + 120 * number + 0.6 * x, 2_385_280 - 0.8 * x
            time, name = f"{year}-04-06T{9 + number}:{index:02d}:00", f"XS-{number}" * (not index)
            lines.append(f"{len(lines)},{north:.3f},{east:.3f},{z:.3f},{code},{time},{name}")
    return "\n".join(lines)


def write_folder(folder):
    surveys = folder / "Surveys"
    surveys.mkdir(parents=True)
    write_workbook(folder / "Station list.xlsx", {"Stations": _station_list(), "Sheet2": []})
    crests = [f"{station_id},Thin plate,4,{_crest_level(station_id)}," for station_id in DEPTHS]
    crests.append("MADE10,V-notch,2.4,96.1,90")
    (folder / "weir dimensions.csv").write_text(
        "\n".join(["Station,Crest type,Width (m),Crest RL (m),Angle", *crests])
    )
    for number, (station_id, depth) in enumerate(DEPTHS.items()):
        _write_survey(surveys, station_id, EARLY, 1.0, number % 5)
        _write_survey(surveys, station_id, LATE, depth, (number + 2) % 5)
    samples = os.environ.get("WEIR_RATING_SAMPLES")
    for is_repeat, name in enumerate(TOTAL_STATION_FILES):
        if samples:
            shutil.copyfile(Path(samples) / name, surveys / name)
        else:
            (surveys / name).write_text(total_station_file(name[-8:-4], is_repeat))
    (folder / "Site photo.jpg").write_bytes(b"\xff\xd8\xff\xe0 not a table")
    return folder


def checksums(folder):
    files = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return {str(path): hashlib.sha256(path.read_bytes()).hexdigest() for path in files}
