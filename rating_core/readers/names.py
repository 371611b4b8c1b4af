"""The names that people give to columns, beyond the English ones that each field declares."""

from __future__ import annotations

from dataclasses import dataclass

from ..model.schema.fields import split_words


def _by_name(**listed: str) -> dict[str, tuple[str, ...]]:
    """Split each comma-separated list into a tuple of words."""
    return {name: split_words(words) for name, words in listed.items()}


# The main fields in French, German, Spanish and Portuguese. Accents do not matter.
TRANSLATIONS = _by_name(
    station_id="code station, code de la station, messstelle, messstellennummer, stationsnummer, "
    "estación, código estación, código de estación, estação, código estação, estação código, posto",
    name="nom, stationsname, messstellenname, nombre, nome",
    longitude="längengrad, longitud",
    latitude="breitengrad, latitud",
    easting="est, rechtswert, ostwert, este, leste",
    northing="nord, hochwert, nordwert, norte",
    type="typ, tipo",
    width="largeur, breite, ancho, anchura, largura",
    level="cote, niveau, cote de crête, höhe, kronenhöhe, cota, nivel, cota de cresta, "
    "cota da crista",
    survey_date="date du levé, datum, fecha, data",
    chainage="abscisse, abstand, entfernung, distancia, abscisa, progresiva, progressiva",
    elevation="cote, altitude, höhe, sohlhöhe, cota, elevación, elevação",
    time="date et heure, date heure, datum, datum uhrzeit, datum zeit, zeitstempel, fecha, "
    "fecha y hora, fecha hora, data, data e hora, data hora",
    stage="hauteur d'eau, niveau d'eau, hauteur, niveau, wasserstand, pegelstand, nivel del agua, "
    "nivel, altura, nível da água, nível d'água, cota",
    discharge="débit, abfluss, durchfluss, caudal, vazão",
    uncertainty_pct="incertitude, unsicherheit, incertidumbre, incerteza",
    valid_from="valide depuis, gültig ab, válido desde, válida desde, válida a partir de",
)

# Columns that give a part of a time, or that describe the others.
HELPERS = _by_name(
    clock="time, clock, time of day, hhmm, hour, hr, hh, heure, zeit, uhrzeit, hora, ora, tijd",
    year="year, yyyy, yr, année, jahr, año, ano",
    month="month, mont, mon, mo, mois, monat, mes",
    day="day, dayn, dd, jour, tag, día",
    day_of_year="doy, day of year, julian day, jday",
    minute="minute, minu, min, minuto",
    second="second, sec",
    half_day="am/pm",
    zone="tz cd, tz, time zone, utc offset, gmt offset, tz offset, zeitzone, zeitbezug",
    duration="duration, dauer, interval, period, elapsed, step",
    unit="unit, units, uom, unit of measure, unit symbol, unit name, ts unitsymbol, einheit, "
    "unité, unidad, unidade",
    value="value, values, data value, result, average, wert, valeur, valor",
    parameter="parameter, parameter name, station parameter name, parameter type name, "
    "value parameter, parameter code, param, variable, variable name, quantity, channel, "
    "observed property, "
    "paramètre, parámetro, grandeur hydro",
    series="series, type",
    quality="quality, quality code, qual, qc, qa, qa/qc, flag, flags, qc flag, status, state, "
    "state of value, grade, qualifier, qualifiers, symbol, valid, validity, validation, type, cd, "
    "remark, remarks, comment, comments, note, notes, qualité, qualität, prüfstatus, calidad, "
    "qualidade",
    site="location, river, place, name, station name, site name, gauge",
)

# A row with one of these as its quality starts unticked. So does a yes under such a header.
BAD_CODES = split_words(
    "missing, invalid, rejected, bad, ice, forecast, no data, exclude, excluded, not used, unusable"
)
SUSPECT_CODE = "suspect"

# What a column or a series holds, by the words of its name. The first that fits decides.
LEVEL, FLOW, DOWNSTREAM = "a level", "a flow", "a level downstream"
QUANTITIES = {
    quantity: split_words(words)
    for quantity, words in {
        "a distance down to the water": "depth to water, distance to water, dtw, toc, btoc, "
        "top of casing, below ground",
        "no water level": "rain, rainfall, precip, precipitation, snow, wave, groundwater, temp, "
        "temperature, evaporation, velocity, conductivity, battery, batt, voltage, niederschlag",
        "a pressure of the air": "baro, barom, barometer, barometric, barologger",
        DOWNSTREAM: "tailwater, tail water, downstream, downstage, unterwasser, aval",
        LEVEL: "level, waterlevel, lvl, stage, height, depth, head, niveau, hauteur, wasserstand, "
        "pegel, nivel, altura",
        "a pressure": "pressure, pres, pression, druck, presión, pressão",
        FLOW: "flow, streamflow, discharge, débit, abfluss, durchfluss, caudal, vazão",
    }.items()
}
# WISKI names a series by its symbol alone.
QUANTITY_SYMBOLS = {**dict.fromkeys(("s", "sg", "h", "hg", "w", "wl"), LEVEL), "q": FLOW}


@dataclass(frozen=True)
class WeightyColumn:
    """A column that would change a field's figures, so that leaving it unused is a question.

    ``words`` are those of its header. ``tables`` are where it matters.
    """

    field: str
    words: tuple[str, ...]
    tables: tuple[str, ...]
    why: str
    may_be_added: bool = False


WEIGHTY_COLUMNS = (
    WeightyColumn(
        "elevation",
        split_words("silt, sediment, mud"),
        ("sections", "survey"),
        "The pool's bed is the top of the silt.",
        may_be_added=True,
    ),
    WeightyColumn(
        "stage",
        split_words("corrected, corr, adjusted, compensated"),
        ("readings", "gaugings"),
        "It may be the true level.",
    ),
    WeightyColumn(
        "stage",
        split_words("offset, shift, correction"),
        ("readings",),
        "It may still need adding to the stage.",
        may_be_added=True,
    ),
    WeightyColumn(
        "uncertainty_pct",
        ("uncertainty", *TRANSLATIONS["uncertainty_pct"]),
        ("gaugings",),
        "Without it, each gauging is taken to be good to 10 %.",
    ),
)
