"""Whatever befalls a write, the network is wholly as before or wholly as after.

WEIR_RATING_FAULTS gives more points for each action and fault, and WEIR_RATING_SEED other ones.
"""

import json
import os
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest
from support.build import DATA
from support.faults import ACTIONS
from support.installing import with_paths

POINTS, SEED = os.environ.get("WEIR_RATING_FAULTS", "2"), os.environ.get("WEIR_RATING_SEED", "0")


STORES = ("gpkg", "shp", "csv", "postgis")


@pytest.fixture(scope="module")
def runs(tmp_path_factory, server):
    """Side by side, as each takes a minute."""
    environment = with_paths(*(DATA.parents[1] / name for name in ("", "tests", "scripts")))

    def run(store):
        command = [sys.executable, "-m", "support.faults", folders[store], store, ",".join(ACTIONS)]
        command += [SEED, POINTS, *server[: store == "postgis"]]
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    folders = {store: tmp_path_factory.mktemp(store) for store in STORES}
    with ThreadPoolExecutor() as pool:
        return dict(zip(STORES, pool.map(run, STORES)))


@pytest.mark.parametrize("store", STORES)
def test_a_kill_a_full_disk_or_a_colleague_at_any_point(store, runs):
    assert runs[store].returncode == 0, runs[store].stderr[-3000:]
    trials = [json.loads(line) for line in runs[store].stdout.splitlines()]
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
    outcomes = Counter((trial["fault"], trial["found"]) for trial in trials)
    print(store, dict(outcomes))
    assert {("kill", "before"), ("kill", "after"), ("full", "before")} <= outcomes.keys()
    assert any(trial.get("renamed") for trial in trials)
