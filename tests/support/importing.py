"""Made-up files to import, and what an import would make of them. Nothing here needs QGIS."""

import numpy as np
import pandas as pd

from rating_core import ReadOptions
from rating_core.importing.incoming import gather
from rating_core.importing.plan import plan_import
from rating_core.importing.proposal import Answers
from rating_core.importing.reading import Setting
from rating_core.importing.state import ImportState
from rating_core.model.schema.tables import NETWORK_TABLES
from rating_core.readers.files.table import table_of_rows
from rating_core.readers.network.building import build_network

from . import look_alikes
from .build import DATA

OFFICE, MISREAD = DATA / "cases" / "office", DATA / "cases" / "misread"
AT_THE_GAUGE = '{"headers": ["Pt", "Easting", "Northing", "Elev", "Code"], "section": "XS1"}'

LIST = "station_id,name,longitude,latitude\n" + "".join(
    f"Z9A00{n},{name} (made up),{27 + n / 10},{-25 - n / 10}\n"
    for n, name in enumerate(("Mill", "Reed Drift", "Otter", "Heron"), start=1)
)
CRESTS = "station_id,type,width,level\nZ9A001,thin plate,4,100\nZ9A002,crump,4,100\n"
USUAL = {"list.csv": LIST, "crests.csv": CRESTS}
BED = [(0, 102), (0.5, 99), (2, 98.8), (3, 99.1), (4.5, 99), (5, 102)]
SURVEY = "chainage,level\n" + "".join(f"{x},{z}\n" for x, z in BED)
GAUGINGS = (
    "Date,Gauge height (cm),Q (l/s)\n2024-01-05,20,680\n2024-01-05,25,950\n2024-06-01,40,1900\n"
)
DATED = {
    "Z9A001_2020-01-01.csv": SURVEY,
    "Z9A001.csv": "valid from,stage,flow\n2001-01-01,0.1,0.2\n,0.5,2\n2015-03-01,0.1,0.3\n,0.5,3\n",
    "rebuilt.csv": "station_id,type,width,level,valid_from\nZ9A001,thin plate,4,100.1,2018-01-01\n",
    "work done.csv": "Station,Date,Event,Level,Remarks\nZ9A001,2019-05-01,Dredged,,by hand\n"
    "Z9A001,2019-06-01,Gauge zero moved,,\n",
}


def write_files(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


def usgs_downloads(suffix, form, is_time_apart):
    """A made-up station 00000007, with its visits in "items" and its record in "items (1)"."""
    times = pd.date_range("2024-01-01", periods=30, freq="h")
    head, *rows = (
        look_alikes.usgs_api(times, [0.3] * 30).replace("USGS-S", "USGS-00000007").split("\n")
    )
    placed = "\n".join([f"x,y,{head}", *(f"27.1,-25.1,{row}" for row in rows if row)])
    visits = look_alikes.usgs_field_measurements("USGS-00000007", is_time_apart)
    files = {name: text.replace("Z9A001", "00000007") for name, text in USUAL.items()}
    return {**files, f"items.{suffix}": form(visits), f"items (1).{suffix}": form(placed)}


def assert_are_the_usgs_gaugings(rows):
    np.testing.assert_allclose(
        sorted((row["stage"] / 0.3048, row["discharge"] / 0.3048**3) for row in rows),
        look_alikes.GAUGED_IN_VISITS,
        1e-6,
    )


class NoSystems:
    """A front end that knows no coordinate system, so that eastings stay on a site grid."""

    def around(self, longitude, latitude):
        return []


def _no_maps(path, label, names):
    raise AssertionError(f"{label} needs GDAL, so its test belongs with the plugin's.")


def _stored(section):
    plan, rows = section.plan, section.as_rows()
    names = ("longitude", "latitude") if plan and plan.is_geographic else ("easting", "northing")
    for row, place in zip(rows, zip(plan.x, plan.y) if plan else ()):
        row.update(zip(names, map(float, place)))
    return [{**row, "source": section.source} for row in rows]


class Folder:
    """A folder of files, and the plan of its last import.

    Each import after the first is planned on the network that the one before would have left.
    """

    def __init__(self, path):
        self.path, self.state, self.proposals = path, None, {}

    def load(self, files=None, usual=True, profile=""):
        """Write these files, with the usual list and crests, and plan the folder's import."""
        write_files(self.path, {**(USUAL if usual else {}), **(files or {})})
        state = ImportState(self.network if self.state else None)
        setting = Setting(NoSystems(), state, options=ReadOptions(profile=profile))
        plan = plan_import(gather([self.path], _no_maps, lambda _: False), Answers(), setting)
        self.state, self.proposals = plan.state, {p.incoming.label: p for p in plan.proposals}
        # The importer turns a crash into a file that is left out, which many tests expect.
        assert "report this fault" not in self.all_said, self.all_said
        return self

    def said(self, label):
        return " ".join(self.proposals[label].lines)

    def asked(self, label):
        return " ".join(question.text for question in self.proposals[label].questions)

    @property
    def all_said(self):
        return " ".join(map(self.said, self.proposals))

    @property
    def stations(self):
        """Each station's fields, with its list's own columns."""
        rows = self.state.stations.items()
        return {s: {**self.state.own[s].values, **row.values} for s, row in rows}

    def rows(self, table):
        if table == "stations":
            return list(self.stations.values())
        if table == "sections":
            surveys = [(s, one) for s, own in self.state.surveys.items() for one in own]
            return [{"station_id": s, **row} for s, one in surveys for row in _stored(one)]
        return [row.values for row in self.state.ledger(table)]

    def surveys(self, station_id="Z9A001"):
        return self.state.entry(station_id).surveys

    @property
    def network(self):
        """The network as a store would hold it after the import."""
        tables = {spec.name: self.rows(spec.name) for spec in NETWORK_TABLES}
        return build_network({n: table_of_rows(n, rows) for n, rows in tables.items() if rows})
