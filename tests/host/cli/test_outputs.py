"""What a command may write, and where."""

import shutil
import stat
from pathlib import Path

import pytest
from helpers import INDENTATION, JOINT, SCENARIOS, fissura, refusal, result

RUN = ("run", INDENTATION, "-n", 100, "--force", "-o")


def test_an_output_goes_through_a_link_even_if_its_file_is_not_there_yet():
    Path("scratch").mkdir()
    Path("out.h5").symlink_to("scratch/real.h5")
    for _ in range(2):
        fissura(*RUN, "out.h5")
        assert Path("out.h5").is_symlink()
        assert result("show", "scratch/real.h5")["realisations"] == 100
    Path("loop.h5").symlink_to("loop.h5")
    assert "circle" in refusal(*RUN, "loop.h5")


def test_a_file_keeps_its_mode_and_a_read_only_one_its_content():
    archive = Path("out.h5")
    fissura(*RUN, archive)
    archive.chmod(0o640)
    fissura("resume", archive, "-n", 200)
    assert stat.S_IMODE(archive.stat().st_mode) == 0o640
    archive.chmod(0o440)
    assert "read-only" in refusal(*RUN, archive)
    assert "read-only" in refusal("resume", archive, "-n", 300)
    assert result("show", archive)["realisations"] == 200


@pytest.mark.parametrize("words", [("run", "-n", 100), ("solve",)])
@pytest.mark.parametrize("name", ["joint.toml", "joint.csv"])
def test_no_input_is_replaced_even_by_force(words, name):
    shutil.copy(JOINT, ".")
    shutil.copy(SCENARIOS / "joint.csv", ".")
    assert "also the input" in refusal(*words, "joint.toml", "-o", name, "--force")
    assert Path(name).read_bytes() == (SCENARIOS / name).read_bytes()


def test_a_report_does_not_replace_its_archive():
    fissura(*RUN, "archive")
    assert "also the input" in refusal("report", "archive", "-o", "archive", "--force")


@pytest.mark.parametrize("force", [(), ("--force",)])
def test_a_page_is_not_written_under_the_name_of_a_picture(force):
    assert ".svg" in refusal("solve", INDENTATION, "--plot", "a.png", *force)
    assert not Path("a.png").exists()


@pytest.mark.parametrize(
    ("words", "meant"),
    [
        (("slove", JOINT), "solve"),
        (("fit", "weibul"), "weibull"),
        (("run", JOINT, "--sead=2"), "--seed"),
    ],
)
def test_a_typo_gets_a_suggestion(words, meant):
    assert f"did you mean {meant}?" in refusal(*words)
