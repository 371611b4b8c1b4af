"""Run a writing action in a process of its own, and let something befall it at a chosen line.

As a program: faults.py FOLDER STORE ACTIONS SEED POINTS [SERVER]. It prints a line of JSON for
each trial. Every trial is a fork of one started QGIS, on a fresh copy of the network.
"""

import io
import json
import os
import random
import resource
import shutil
import signal
import subprocess
import sys
import traceback
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from pathlib import Path

from headless import running_qgis
from qgis.core import QgsProcessingException, QgsVectorLayer

from support.layers import reread, run, scratch
from support.stores import in_store, with_history

AS_OF = "2026-01-01"
ACTIONS = ("assess", "adopt", "withdraw", "survey", "import", "edit", "record", "undo")
BY_COMMAND = "command"  # It takes a folder of CSV files or a GeoPackage, and is tried in each.
FAULTS = ("kill", "full", "colleague")
# The code that runs while a store is held.
WATCHED = ("swap.py", "sqlite.py", "postgis.py", "provider.py", "files.py", "transaction.py")
WATCHED += ("locks.py", "rating_history.py", "writing.py")
HISTORY_FIELDS = (
    *("station_id", "adopted_on", "survey_date", "method", "version", "rating", "inputs"),
    *("valid_from", "issued_by", "note"),
)
TABLES = "stations sections crests history weir_rating_journal"
_FULL_SERVER = """CREATE SEQUENCE room; CREATE FUNCTION use_room() RETURNS trigger AS $$ BEGIN
IF nextval('room') > {} THEN RAISE 'No space left on device' USING ERRCODE = 'disk_full'; END IF;
RETURN NULL; END $$ LANGUAGE plpgsql;"""


class Network:
    def __init__(self, folder, store, server):
        self.folder, self.store, self.server = folder / "network", store, server
        self.model, self.addresses = folder / "model", {}
        self.is_for_command = folder.name == BY_COMMAND

    def sql(self, text):
        command = ["psql", self.server, "-q", "-v", "ON_ERROR_STOP=1", "-c", text]
        return subprocess.run(command, capture_output=True).returncode == 0

    def create(self):
        self.folder.mkdir()
        (self.folder / "W2 2025-12-01.txt").write_text("0,102\n4,99.5\n22,99.5\n26,102\n")
        (self.folder / "list.txt").write_text("Site,Name\nW2,New name\nW3,Heron\n")
        (self.folder / "log.txt").write_text("time,stage\n2024-01-01 00:00,1\n2024-01-01 01:00,1\n")
        layers = with_history()
        if self.is_for_command:  # It finds the table by its name, and adds no column to it.
            layers["RATING_HISTORY"] = scratch(
                "rating_history", [dict.fromkeys(HISTORY_FIELDS, "")]
            )
            layers["RATING_HISTORY"].dataProvider().truncate()
        layers = in_store(self.store, layers, self.folder, (self.server, self.sql))
        return {key: (each.source(), each.providerType()) for key, each in layers.items()}

    def keep(self):
        shutil.copytree(self.folder, self.model)
        if self.server:
            dump = subprocess.check_output(
                ["pg_dump", self.server, *(f"-t{t}" for t in TABLES.split())]
            )
            (self.model / "dump.sql").write_bytes(dump)

    def restore(self):
        shutil.rmtree(self.folder)
        shutil.copytree(self.model, self.folder)
        if self.server:
            dropped = (
                f"DROP TABLE IF EXISTS {', '.join(TABLES.split())}; DROP SEQUENCE IF EXISTS room"
            )
            assert self.sql(f"{dropped}; DROP FUNCTION IF EXISTS use_room")
            subprocess.run(
                ["psql", self.server, "-qf", self.model / "dump.sql"],
                capture_output=True,
                check=True,
            )

    def layers(self):
        return {
            key: QgsVectorLayer(address, key, kind)
            for key, (address, kind) in self.addresses.items()
        }

    def read(self):
        from weir_rating.plugin.storage.layers.layer_network import (
            read_layer_network,
            whole_sources,
        )
        from weir_rating.rating_core import ReadOptions

        self.open = {key.lower(): layer for key, layer in self.layers().items()}
        return read_layer_network(whole_sources(self.open), ReadOptions(), lambda: None)

    def state(self):
        """As the plugin next finds it: every cell, and the journal. The colleague's cell apart."""
        from weir_rating.plugin.storage.stores.steps import read_steps

        steps = [(step.title, step.is_standing) for step in read_steps(self.read())]
        tables = {name: reread(layer) for name, layer in self.open.items()}
        first = next(row for row in tables["stations"] if row["station_id"] == "W1")
        name = first.pop("name")
        return [{key: sorted(map(repr, rows)) for key, rows in tables.items()}, steps], name

    def act(self, action):
        from weir_rating.plugin.gui.editing.station_draft import StationDraft
        from weir_rating.plugin.jobs import Request, save
        from weir_rating.plugin.progress import Progress
        from weir_rating.plugin.storage.layers.coordinate_systems import GdalSystems
        from weir_rating.plugin.storage.layers.incoming import incoming_files
        from weir_rating.plugin.storage.settings import Binding
        from weir_rating.plugin.storage.stores.transaction import commit
        from weir_rating.rating_core.importing.reading import Setting

        survey, one = self.folder / "W2 2025-12-01.txt", {"STATION_ID": "W2", "AS_OF": AS_OF}
        if action == BY_COMMAND:
            self.adopt_by_command()
        elif action == "edit":
            network = self.read()
            draft = StationDraft(network, network.network.entry("W2"))
            draft.surveys.pop(0)
            draft.station.texts["name"], draft.crests[0].texts["width"] = "Edited", "6.5"
            commit(network, draft.changes(), "edit", stations=["W2"])
        elif action == "import":
            request = Request(
                incoming_files([survey, self.folder / "list.txt"], None), Setting(GdalSystems())
            )
            layers = {key.lower(): layer for key, layer in self.layers().items()}
            save(request, layers, Binding(), Progress(None))
        else:
            name, more = {
                "assess": ("assess", {"AS_OF": AS_OF, "WRITE_BACK": True}),
                "adopt": ("adopt", one),
                "withdraw": ("withdrawrating", one),
                "survey": (
                    "importsurvey",
                    {**one, "FILE": str(survey), "SURVEY_DATE": "2025-06-01", "REPLACE": True},
                ),
                "record": (
                    "record",
                    {
                        **one,
                        "READINGS_FILE": str(self.folder / "log.txt"),
                        "FOLDER": str(self.folder / "out"),
                    },
                ),
                "undo": ("undo", {"AS_OF": AS_OF}),
            }[action]
            run(name, self.layers(), **more)

    def adopt_by_command(self):
        from weir_rating.rating_core import InputError
        from weir_rating.rating_core.cli import main as command

        place = self.folder / "network.gpkg" if self.store == "gpkg" else self.folder
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()) as said:
            status = command(["adopt", str(place), "--station", "W2", "--as-of", AS_OF])
        if status:
            raise InputError(said.getvalue())

    def rename_as_a_colleague(self):
        """W1, from another process. False if it was kept out."""
        update = "UPDATE stations SET name = 'Worked thin PLATE' WHERE station_id = 'W1'"
        if self.server:
            return self.sql(f"SET lock_timeout = 50; {update}")
        if self.store == "gpkg":
            script = _RENAME_IN_GEOPACKAGE
            return (
                subprocess.run(
                    [sys.executable, "-c", script, self.folder / "network.gpkg", update],
                    capture_output=True,
                ).returncode
                == 0
            )
        # A program that knows nothing of the lock is noticed until the plan is written.
        if any(self.folder.glob(".weir_rating_draft_*/.plan*")):
            return False
        path = self.folder / ("stations.csv" if self.store == "csv" else "stations.dbf")
        path.write_bytes(path.read_bytes().replace(b"thin plate", b"thin PLATE"))
        return True

    def fill_the_disk(self, room):
        """``room`` runs from 0, for next to none, to 1, for enough."""
        if not self.server:
            resource.setrlimit(resource.RLIMIT_FSIZE, (int(2 ** (4 + 13 * room)), -1))

    def fill_the_server(self, room):
        triggers = (
            f"CREATE TRIGGER room AFTER INSERT OR UPDATE OR DELETE ON {table} "
            "FOR EACH ROW EXECUTE FUNCTION use_room();"
            for table in TABLES.split()[:4]
        )
        assert self.sql(_FULL_SERVER.format(int(2 ** (6 * room - 1))) + "".join(triggers))


# SQLite must know the functions that the spatial index's triggers name.
_RENAME_IN_GEOPACKAGE = """import sqlite3, sys
db = sqlite3.connect(sys.argv[1], timeout=0.05)
for name in "IsEmpty MinX MaxX MinY MaxY".split(): db.create_function(f"ST_{name}", 1, lambda g: 0)
db.execute(sys.argv[2]); db.commit()"""


def apart(work):
    """What ``work`` returns in a fork; None if that was killed."""
    reader, writer = os.pipe()
    if not (child := os.fork()):
        try:
            os.write(writer, json.dumps([work()]).encode())
        except BaseException:
            os.write(writer, json.dumps([{"crash": traceback.format_exc()}]).encode())
        finally:
            os._exit(0)
    os.close(writer)
    with open(reader, "rb") as stream:
        text = stream.read()
    _, status = os.waitpid(child, 0)
    assert status in (0, signal.SIGKILL), status
    return json.loads(text)[0] if text else None


def traced(network, action, at_line):
    """Runs the action, calling ``at_line`` at each watched line. Returns any refusal."""
    from weir_rating.rating_core import InputError

    def on_line(frame, event, _):
        if event == "line":
            at_line(
                f"{Path(frame.f_code.co_filename).name}:{frame.f_code.co_name}:{frame.f_lineno}"
            )
        return on_line

    def on_call(frame, *_):
        path = Path(frame.f_code.co_filename)
        is_watched = path.name in WATCHED and path.parent.name in ("stores", "outputs")
        return on_line if is_watched and frame.f_code.co_name != "<module>" else None

    sys.settrace(on_call)
    try:
        network.act(action)
    except (QgsProcessingException, InputError) as error:
        return str(error)
    finally:
        sys.settrace(None)
    return ""


def lines_run(network, action):
    lines = []
    return traced(network, action, lines.append) or lines


def trial(network, action, fault, point, room):
    seen, found = [], {}

    def at_line(line):
        seen.append(line)
        if len(seen) == point + 1:
            if fault == "kill":
                os.kill(os.getpid(), signal.SIGKILL)
            elif fault == "full":
                network.fill_the_disk(room)
            else:
                found["renamed"] = network.rename_as_a_colleague()

    if fault == "full" and network.server:
        network.fill_the_server(room)
    return {"refusal": traced(network, action, at_line), **found}


def chosen_points(lines, dice, count):
    """Lines are drawn evenly, however often they run. Half lie from the first commit on."""
    late = next(i for i, line in enumerate(lines) if ":_commit_all:" in line or ":_add_to_" in line)
    points = []
    for start in [0, late] * count:
        line = dice.choice(sorted(set(lines[start:])))
        points.append(dice.choice([i for i in range(start, len(lines)) if lines[i] == line]))
    return points[:count]


def planned_trials(lines, dice, count, with_ends):
    """Each as (fault, point, room on the disk).

    At the ends of a write the outcome is known, so a small sample still meets each outcome.
    """
    trials = [
        (fault, point, dice.random())
        for fault in FAULTS
        for point in chosen_points(lines, dice, count)
    ]
    between_last_files = [i for i, line in enumerate(lines) if ":_carry_out:" in line][-5:-4]
    trials += [("kill", point, 0) for point in between_last_files]
    if with_ends:
        trials += [*((fault, 0, 0) for fault in FAULTS), ("kill", len(lines) - 1, 0)]
    return trials


def after_a_renaming(network, action):
    """The state when the colleague has finished first: the name is part of W1's inputs_key."""
    network.restore()
    assert network.rename_as_a_colleague()
    assert apart(partial(network.act, action)) is None
    return apart(network.state)[0]


def main(folder, store, action, with_ends, seed, count, server=""):
    network, dice = Network(Path(folder), store, server), random.Random(f"{seed}{store}{action}")
    network.addresses = apart(network.create)
    for earlier in {"withdraw": ["adopt"], "undo": ["assess", "adopt"]}.get(action, []):
        assert apart(lambda earlier=earlier: network.act(earlier)) is None
    network.keep()
    before, _ = apart(network.state)
    lines = apart(lambda: lines_run(network, action))
    assert isinstance(lines, list), lines
    after, _ = apart(network.state)
    assert before != after
    for fault, point, room in planned_trials(lines, dice, int(count), with_ends):
        network.restore()
        ran = apart(partial(trial, network, action, fault, point, room))
        state, name = apart(network.state)
        found = "before" if state == before else "after" if state == after else state
        if found is state and ran and ran.get("renamed"):
            found = "after" if state == after_a_renaming(network, action) else state
        facts = {"action": action, "fault": fault, "line": lines[point], "found": found}
        print(json.dumps({**facts, "name": name, **(ran or {"killed": True})}), flush=True)


if __name__ == "__main__":
    with running_qgis():
        import weir_rating.plugin.algorithms.work.readings
        import weir_rating.plugin.algorithms.work.saving
        import weir_rating.plugin.gui.editing.station_draft
        import weir_rating.plugin.jobs
        import weir_rating.rating_core.outputs.reports.folder  # noqa: F401

        for index, each in enumerate(sys.argv[3].split(",")):
            (Path(sys.argv[1]) / each).mkdir()
            main(f"{sys.argv[1]}/{each}", sys.argv[2], each, index == 0, *sys.argv[4:])
