"""Regenerate the manual's reference pages from the declarations in the code."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from headless import running_qgis
from manual.api import api_parts
from support.installing import ROOT

from rating_core.model.crests import CREST_TYPES
from rating_core.model.flags import MEANINGS, flag_text
from rating_core.model.schema.measurements import SURVEY_FILE
from rating_core.model.schema.names import TRANSLATIONS, WEIGHTY_COLUMNS
from rating_core.model.schema.results import LAYER_RESULTS, RECORD_RESULTS
from rating_core.model.schema.tables import NETWORK_TABLES

API_TITLE = "# Python reference"
NOTICE = "<!-- Written by `make docs`. -->"


def table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(
        f"| {' | '.join(cells)} |" for cells in (headers, ["---"] * len(headers), *rows)
    )


def codes(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def fields_page() -> list[str]:
    parts = [
        "# Fields and flags",
        NOTICE,
        "Fields in bold are needed. [Preparing data](data.md) says how names and units are read.",
    ]
    for spec in (*NETWORK_TABLES, SURVEY_FILE):
        rows = [
            (
                f"**`{item.name}`**" if item.required else f"`{item.name}`",
                codes(choice.value for choice in item.choices) or item.kind.value,
                item.meaning,
                ", ".join((*item.aliases, *item.weak_aliases, *TRANSLATIONS.get(item.name, ()))),
            )
            for item in spec.fields
        ]
        parts += [
            f"## `{spec.name}`",
            spec.meaning,
            table(("Field", "Holds", "Meaning", "Also read from"), rows),
        ]
    weighty = [(codes(w.tables), ", ".join(w.words), w.why) for w in WEIGHTY_COLUMNS]
    kinds = [
        (f"`{k.name}`", k.label, codes(size.name for size in k.dimensions))
        for k in CREST_TYPES.values()
    ]
    results = [(f"`{f.name}`", f.alias, f.meaning) for f in (*LAYER_RESULTS, *RECORD_RESULTS)]
    flags = [(f"`{flag_text(flag)}`", text) for flag, text in MEANINGS.items()]
    return [
        *parts,
        *("## Columns that are asked about", table(("In", "A header with", "Why"), weighty)),
        *("## Crest types", table(("`type`", "Name", "Also needs"), kinds)),
        "## Results",
        "Stations get all of these, and surveys get `ap_m2` and `pe_m`. "
        "The last five come from a corrected record.",
        table(("Field", "Alias", "Meaning"), results),
        *("## Flags", "Several flags are joined by `;`.", table(("Flag", "Meaning"), flags)),
    ]


def algorithms_page() -> list[str]:
    from qgis.core import QgsApplication

    algorithms = QgsApplication.processingRegistry().providerById("weirrating").algorithms()
    algorithms.sort(key=lambda algorithm: (algorithm.groupId(), algorithm.name()))
    rows = {a: [parameter_row(p) for p in a.parameterDefinitions()] for a in algorithms}
    everyone = [row for own in rows.values() for row in own]
    shared = [row for row in dict.fromkeys(everyone) if everyone.count(row) >= 5]
    headers = ("Parameter", "Label", "Notes")
    parts = [
        "# Algorithms",
        NOTICE,
        "All are in the Processing toolbox, and work in batch mode, "
        "in models and in `qgis_process`.",
    ]
    parts += ["## Shared parameters", table(headers, shared)]
    for algorithm, own in rows.items():
        common = ", ".join(row[0] for row in own if row in shared)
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
        parts += [f"Shared parameters: {common}."] * bool(common) + [
            f"Further results: {codes(results)}."
        ] * bool(results)
    return parts


def parameter_row(parameter: Any) -> tuple[str, str, str]:
    options = parameter.options() if parameter.type() == "enum" else []
    choices = (
        "0 is January."
        if len(options) == 12
        else "; ".join(f"{i}: {text}" for i, text in enumerate(options))
    )
    default = parameter.defaultValue()
    is_shown = default not in (None, False, "")
    notes = (
        parameter.help(),
        choices + "." * (0 < len(options) < 12),
        f"Default: {default}." * is_shown,
    )
    return f"`{parameter.name()}`", parameter.description(), " ".join(filter(None, notes))


def pages() -> dict[Path, str]:
    made = {
        "fields.md": fields_page(),
        "algorithms.md": algorithms_page(),
        "api.md": [API_TITLE, NOTICE, *api_parts()],
    }
    return {ROOT / "help" / name: "\n\n".join(parts) + "\n" for name, parts in made.items()}


if __name__ == "__main__":
    with running_qgis():
        for path, text in pages().items():
            path.write_text(text, encoding="utf-8")
