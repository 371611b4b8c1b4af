"""Whatever befalls a write, the network is wholly as before or wholly as after.

WEIR_RATING_FAULTS gives more points for each action and fault, and WEIR_RATING_SEED other ones.
"""

import json
import os
import random
import re
import subprocess
import sys
from collections import Counter

import pytest
from support.build import DATA
from support.faults import ACTIONS, BY_COMMAND
from support.installing import with_paths
from support.sampling import IS_LONG

POINTS = os.environ.get("WEIR_RATING_FAULTS", "4" if IS_LONG else "2")
SEED = os.environ.get("WEIR_RATING_SEED", "0")
STORES = ("gpkg", "shp", "csv", "postgis")


def actions_in(store):
    """A sample deals them out so that each is tried in one database and in one kind of file."""
    by_command = [BY_COMMAND] if store in ("gpkg", "csv") else []
    if IS_LONG:
        return [*ACTIONS, *by_command]
    shuffled = random.Random(SEED).sample(ACTIONS, len(ACTIONS))
    return [*(shuffled[::2] if store in ("gpkg", "shp") else shuffled[1::2]), *by_command]


@pytest.mark.parametrize("store", STORES)
def test_a_kill_a_full_disk_or_a_colleague_at_any_point(store, tmp_path, request):
    command = [sys.executable, "-m", "support.faults", tmp_path, store]
    command += [",".join(actions_in(store)), SEED, POINTS]
    if store == "postgis":
        command.append(request.getfixturevalue("server")[0])
    environment = with_paths(*(DATA.parents[1] / name for name in ("", "tests", "scripts")))
    run = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr[-3000:]
    trials = [json.loads(line) for line in run.stdout.splitlines()]
    for trial in trials:
        assert "crash" not in trial, trial["crash"]
        if trial.get("killed"):
            assert trial["found"] in ("before", "after"), trial
        else:
            assert trial["found"] == ("before" if trial["refusal"] else "after"), trial
            assert "Traceback" not in trial["refusal"], trial
        assert trial["name"].endswith("PLATE" if trial.get("renamed") else "plate"), trial
        if trial["fault"] == "full" and trial["refusal"]:
            assert " full" in trial["refusal"], trial
            assert not re.search("UPDATE|INSERT|_draft_|other programs", trial["refusal"]), trial
    outcomes = Counter((trial["fault"], trial["found"]) for trial in trials)
    print(store, dict(outcomes))
    assert {("kill", "before"), ("kill", "after"), ("full", "before")} <= outcomes.keys()
    assert any(trial.get("renamed") for trial in trials)
