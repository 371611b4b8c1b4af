"""An American's gaugings are imported and calibrated to; then the weir is found to drown."""

import math

from own_timeline import import_the_folder
from year import days_ago, is_whole

STATION, FOOT = "MADE-7", 0.3048
BED = ((0, 103), (0, 98.5), (9, 98.5), (9, 103))
FILES = {
    "stations.csv": f"station_id,name,lon,lat,max_stage,gauge_zero\n{STATION},Beck,-80,38,1.4,100",
    "crests.csv": f"station_id,type,width,level,pool_depth\n{STATION},crump,9,100,1.5",
    "sections.csv": "station_id,survey_date,chainage,elevation\n"
    + "".join(f"{STATION},{days_ago(400)},{x},{z}\n" for x, z in BED),
}


def run(desktop):
    yield from import_the_folder(desktop, FILES, STATION)
    yield from import_gaugings(desktop)
    for _ in ("calibrate", "issue"):
        yield from desktop.press(desktop.dock.view.card.next_step)
        yield from desktop.confirm((yield from desktop.dialog()))
    note(desktop, "issued")
    path = desktop.home / "tailwater.csv"
    path.write_text(
        "Discharge,Tailwater\n0,-40\n8,30\n14,80\n22,135\nLevels in cm, flows in m3/s\n"
    )
    window = yield from desktop.add_file(path)
    yield from desktop.finish_import((yield from desktop.answer_with(window, "Centimetres")))
    note(desktop, "drowned")
    yield from import_survey(desktop)
    yield from import_soundings(desktop)


def import_survey(desktop):
    """On a site grid, with no header. Only its name speaks of feet."""
    bed = ((0, 103), (0.3, 98.5), (4, 98.4), (8.7, 98.5), (9, 103))
    shots = (f"{n},100,{x / FOOT:.3f},{z / FOOT:.3f},BED" for n, (x, z) in enumerate(bed))
    path = desktop.home / f"pool feet {days_ago(5)}.csv"
    path.write_text("\n".join(shots))
    window = yield from desktop.add_file(path)
    desktop.record["answers"] = [answer.text() for answer in window.answers]
    desktop.shoot("survey_asked")
    yield from desktop.press(window.answers[0])
    window = yield from desktop.import_window()
    desktop.shoot("survey_answered")
    yield from desktop.finish_import(window)
    bed = desktop.dock.view.assessment.station.surveys[-1].bed
    desktop.record["bed"] = [float(bed.x[-1] - bed.x[0]), float(bed.z.min())]


def import_soundings(desktop):
    """Depths under a water level of 103 m."""
    path = desktop.home / f"soundings {days_ago(2)}.csv"
    path.write_text("Distance (m),Depth (m)\n0,0\n0.3,4.4\n4,4.45\n8.7,4.4\n9,0\n")
    window = yield from desktop.add_file(path)
    desktop.shoot("soundings_asked")
    yield from desktop.drop_down(window.form.editors["rod"], "Depth")
    window = yield from desktop.import_window()
    yield from desktop.press(window.form.editors["level_offset"])
    yield from desktop.type("103", "Return")
    window = yield from desktop.import_window()
    desktop.shoot("soundings_answered")
    yield from desktop.finish_import(window)
    desktop.record["sounded"] = desktop.dock.view.assessment.station.surveys[-1].bed.z.tolist()


def import_gaugings(desktop):
    """About a tenth under the formula. The discharge's unit is not stated, and one is rejected."""
    rows = ["Date,Gage height ft,Discharge,Status"]
    for step in range(10):
        stage = 0.1 + 0.05 * step
        flow = 0.9 * 0.633 * math.sqrt(9.81) * 9 * stage**1.5
        rows.append(f"{days_ago(300 - 20 * step)},{stage / FOOT:.3f},{flow / FOOT**3:.1f},Approved")
    path = desktop.home / "gaugings.csv"
    path.write_text("\n".join([*rows, f"{days_ago(50)},1.0,900,Rejected"]))
    window = yield from desktop.add_file(path)
    desktop.record["asked"] = window.files.current.lines[0]
    desktop.shoot("unit_asked")
    yield from desktop.drop_down(window.form.editors["unit of discharge"], "ft")
    window = yield from desktop.import_window()
    desktop.shoot("unit_answered")
    yield from desktop.finish_import(window)
    note(desktop, "gauged")


def note(desktop, name):
    view = desktop.dock.view
    assert is_whole(view.card, desktop.dock)
    findings = " ".join(map(str, view.assessment.findings))
    desktop.record[name] = [*view.assessment.outcome, findings]
    desktop.shoot(name)
