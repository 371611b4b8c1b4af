"""The ZIP, and a clean QGIS profile to install it in."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
INHERITED = ("OPENBLAS", "TZ", "WEIR_RATING_LONG")
# QGIS would otherwise fetch its news, and ask about a project's macros or datum transforms.
# With no desktop to notify, it would also tell of each slow task in the message bar.
QUIET_SETTINGS = """[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
[app]
minTaskLengthForSystemNotification=100000
news-feed\\items\\httpsfeedqgisorg\\disabled=true
[qgis]
checkVersion=false
[UI]
UITheme={theme}
"""


def build_zip(folder):
    subprocess.run(
        [sys.executable, ROOT / "scripts" / "build_zip.py", folder],
        check=True,
        stdout=subprocess.DEVNULL,
    )
    return Path(folder) / "weir_rating.zip"


def with_paths(*folders):
    """This environment, with these first on Python's path. Some builds keep QGIS itself there."""
    paths = [*map(str, folders), *filter(None, [os.environ.get("PYTHONPATH")])]
    return {**os.environ, "PYTHONPATH": os.pathsep.join(paths)}


def clean_profile(home, theme="default"):
    """The environment of a user who has never run QGIS, and that user's plugin folder."""
    profile = home / "qgis" / "profiles" / "default"
    if not profile.exists():
        (profile / "QGIS").mkdir(parents=True)
        (profile / "QGIS" / "QGIS3.ini").write_text(QUIET_SETTINGS.format(theme=theme))
    environment = {
        "PATH": "/usr/bin:/bin",
        "LANG": "C.UTF-8",
        "HOME": str(home),
        "XDG_RUNTIME_DIR": str(home),
        "QGIS_CUSTOM_CONFIG_PATH": str(home / "qgis"),
        **{name: value for name, value in os.environ.items() if name.startswith(INHERITED)},
    }
    return environment, profile / "python" / "plugins"


def qgis_process(environment, *arguments):
    # Debian's wrapper passes a flag that the program itself refuses.
    program = shutil.which("qgis_process.bin") or "qgis_process"
    environment = {**environment, "QT_QPA_PLATFORM": "offscreen"}
    return subprocess.run(
        [program, *map(str, arguments)],
        env=environment,
        capture_output=True,
        text=True,
        timeout=300,
    )


def drive_desktop(home, scenario, theme="default", screen="1366x768"):
    """Run a scenario of tests/desktop in the real QGIS, under a window manager.

    Returns what it recorded. Its screenshots are left in ``home``, and a second scenario in the
    same home is the same user starting QGIS again.
    """
    environment, _ = clean_profile(home, theme)
    environment.update(
        PLUGIN_ZIP=str(build_zip(home)),
        SCENARIO=scenario,
        SCENARIOS=str(ROOT / "tests" / "desktop"),
    )
    (home / "record.json").unlink(missing_ok=True)
    command = ["xvfb-run", "-a", "-s", f"-screen 0 {screen}x24", "sh", "-c", 'openbox & exec "$@"']
    command += ["sh", "qgis", "--nologo", "--noversioncheck"]
    command += ["--code", str(ROOT / "tests" / "desktop" / "driver.py")]
    run = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=900)
    assert (home / "record.json").exists(), run.stderr[-3000:]
    record = json.loads((home / "record.json").read_text())
    failures = record.pop("failures")
    assert not failures, "\n".join(failures)
    assert record.pop("finished"), run.stderr[-3000:]
    return record
