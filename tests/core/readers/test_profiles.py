"""A script's answers, and the units that need none."""

import datetime as dt
import json
import shutil

import pytest
from support import by_hand
from support.build import DATA, crest, network, read_csv
from support.errors import refused

import rating_core
from rating_core import ReadOptions, SurveyOptions
from rating_core.cli import main

FOOT = 0.3048


def flows(tmp_path, text, max_stage=3, **options):
    (tmp_path / "r.csv").write_text(text, encoding="utf-8")
    weir = network([crest(pool_depth=1)], max_stage=max_stage, options=ReadOptions(**options))
    return list(rating_core.compute_discharge(weir, tmp_path / "r.csv").discharge)


def rated(*stages):
    return pytest.approx([by_hand.lone_crump(4, stage, 1) for stage in stages], 1e-3, nan_ok=True)


@pytest.mark.parametrize("place", ["{}\nStage\n1.5\n", "Stage\n1.5\n\n{}\n"])
@pytest.mark.parametrize("note", ["Levels are in feet", "Niveau en pieds", "Mill (ft)"])
def test_a_unit_in_a_sentence_is_refused_with_the_option_to_add(tmp_path, place, note):
    with refused("question", "readings=ft", "readings=m") as asked:
        flows(tmp_path, place.format(note))
    assert note in asked.value.text
    assert flows(tmp_path, place.format(note), units={"readings": "ft"}) == rated(1.5 * FOOT)


@pytest.mark.parametrize("line", ["Level units: cm", "Unit,cm", "Units of stage = centimetres"])
def test_a_line_that_is_wholly_a_key_and_a_unit_counts(tmp_path, line):
    assert flows(tmp_path, f"{line}\nTime,Level\n2025-03-19,50\n2025-03-20,60") == rated(0.5, 0.6)


def test_two_such_lines_that_differ_are_asked_about(tmp_path):
    block = "Unit: {}\nTime,Level\n2025-03-19 0{}:00,{}\n"
    with refused("question", "'cm and m'"):
        flows(tmp_path, block.format("m", 1, 0.5) + block.format("cm", 2, 50))


def test_figures_that_do_not_suit_as_metres_are_asked_about(tmp_path):
    with refused("question", "readings=cm"):
        flows(tmp_path, "Time,Stage\n2025-03-19,45\n2025-03-20,52\n")


def test_surveyed_on_foot_mentions_no_unit(tmp_path):
    assert flows(tmp_path, "Surveyed on foot\nStage\n0.5\n") == rated(0.5)


LOGGER = "Made up\nWhen;Ch1;Ch2;Mark\n01/02/2025 09:00;11,0;50,0;G\n01/02/2025 10:00;11,0;-1;G\n"
LOGGER += "01/02/2025 11:00;11,0;70,0;X\n"
PROFILE = {
    "headers": ["When", "Ch1", "Ch2", "Mark"],
    "columns": {"stage": "Ch2", "quality": "Mark"},
    "units": {"stage": "cm"},
    "date_order": "dmy",
    "missing": [-1],
    "codes": {"X": False},
}


def test_a_profile_serves_the_files_with_its_headers_and_no_others(tmp_path):
    found = flows(tmp_path, LOGGER, profile=PROFILE)
    assert (found[:1], str(found[1:])) == (rated(0.5), "[nan, nan]")
    assert flows(tmp_path, "Stage (m)\n0.5\n", profile=PROFILE) == rated(0.5)


def test_the_command_line_takes_one_from_a_file_and_keeps_it_off_the_network(tmp_path):
    folder = shutil.copytree(DATA / "cases" / "files" / "network", tmp_path / "net")
    (tmp_path / "r.csv").write_text("Time,Stage\n2025-03-19 01:00,50\n2025-03-19 02:00,50\n")
    (tmp_path / "m.csv").write_text("Time,Stage\n2025-03-19 01:00,0.5\n2025-03-19 02:00,0.5\n")
    (tmp_path / "p.json").write_text(json.dumps({"units": {"lengths": "cm"}}))

    def volume(name, *more):
        command = ["record", folder, tmp_path / name, "--out", tmp_path / "out", *more]
        assert main(list(map(str, command))) == 0
        return read_csv(tmp_path / "out" / "daily.csv")[0]["volume_m3"]

    assert volume("r.csv", "--profile", tmp_path / "p.json") == volume("m.csv")


@pytest.mark.parametrize(
    ("profile", "kind", "cause"),
    [
        ('{"unit": "cm"}', "invalid", "'unit'"),
        ('{"header_row": "two"}', "invalid", "header_row cannot"),
        ('{"zone": "Mars"}', "invalid", "zone 'Mars'"),
        ("absent.json", "unreadable", "absent.json"),
    ],
)
def test_a_bad_one_is_refused_with_its_cause(profile, kind, cause):
    with refused(kind, cause):
        ReadOptions(profile=profile)


@pytest.mark.parametrize(
    "names",
    [
        "Code station;Type;Largeur;Cote;Date;Abscisse;Altitude;Hauteur d'eau;Débit",
        "Messstelle;Typ;Breite;Kronenhöhe;Datum;Abstand;Höhe;Wasserstand;Abfluss",
        "Estación;Tipo;Ancho;Cota;Fecha;Distancia;Cota;Nivel;Caudal",
        "Estação;Tipo;Largura;Cota;Data;Distância;Cota;Nível da água;Vazão",
    ],
)
def test_headers_in_french_german_spanish_and_portuguese(tmp_path, names):
    site, kind, width, level, date, along, bed, stage, flow = names.split(";")
    shots = ((0, 2), (1, -1), (4, "-1,5"), (5, 2))
    tables = {
        "stations": f"{site}\nA1\n",
        "crests": f"{site};{kind};{width};{level}\nA1;crump;4,5;0\n",
        "sections": f"{site};{date};{along};{bed}\n"
        + "".join(f"A1;19.03.2025;{x};{z}\n" for x, z in shots),
        "gaugings": f"{site};{date};{stage} (cm);{flow} (l/s)\nA1;19.03.2025;50;2900\n",
    }
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text, encoding="cp1252")
    station = rating_core.read_network(tmp_path).station("A1")
    (survey,) = station.surveys
    assert (station.crests[0].width, survey.date) == (4.5, dt.date(2025, 3, 19))
    assert list(zip(survey.chainage, survey.elevation)) == [(0, 2), (1, -1), (4, -1.5), (5, 2)]
    assert [*station.gaugings.stage, *station.gaugings.discharge] == pytest.approx([0.5, 2.9])


def test_a_level_book_that_closes_badly_is_asked_about(tmp_path):
    def surveyed(closing):
        rows = ",1.2,,,2.0,BM\n0,,0.7,,,\n1,,4.2,,,\n,2.0,,3.0,,CP\n4,,3.3,,,\n5,,0.1,,,\n"
        text = f"Chainage,BS,IS,FS,RL,Remarks\n{rows},,,{closing},,BM\n"
        (tmp_path / "book.csv").write_text(text)
        survey = SurveyOptions(date=dt.date(2025, 3, 19))
        return rating_core.import_survey(network([crest()]), "S", tmp_path / "book.csv", survey)

    good = surveyed(0.204)
    assert list(good.survey.elevation) == pytest.approx([2.5, -1.0, -1.1, 2.1])
    assert "closing error of -4 mm" in " ".join(good.notes)
    with refused("question", "at 1.900 m", "benchmark at 2.000 m"):
        surveyed(0.3)
