"""What was written against release 0.1.0, or by it, still works. These files only ever grow."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from helpers import BUILD, counts, fissura, result
from release.pins import HERE, SCENARIO, WALKERS, keys_of_every_command, run_walker


@pytest.mark.parametrize("walker", WALKERS)
def test_a_seed_gives_the_released_counts(walker):
    run_walker(walker, "now.h5")
    assert counts("now.h5") == counts(HERE / f"archives/{walker}.h5")


@pytest.mark.parametrize("walker", WALKERS)
def test_a_released_archive_opens_whole_and_can_be_extended(walker):
    shutil.copy(HERE / f"archives/{walker}.h5", "old.h5")
    with h5py.File("old.h5") as file:
        failures = file["cracks/wall/tip_counts"][:, -1]
    shown = result("show", "old.h5")["cracks"][0]
    np.testing.assert_array_equal(shown["failure_probability"], failures / 20000)
    assert len(fissura("show", "old.h5", "--csv", "samples").stdout.splitlines()) == 201
    assert result("report", "old.h5")["passed"]
    assert result("replay", "old.h5", 5)["cracks"][0]["grains"]

    fissura("resume", "old.h5", "-n", 30000)
    fissura("run", SCENARIO, "-o", "new.h5", "-n", 30000, "--keep", 100, *WALKERS[walker])
    assert counts("old.h5") == counts("new.h5")


def test_every_command_keeps_its_json_keys():
    now = keys_of_every_command()
    for name, released in json.loads((HERE / "json-keys.json").read_text()).items():
        assert set(released.split()) - set(now[name]) == set(), name


def test_a_released_python_script_runs():
    subprocess.run([sys.executable, HERE / "script.py", SCENARIO], check=True)


def test_a_released_program_builds_against_the_installed_library():
    prefix = Path("prefix").resolve()
    for step in (
        ["cmake", "--install", BUILD, "--prefix", prefix],
        ["cmake", "-S", HERE / "program", "-B", "out", "-GNinja", f"-DCMAKE_PREFIX_PATH={prefix}"],
        ["cmake", "--build", "out"],
        ["out/program", SCENARIO, HERE / "archives/event.h5"],
    ):
        subprocess.run(step, check=True)
