import os
import pty
import subprocess
from pathlib import Path

import h5py
import pytest
from helpers import (
    BUILD,
    INDENTATION,
    JOINT,
    PROGRAM,
    ROOT,
    SCENARIOS,
    close,
    command,
    fissura,
    refusal,
    result,
    write,
)

EXAMPLES = sorted(file.stem for file in SCENARIOS.rglob("*.toml"))


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_works_from_the_program_alone(name):
    example = result("example", name, "new folder")
    words = [*example["command"].split(), example["path"]]
    if example["command"] == "run":
        assert fissura(*words, "-n", "1e5", "-o", "out.h5").stdout.startswith(example["title"])
        assert result("report", "out.h5")["passed"]
    else:
        assert result(*words, "--plot", "out.html")
    assert "</html>" in Path("out.html").read_text()


def test_an_example_does_not_replace_a_users_file():
    write("joint.csv", "mine")
    assert "--force" in refusal("example", "joint") and not Path("joint.toml").exists()
    assert "did you mean joint" in refusal("example", "jiont")


def test_the_summary_has_the_contracts_keys():
    summary = result("run", INDENTATION, "--realizations", "1e4")
    assert summary["times_s"] == [0, 1, 15, 3600, 31557600, None]
    assert (summary["realisations"], summary["sampler"]) == (10000, "event") and summary[
        "sampling_seconds"
    ] > 0
    crack = summary["cracks"][0]
    assert (crack["name"], crack["grains"], crack["median_length_m"][0]) == (
        "radial",
        50,
        close(24e-6),
    )
    assert crack["failure_interval"][0] == close([0, 1 - 0.025**1e-4])
    assert {**result("show", "indentation.h5"), "archive": "indentation.h5"} == summary


def test_usage_errors_exit_2():
    for words in ([], ["frobnicate"], ["run"], ["fit"], ["run", JOINT, "-n", "0"], ["run", JOINT, "--seed", "-1"], ["run", JOINT, "--threads", "0"],
                  ["run", JOINT, "--device", "gpu"], ["run", JOINT, "--isa", "mmx"], ["run", JOINT, "--sampler", "x"], ["run", JOINT, "--max-time", "60"],
                  ["run", JOINT, "--set", "nonsense"], ["run", JOINT, "--first", 2**63, "-n", 2]):  # fmt: skip
        assert refusal(*words).startswith("fissura: ")
    assert not list(Path().iterdir())


def test_a_missing_gpu_exits_3_and_auto_says_why(monkeypatch):
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "")
    assert "no GPU can be used" in refusal("run", JOINT, "--device", "cuda", code=3)
    assert "using the CPU" in fissura("run", JOINT, "-n", 10).stderr
    assert "no CUDA support" in subprocess.check_output(
        [BUILD / "tests/fissura-cpu-only", "devices"], text=True
    )


def test_selftest_covers_every_instruction_set():
    outcome = result("selftest")
    assert outcome["passed"]
    assert {test["device"].split()[1][:-1] for test in outcome["tests"]} >= set(
        result("devices")["instruction_sets"]
    )


def test_validate_exits_1_on_a_disagreement():
    fissura("run", INDENTATION, "-n", "1e5")
    with h5py.File("indentation.h5", "r+") as file:
        tips = file["cracks/radial/tip_counts"]
        tips[1] = tips[2]
    assert not result("validate", "indentation.h5", code=1)["passed"]


def test_a_bar_is_drawn_only_on_a_terminal():
    words = ("run", JOINT, "-n", "1e12", "--max-time", "1s", "--force")
    screen, terminal = pty.openpty()
    subprocess.run(command(*words), stdout=subprocess.DEVNULL, stderr=terminal)
    assert b" a second, " in os.read(screen, 4096)
    assert " a second, " not in fissura(*words, code=75).stderr


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("re", "resume report replay"),
        ("fit w", "weibull"),
        ("run --che", "--checkpoint-every"),
        ("example jo", "joint"),
        ("run --isa ne", "neon"),
    ],
)
def test_shell_completion(typed, offered):
    script = f'. {ROOT}/host/cli/completion.bash; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _fissura; echo "${{COMPREPLY[*]}}"'
    assert (
        subprocess.check_output(
            ["bash", "-c", script, "bash", PROGRAM, *typed.split()], text=True
        ).strip()
        == offered
    )
