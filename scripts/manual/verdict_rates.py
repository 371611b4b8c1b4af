"""Regenerate the rates of misses and false alarms in help/validation.md. It takes some minutes."""

from __future__ import annotations

import re

from support import simulation

from .validation import PAGE

SEEDS = range(1000)


def table() -> str:
    trials = [simulation.varied_trial(seed) for seed in SEEDS]
    out = [trial for trial in trials if (trial.out or 0) >= 6]
    sound = [trial for trial in trials if trial.out is not None and trial.out < 2]
    rows = {
        "6 % out or more, as the data can show | Green": [
            t.status == "ok" for t in out if t.is_knowable
        ],
        "6 % out or more, whether or not they can | Green": [t.status == "ok" for t in out],
        "Under 2 % out | Told to recalibrate or to clear": [
            t.status in ("recalibrate", "clear_pool") for t in sound
        ],
        "Under 2 % out | Not green": [t.status != "ok" for t in sound],
        "Sound, with 3 to 59 gaugings that scatter by 1 to 7.5 % | Not green": list(
            map(simulation.gauging_alarm, SEEDS)
        ),
        "0.1 to 0.6 m deep and unchanged, surveyed again | Another verdict": list(
            map(simulation.resurvey_flips, SEEDS)
        ),
        **{
            f"The same, flat, with only {points} levels on the bed | Another verdict": [
                simulation.resurvey_flips(seed, points=points, bowl=0) for seed in SEEDS
            ]
            for points in (4, 2)
        },
    }
    lines = ["| Stations that are | Counted if | Of | Count | Rate (%) |", "|---|---|--:|--:|--:|"]
    lines += [
        f"| {words} | {len(hits)} | {sum(hits)} | {100 * sum(hits) / len(hits):.1f} |"
        for words, hits in rows.items()
    ]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    rates, text = table(), PAGE.read_text(encoding="utf-8")
    PAGE.write_text(
        re.sub(r"^\| Stations that are.*\n(\|.*\n)*", rates, text, flags=re.M), encoding="utf-8"
    )
