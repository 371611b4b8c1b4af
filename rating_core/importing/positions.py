"""Where a list's stations lie, from degrees, from eastings and northings, or from geometry."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np

from ..numerics.arrays import Array
from ..problems.errors import Question
from ..survey_import.shots import eastings_as_written
from ..tables.parsing import Parsed
from ..tables.words import clean_text
from . import clues
from .answers import SITE_GRID
from .coordinates import Place, far_from_the_rest, in_degrees, nearest_system
from .previews import PlacesPreview
from .reading import Reading

DEGREES = "EPSG:4326"
_SAME_NETWORK = 100_000.0  # m from a known station, within which a guessed system is offered


def positions_in(reading: Reading, parsed: Parsed) -> tuple[Array, Array]:
    """Longitude and latitude; NaN for a station with no position."""
    x, y = _signed(parsed, "longitude", "w|west"), _signed(parsed, "latitude", "s|south")
    east, north = eastings_as_written(parsed)
    vertices = parsed.table.vertices
    if vertices is not None:
        into = (x, y) if vertices.is_geographic else (east, north)
        into[0][vertices.row], into[1][vertices.row] = vertices.x, vertices.y
    for first, second in ((x, y), (east, north)):
        first[(first == 0) & (second == 0)] = np.nan  # What a blank becomes in many systems.
    rows = np.flatnonzero(np.isnan(x + y) & np.isfinite(east + north))
    system = _system(reading, parsed, east[rows], north[rows]) if rows.size else SITE_GRID
    if system:
        plan, share = in_degrees(reading.setting.systems, system, east[rows], north[rows])
        x[rows], y[rows] = plan.x, plan.y
        if share < 0.5:
            label = reading.setting.systems.label(system)
            text = f"Most stations fall outside the area of {label}. Check the coordinate system."
            reading.proposal.warnings.append(text)
    return np.where(x > 180, x - 360, x), y


def _signed(parsed: Parsed, name: str, side: str) -> Array:
    """A header such as "Lat (S)" gives the sign that its numbers leave out."""
    degrees = parsed.numbers(name).copy()
    header = parsed.table.headers[parsed.columns[name]] if name in parsed.columns else ""
    is_negative = re.search(rf"(^|[\W_°º])({side})([\W_]|$)", header, re.IGNORECASE)
    return -np.abs(degrees) if is_negative and not (degrees < 0).any() else degrees


def named_systems(reading: Reading, parsed: Parsed) -> list[str]:
    """Those that the table's headers, its titles, its name or a column of their own give."""
    table = parsed.table
    texts = [table.stated.system, *table.headers, reading.name, *table.notes, *reading.folders]
    for header, cells in zip(table.headers, table.columns):
        if re.search(r"epsg|crs|srid|zone|projection|system|datum", header, re.IGNORECASE):
            name = "EPSG" if re.search("srid", header, re.IGNORECASE) else header
            texts += [f"{name} {cell}" for cell in dict.fromkeys(map(clean_text, cells))][:5]
    named = list(dict.fromkeys(system for text in texts for system in clues.systems_in(text)))
    return named or list(filter(None, [reading.setting.given_system]))


def _system(reading: Reading, parsed: Parsed, east: Array, north: Array) -> str:
    setting, proposal = reading.setting, reading.proposal
    named = named_systems(reading, parsed)
    if np.abs(east).max() <= 360 and np.abs(north).max() <= 180 and not named:
        named = [DEGREES]
    fitting = [
        system
        for system in named or setting.usual_systems
        if in_degrees(setting.systems, system, east, north)[1] >= 0.5
    ]
    proposal.has_eastings = True
    proposal.systems = list(dict.fromkeys([*named, *setting.usual_systems]))
    system = proposal.said.crs
    if system is None and len(fitting) == 1 and named:
        system = fitting[0]
    elif system is None and fitting and not named:
        system = fitting[0]
        proposal.warnings.append(
            f"It names no coordinate system, so {setting.systems.label(system)} was taken. "
            "Check the stations on the map."
        )
    if system is None:
        proposal.systems += _systems_near_the_network(reading, east, north)
        text = "Which coordinate system are its eastings in? Without one they get no position."
        proposal.questions.append(Question(text, "crs"))
    elif system:
        setting.usual_systems = list(dict.fromkeys([system, *setting.usual_systems]))
    proposal.guess(crs=system)
    return system or SITE_GRID


def _systems_near_the_network(reading: Reading, east: Array, north: Array) -> list[str]:
    systems, place = reading.setting.systems, next(iter(reading.holdings.places.values()), None)
    if place is None:
        return []
    found = nearest_system(systems, systems.around(*place), east, north, place, _SAME_NETWORK)
    return [found] if found else []


def without_far_slips(reading: Reading, listed_at: Mapping[str, Place]) -> dict[str, Place]:
    """The list's positions, as the user has answered about those that lie far from the rest.

    Unanswered, a new station goes where the list puts it, and a known one stays where it is.
    """
    proposal, known = reading.proposal, reading.holdings.places
    places, asked = dict(listed_at), []
    for station_id, (distance, mended) in far_from_the_rest({**known, **listed_at}).items():
        given, held = listed_at.get(station_id), known.get(station_id)
        if given is None or (held and np.allclose(given, held, rtol=0, atol=1e-7)):
            continue
        key = f"far {station_id}"
        answer = proposal.said.replies.get(key)
        if answer == "move" and mended:
            places[station_id] = mended
        elif answer == "drop" or (answer is None and held):
            del places[station_id]
        if answer is None and not (held and mended and np.allclose(mended, held, 0, 1e-7)):
            asked.append(station_id)
            answers = {
                **({"Move it to {1:.4f}, {0:.4f}".format(*mended): "move"} if mended else {}),
                "Its position is right": "keep",
                "Leave the position out": "drop",
            }
            slip = ", as if a sign were missing or its coordinates exchanged" * bool(mended)
            proposal.questions.append(
                Question(
                    f"{station_id} lies {distance / 1000:,.0f} km from the rest{slip}. "
                    "Is its position right?",
                    answers={words: {"replies": {key: each}} for words, each in answers.items()},
                )
            )
    others = {station_id: place for station_id, place in known.items() if station_id not in places}
    proposal.preview = PlacesPreview(places, others, asked)
    return places
