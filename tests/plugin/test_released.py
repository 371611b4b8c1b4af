"""What format 1's release stored still opens, and every name in its manual still works."""

import dataclasses
import datetime as dt
import inspect
import json
import shutil
import sqlite3
from contextlib import closing

import pytest
from qgis.core import QgsApplication, QgsProcessingException, QgsProcessingParameterDefinition
from support.build import DATA
from support.layers import assess, reread, rows_of, run
from weir_rating.plugin.mapping.printing.layout import network_layout
from weir_rating.plugin.mapping.project import bring_up_to_date, open_network
from weir_rating.plugin.storage.settings import Binding

import rating_core
from rating_core.cli.arguments import build_parser
from rating_core.model.schema.results import RECORD_RESULTS, STATION_RESULTS
from rating_core.model.schema.tables import SPECS

NAMES = json.loads((DATA / "format_1" / "names.json").read_text(encoding="utf-8"))
DAY = "2026-02-01"


@pytest.fixture
def home(tmp_path):
    return shutil.copytree(DATA / "format_1", tmp_path / "old")


def contents(path):
    """Every row of every table of the network."""
    with closing(sqlite3.connect(path)) as database:
        database.row_factory = sqlite3.Row
        names = [row[0] for row in database.execute("SELECT table_name FROM gpkg_contents")]
        return {n: [dict(row) for row in database.execute(f'SELECT * FROM "{n}"')] for n in names}


def parameters(project):
    known = Binding.of(project).parameters(project)
    return {**known, "AS_OF": DAY}


def test_the_file_and_its_issued_rating_are_read_without_being_changed(home):
    before = (home / "network.gpkg").read_bytes()
    network = rating_core.read_network(home / "network.gpkg")
    cleared, issued = rating_core.assess(network, dt.date.fromisoformat(DAY))
    assert cleared.station.clearings == (dt.date(2014, 1, 1),)
    assert (len(issued.station.surveys), issued.gaugings.count) == (2, 1)
    (row,) = contents(home / "network.gpkg")["rating_history"]
    table = dict(line.split(",")[:2] for line in row["rating"].splitlines())
    assert issued.ratings.basis.source == "issued"
    assert issued.ratings.in_force.discharge(0.8)[0] == float(table["0.8"])
    assert rating_core.reproduce(row).discharge(0.8)[0] == pytest.approx(11.15813, rel=1e-3)
    assert (home / "network.gpkg").read_bytes() == before


def test_the_project_opens_whole_and_only_a_write_migrates_its_file(home, project):
    before = contents(home / "network.gpkg")
    assert project.read(str(home / "project.qgz"))
    binding = Binding.of(project)
    assert len(binding.layers(project)) == len(project.mapLayers()) == 7
    assert dataclasses.astuple(binding.thresholds) == (5, 2.5, 6)
    assert len(rows_of(assess(parameters(project))["OUTPUT"])) == 2
    with pytest.raises(QgsProcessingException, match="too shallow"):
        run("adopt", parameters(project), STATION_ID="W1")
    assert contents(home / "network.gpkg") == before

    assess(parameters(project), WRITE_BACK=True)
    after = contents(home / "network.gpkg")
    assert after.pop("weir_rating_format")[0]["version"] == 3
    results = {field.name for field in STATION_RESULTS} | {"inputs_key", "stale"}
    for name in before.keys() - {"weir_rating_format"}:
        kept = [
            {key: new[key] for key in old.keys() - results}
            for old, new in zip(before[name], after[name])
        ]
        assert kept == [{key: old[key] for key in old.keys() - results} for old in before[name]]
    layers = binding.layers(project)
    assert reread(layers["stations"])[0]["reason"] == "shallow"
    assert "valid_from" in layers["crests"].fields().names()
    assert "Cannot tell yet" in [
        each.label() for each in layers["stations"].renderer().categories()
    ]
    bring_up_to_date(project)
    assert {"events", "rating_segments"} <= Binding.of(project).layers(project).keys()


def test_an_old_green_is_faded_until_it_is_assessed_again(home, project):
    stations = open_network(project, home / "network.gpkg")["stations"]
    assert "IS NOT NULL" in stations.labeling().settings().fieldName
    assess(parameters(project), WRITE_BACK=True)
    assert '"stale" = 1' in stations.labeling().settings().fieldName


def test_an_old_green_is_stale_in_the_printed_worklist_too(home, project):
    stations = open_network(project, home / "network.gpkg")["stations"]
    (table,) = network_layout(project, stations).multiFrames()
    table.refreshAttributes()
    assert [row[2].endswith("(stale)") for row in table.contents()] == [True, True]


def test_an_old_rating_is_not_issued_again_and_can_be_withdrawn(home, project):
    assert project.read(str(home / "project.qgz"))
    stations = parameters(project)["STATIONS"]
    stations = project.mapLayer(stations) if isinstance(stations, str) else stations
    method = stations.fields().indexOf("method")  # It was issued by the default of its day.
    assert stations.dataProvider().changeAttributeValues({2: {method: "wrc"}})
    assert not run("adopt", parameters(project), STATION_ID="W2")["ISSUED"]
    run("withdrawrating", parameters(project), STATION_ID="W2", NOTE="A slip")
    again = run(
        "adopt", parameters(project), STATION_ID="W2", VALID_FROM="2026-03-01", ISSUED_BY="Desk"
    )
    first, second = contents(home / "network.gpkg")["rating_history"]
    assert (first["withdrawn_on"], first["note"]) == (DAY, "Withdrawn: A slip")
    assert (again["ISSUED"], second["valid_from"], second["issued_by"]) == (
        True,
        "2026-03-01",
        "Desk",
    )


@pytest.mark.parametrize("name", NAMES["algorithms"])
def test_an_algorithm_keeps_its_names_and_asks_for_no_more(name):
    released = NAMES["algorithms"][name]
    algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"weirrating:{name}")
    definitions = algorithm.parameterDefinitions()
    assert released["parameters"].items() <= {p.name(): p.type() for p in definitions}.items()
    assert set(released["outputs"]) <= {output.name() for output in algorithm.outputDefinitions()}
    optional = QgsProcessingParameterDefinition.Flag.FlagOptional
    required = {
        p.name() for p in definitions if not p.flags() & optional and p.defaultValue() is None
    }
    always_needed = {"SURVEY_DATE"} if name == "samplesection" else set()  # It failed without.
    assert always_needed <= required <= {*released["required"], *always_needed}


@pytest.mark.parametrize("name", NAMES["python"])
def test_a_python_name_keeps_its_arguments_and_members(name):
    released, thing = NAMES["python"][name], getattr(rating_core, name)
    count = len(released["arguments"])
    arguments = list(inspect.signature(thing).parameters.values()) if count else []
    assert [argument.name for argument in arguments[:count]] == released["arguments"]
    assert all(argument.default is not argument.empty for argument in arguments[count:])
    fields = (
        [each.name for each in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
    )
    annotated = getattr(thing, "__annotations__", ())
    assert set(released["members"]) <= {*dir(thing), *fields, *annotated}


def test_flags_fields_and_commands_keep_their_names():
    assert NAMES["flags"].items() <= {flag.name: flag.value for flag in rating_core.Flag}.items()
    for table, fields in NAMES["fields"].items():
        assert set(fields) <= SPECS[table].by_name.keys()
    assert set(NAMES["results"]) <= {field.name for field in (*STATION_RESULTS, *RECORD_RESULTS)}
    (commands,) = (action.choices for action in build_parser()._actions if action.dest == "command")
    for command, flags in NAMES["commands"].items():
        assert set(flags) <= commands[command]._option_string_actions.keys()
