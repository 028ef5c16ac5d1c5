"""Archives that explain themselves, and the scenarios in them."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from campaigns import campaign_words
from helpers import (
    FIXTURES,
    INDENTATION,
    JOINT,
    counts,
    example_file,
    fissura,
    refusal,
    result,
    sets,
)

RESIDUAL = example_file("residual")
WRITERS = {
    "run": [
        "run",
        RESIDUAL,
        "-n",
        2000,
        "--keep",
        9,
        "--keep-failures",
        3,
        "--slowest",
        "--validate",
        "-o",
        "c.h5",
    ],
    "solution": ["solve", INDENTATION, "-o", "c.h5"],
    "campaign": [*campaign_words(2, 200), "--keep", 9, "--validate"],
}


@pytest.mark.parametrize("kind", WRITERS)
def test_everything_is_described_and_every_axis_has_a_scale(kind):
    fissura(*WRITERS[kind], "--tag", "batch=A7 = é", "--tag", "a/b=")
    seen = []

    def visit(name, item):
        seen.append(name)
        assert item.attrs["description"], name
        if isinstance(item, h5py.Dataset) and not item.is_scale:
            assert tuple(len(axis[0]) for axis in item.dims) == item.shape, name

    with h5py.File("c.h5") as file:
        file.visititems(visit)
        assert len(seen) > 12 and file.attrs["description"]
        assert (file.attrs["tag.batch"].decode(), file.attrs["tag.a/b"]) == ("A7 = é", b"")
        line = file.attrs["command_line"].decode()
        assert line.startswith(f"fissura {WRITERS[kind][0]} ") and "-o c.h5" in line
        assert "--tag 'batch=A7 = é'" in line
        root = file["runs/1"] if kind == "campaign" else file
        assert root.attrs["material.growth.exponent"] == 7.2
        assert root.attrs["material.toughness.distribution"] == b"beta"


def test_the_parameters_of_cracks_and_steps_are_attributes():
    fissura("run", example_file("proof"), "-n", 9, *sets("service.1.factor=1.25"), "-o", "p.h5")
    fissura("run", INDENTATION, "-n", 9, *sets("crack.scale=1.5"))
    with h5py.File("p.h5") as proof, h5py.File("indentation.h5") as indent:
        assert (proof.attrs["service.1.factor"], proof.attrs["service.1.proof"]) == (1.25, 1)
        crack = indent["cracks/radial"].attrs
        assert (crack["indentation.load"], crack["scale"], crack["start"]) == (3, 1.5, 8e-6)


def test_labels_last_through_resuming_and_merging():
    fissura("run", INDENTATION, "-n", 10, "--tag", "a=1", "--tag", "b=1", "-o", "one.h5")
    fissura("resume", "one.h5", "--tag", "b=2")
    fissura("run", INDENTATION, "-n", 10, "--seed", 2, "--tag", "c=3", "-o", "two.h5")
    fissura("merge", "one.h5", "two.h5", "-o", "all.h5", "--tag", "d=4")
    with h5py.File("all.h5") as file:
        assert [file.attrs[f"tag.{name}"] for name in "abcd"] == [b"1", b"2", b"3", b"4"]
        lines = file.attrs["command_line"].decode().splitlines()
    assert [line.split()[1] for line in lines] == ["run", "resume", "run", "merge"]
    for tags, message in (
        (["x"], "NAME=TEXT"),
        (["=x"], "give it a name"),
        (["a=1", "a=2"], "twice"),
    ):
        assert message in refusal("run", JOINT, "-n", "1e15", *(f"--tag={tag}" for tag in tags))


def test_a_verdict_is_added_to_a_released_archive_and_changes_nothing_else():
    shutil.copy(FIXTURES / "run-format-1.h5", "old.h5")
    fissura("validate", "old.h5", "--store")
    assert counts("old.h5") == counts(FIXTURES / "run-format-1.h5")
    shown = result("show", "old.h5")
    assert shown.pop("passed") and shown.pop("verdict")
    assert shown == result("show", FIXTURES / "run-format-1.h5")
    with h5py.File("old.h5") as file:
        assert (file["validation"].attrs["passed"], file.attrs["format_version"]) == (1, 1)


@pytest.mark.parametrize("name", ["joint", "proof"])
def test_a_stored_case_can_be_asked_at_new_times(name):
    times = sets('run.times=["2 min", "3 days"]')
    fissura("run", example_file(name), "-n", 9, "-o", "run.h5")
    fissura("solve", "run.h5", *times, "-o", "solved.h5")
    wanted = result("solve", example_file(name), *times)
    assert wanted["times_s"] == [0, 120, 259200, None]
    assert (
        result("show", "solved.h5")["cracks"]
        == wanted["cracks"]
        == result("solve", "solved.h5")["cracks"]
    )
    assert result("check", "run.h5")["cracks"] == result("check", example_file(name))["cracks"]


def test_a_stored_case_is_run_again_but_not_over_itself_and_takes_no_other_key():
    shutil.copy(FIXTURES / "run-format-1.h5", "old.h5")
    fissura("run", "old.h5", "--keep", 20, "-o", "again.h5")
    assert counts("again.h5") == counts("old.h5")
    assert "also the input" in refusal("run", "old.h5", "--force")
    assert "also the input" in refusal("solve", "old.h5", "-o", "old.h5", "--force")
    assert "give the TOML file" in refusal("solve", "old.h5", *sets("crack.scale=2"))
    assert np.isclose(result("check", "old.h5")["grain_size_m"], 2e-6, atol=0)


@pytest.mark.parametrize(
    "words",
    [
        ["sweep", JOINT, "--vary", "crack.scale=1,2", "-o", "x.h5"],
        ["sweep", JOINT, "--vary", "crack.scale=1,2", "-o", "x.XLSX"],
        ["uncertainty", example_file("uncertain-plate"), "--draws", "x.hdf5"],
        ["fit", "growth", example_file("crack-speeds"), "--draws", "x.nc"],
        ["fit", "growth", example_file("crack-speeds"), "-o", "x.h5"],
    ],
)
def test_text_is_not_written_under_the_name_of_another_format(words):
    assert "this output is text" in refusal(*words) and not list(Path().iterdir())
