"""Regenerate the manual's reference pages from the declarations in the code."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from headless import running_qgis
from manual.api import api_parts
from support.installing import ROOT

from rating_core.model.crests import CREST_TYPES
from rating_core.model.flags import MEANINGS, flag_text
from rating_core.model.schema.fields import Field
from rating_core.model.schema.measurements import SURVEY_FILE
from rating_core.model.schema.results import LAYER_RESULTS, RECORD_RESULTS
from rating_core.model.schema.tables import NETWORK_TABLES
from rating_core.readers.names import TRANSLATIONS, WEIGHTY_COLUMNS

API_TITLE = "# Python reference"
NOTICE = "<!-- Written by `make docs`. -->"


def table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(
        f"| {' | '.join(cells)} |" for cells in (headers, ["---"] * len(headers), *rows)
    )


def codes(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def field_row(item: Field) -> tuple[str, str]:
    name = f"**`{item.name}`**" if item.required else f"`{item.name}`"
    holds = codes(choice.value for choice in item.choices) or item.kind.value
    return name if holds == "text" else f"{name} ({holds})", item.meaning


def fields_page() -> list[str]:
    parts = [
        "# Fields and flags",
        NOTICE,
        "A field in bold is needed. Every table has a `station_id`, which is text, so `007` stays "
        "`007`. [Files that are read](formats.md) says how names and units are read.",
    ]
    spellings: dict[str, dict[str, None]] = {}
    for spec in (*NETWORK_TABLES, SURVEY_FILE):
        rows = [field_row(item) for item in spec.fields if item.name != "station_id"]
        parts += [f"## `{spec.name}`", spec.meaning, table(("Field", "Meaning"), rows)]
        for item in spec.fields:
            names = (*item.aliases, *item.weak_aliases, *TRANSLATIONS.get(item.name, ()))
            spellings.setdefault(item.name, {}).update(dict.fromkeys(names))
    others = [f"- `{name}`: {', '.join(names)}" for name, names in spellings.items() if names]
    parts += ["## Other names", "A field may also be read from these headers.", "\n".join(others)]
    weighty = [(codes(w.tables), ", ".join(w.words), w.why) for w in WEIGHTY_COLUMNS]
    kinds = [
        (f"`{k.name}`", k.label, codes(size.name for size in k.dimensions))
        for k in CREST_TYPES.values()
    ]
    results = [
        (f"`{f.name}`", f"{f.alias}. {f.meaning}") for f in (*LAYER_RESULTS, *RECORD_RESULTS)
    ]
    flags = [(f"`{flag_text(flag)}`", text) for flag, text in MEANINGS.items()]
    return [
        *parts,
        *("## Columns that are asked about", table(("In", "A header with", "Why"), weighty)),
        *("## Crest types", table(("`type`", "Name", "Also needs"), kinds)),
        "## Results",
        "Stations get all of these, and surveys get `ap_m2` and `pe_m`. "
        "The last five come from a corrected record.",
        table(("Field", "Meaning"), results),
        *("## Flags", "Several flags are joined by `;`.", table(("Flag", "Meaning"), flags)),
    ]


def algorithms_page() -> list[str]:
    from qgis.core import QgsApplication

    algorithms = QgsApplication.processingRegistry().providerById("weirrating").algorithms()
    algorithms.sort(key=lambda algorithm: (algorithm.groupId(), algorithm.name()))
    rows = {a: [parameter_row(p) for p in a.parameterDefinitions()] for a in algorithms}
    everyone = [row for own in rows.values() for row in own]
    shared = [row for row in dict.fromkeys(everyone) if everyone.count(row) >= 5]
    headers = ("Parameter", "Meaning")
    parts = [
        "# Algorithms",
        NOTICE,
        "All are in the Processing toolbox, and work in batch mode, "
        "in models and in `qgis_process`.",
    ]
    readers = [own for own in rows.values() if any(row[0] == "`CRESTS`" for row in own)]
    usual = [row for row in shared if all(row in own for own in readers)]
    parts += ["## Parameters of every algorithm that reads a network", table(headers, usual)]
    parts += ["## Other shared parameters", table(headers, [r for r in shared if r not in usual])]
    for algorithm, own in rows.items():
        results = [
            o.name()
            for o in algorithm.outputDefinitions()
            if not algorithm.parameterDefinition(o.name())
        ]
        parts += [
            f"## {algorithm.displayName()}",
            f"`{algorithm.id()}`. {algorithm.shortHelpString()}",
        ]
        parts += [table(headers, [row for row in own if row not in shared])]
        implied = usual if own in readers else []
        if common := ", ".join(row[0] for row in own if row in shared and row not in implied):
            parts.append(f"It also takes {common}.")
        if results:
            parts.append(f"It also returns {codes(results)}.")
    return parts


def parameter_row(parameter: Any) -> tuple[str, str]:
    notes, default = [f"{parameter.description()}.", parameter.help()], parameter.defaultValue()
    options = parameter.options() if parameter.type() == "enum" else []
    if len(options) == 12:
        notes.append("0 is January.")
    elif options:
        notes.append("; ".join(f"{i}: {text}" for i, text in enumerate(options)) + ".")
    if default not in (None, False, ""):
        notes.append(f"Default: {default}.")
    return f"`{parameter.name()}`", " ".join(notes)


def metadata() -> str:
    """Give the plugin's metadata, ending in the changelog of this release as plain text."""
    own = (ROOT / "metadata.txt").read_text(encoding="utf-8").partition("changelog=")[0]
    text = (ROOT / "CHANGELOG.md").read_text(encoding="utf-8").split("\n## ")[1]
    text = re.sub(r"\[([^\]]*)\]\([^)]*\)", r"\1", text)
    text = re.sub(r"(?m)^\|[-|]*\n|^#+ | \|$|[`*]", "", text).replace("\n| ", "\n- ")
    # QGIS reads the file with configparser, to which a per cent sign is special.
    lines = filter(None, text.replace(" | ", ". ").replace("%", "per cent").splitlines())
    return own + "changelog=" + "\n    ".join(line.strip() for line in lines) + "\n"


def pages() -> dict[Path, str]:
    made = {
        "fields.md": fields_page(),
        "algorithms.md": algorithms_page(),
        "api.md": [API_TITLE, NOTICE, *api_parts()],
    }
    texts = {ROOT / "help" / name: "\n\n".join(parts) + "\n" for name, parts in made.items()}
    return {**texts, ROOT / "metadata.txt": metadata()}


if __name__ == "__main__":
    with running_qgis():
        for path, text in pages().items():
            path.write_text(text, encoding="utf-8")
