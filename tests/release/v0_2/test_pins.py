"""What was written against release 0.2.0, or by it, still works. These files only ever grow."""

import hashlib
import json
import shutil
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from helpers import BUILD, counts, fissura, refusal, result, solved
from release.pins import SCENARIO
from release.v0_2.pins import HERE, SOLUTIONS, WALKERS, keys_of_all_commands, run_walker


def all_counts(archive):
    with h5py.File(archive) as file:
        fine = {name: column[()].tobytes() for name, column in file["fine_times"].items()}
    return counts(archive) | fine


# The release drew from stream 1, and stream 2 gives `leap` other counts.
LEAPING = [walker for walker, words in WALKERS.items() if "leap" in words]
UNCHANGED = [walker for walker in WALKERS if walker not in LEAPING]


def digest(archive):
    return hashlib.sha256(b"".join(data for _, data in sorted(all_counts(archive).items())))


def tips_and_samples(archive):
    with h5py.File(archive) as file:
        crack = file["cracks/wall"]
        samples = np.array([crack["samples"][key] for key in ("arrest_length", "arrest_time")])
        return crack["tip_counts"][()], samples


@pytest.mark.parametrize("walker", LEAPING)
def test_a_seed_gives_the_counts_of_stream_2(walker):
    run_walker(walker, "now.h5")
    pinned = json.loads((HERE.parent / "stream-2.json").read_text())
    assert digest("now.h5").hexdigest() == pinned[walker]


@pytest.mark.parametrize("walker", LEAPING)
def test_an_archive_of_stream_1_is_extended_and_keeps_its_own_samples(walker):
    shutil.copy(HERE / f"archives/{walker}.h5", "old.h5")
    tips, samples = tips_and_samples("old.h5")
    shown = result("show", "old.h5")["cracks"][0]
    np.testing.assert_array_equal(shown["failure_probability"], tips[:, -1] / 20000)
    assert result("report", "old.h5")["passed"]
    assert "random stream 1" in refusal("replay", "old.h5", 5)

    run_walker(walker, "old.h5", "--continue", "-n", 25000)
    fissura("resume", "old.h5", "-n", 30000)
    run_walker(walker, "rest.h5", "--first", 20000, "-n", 10000)
    fissura("merge", "rest.h5", HERE / f"archives/{walker}.h5", "-o", "merged.h5")
    for archive in ("old.h5", "merged.h5"):
        more_tips, same_samples = tips_and_samples(archive)
        np.testing.assert_array_equal(more_tips, tips + tips_and_samples("rest.h5")[0])
        np.testing.assert_array_equal(same_samples, samples)
    assert result("replay", "old.h5", 20005)["cracks"][0]["grains"]
    assert result("report", "old.h5")["passed"]


def test_samples_that_stream_1_never_stored_are_not_drawn_from_another():
    old = HERE / "archives/leap.h5"
    more = ("--first", 20000, "-n", 1000, "--keep", 500)
    fissura("run", SCENARIO, "-o", "rest.h5", *WALKERS["leap"], *more)
    merged = fissura("merge", old, "rest.h5", "-o", "merged.h5")
    np.testing.assert_array_equal(tips_and_samples("merged.h5")[1], tips_and_samples(old)[1])
    assert "raw samples" in merged.stderr


@pytest.mark.parametrize("walker", UNCHANGED)
def test_a_seed_gives_the_released_counts(walker):
    run_walker(walker, "now.h5")
    assert all_counts("now.h5") == all_counts(HERE / f"archives/{walker}.h5")


@pytest.mark.parametrize("walker", UNCHANGED)
def test_a_released_archive_opens_whole_and_can_be_continued(walker):
    shutil.copy(HERE / f"archives/{walker}.h5", "old.h5")
    with h5py.File("old.h5") as file:
        failures = file["cracks/wall/tip_counts"][:, -1]
        length = file["cracks/wall/samples/arrest_length"][5]
    shown = result("show", "old.h5")["cracks"][0]
    np.testing.assert_array_equal(shown["failure_probability"], failures / 20000)
    assert result("report", "old.h5")["passed"]
    assert result("replay", "old.h5", 5)["cracks"][0]["arrest_length_m"] == length

    run_walker(walker, "old.h5", "--continue", "-n", 25000)
    fissura("resume", "old.h5", "-n", 30000)
    run_walker(walker, "new.h5", "-n", 30000)
    assert all_counts("old.h5") == all_counts("new.h5")


@pytest.mark.parametrize("name", SOLUTIONS)
def test_a_released_solution_opens_and_is_found_again(name):
    archive = HERE / f"archives/{name}.h5"
    with h5py.File(archive) as file:
        exact, error = (file["cracks/wall/reach"][key][()] for key in ("exact", "exact_error"))
    shown = result("show", archive)["cracks"][0]
    np.testing.assert_array_equal(shown["failure_probability"], exact[:, -1])

    now = solved(SCENARIO, *SOLUTIONS[name], "--risk", 0.999)  # Spares the search for lives.
    assert np.all(np.abs(now["exact"] - exact) <= now["exact_error"] + error)
    assert b"bounds" not in now["exact_method"]


def test_every_command_keeps_its_json_keys():
    now = keys_of_all_commands()
    for name, released in json.loads((HERE / "json-keys.json").read_text()).items():
        assert set(released.split()) <= set(now[name]), name


def test_a_released_python_script_runs():
    subprocess.run([sys.executable, HERE / "script.py", SCENARIO], check=True)


def test_a_released_program_builds_against_the_installed_library():
    subprocess.run(["cmake", "--install", BUILD, "--prefix", "prefix"], check=True)
    found_in = f"-DCMAKE_PREFIX_PATH={Path('prefix').resolve()}"
    subprocess.run(["cmake", "-S", HERE / "program", "-B", "out", "-GNinja", found_in], check=True)
    subprocess.run(["cmake", "--build", "out"], check=True)
    subprocess.run(["out/program", HERE / "archives/looped.h5"], check=True)
