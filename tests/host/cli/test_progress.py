"""Progress on a terminal, and Ctrl-C, in the program and in Python. Uninterrupted, each job here takes minutes."""

import os
import pty
import select
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest
from helpers import JOINT, SCENARIOS, command, example_file, fissura, sets

VICKERS, CALIBRATION = example_file("vickers"), example_file("calibration")
PLATE = example_file("uncertain-plate")
JOBS = {
    "sampling": (["rare", JOINT, "-n", "1e12"], f"rare('{JOINT}', 1e12)"),
    "sweeping": (
        ["sweep", JOINT, "--vary", "crack.scale=0.9:1.1:2500"],
        f"sweep('{JOINT}', {{'crack.scale': [1 + i / 1e4 for i in range(2500)]}})",
    ),
    "resampling": (
        ["fit", "toughness", VICKERS, *sets("indentation.bootstrap=100000")],
        f"fit_toughness('{VICKERS}', {{'indentation.bootstrap': 100000}})",
    ),
    "drawing subsets": (
        ["fit", "beremin", CALIBRATION, *sets("calibration.subsets=1e8")],
        f"fit_beremin('{CALIBRATION}', {{'calibration.subsets': 1e8}})",
    ),
    "solving draws": (
        ["uncertainty", PLATE, "-n", 65536],
        f"uncertainty('{PLATE}', samples=65536)",
    ),
}


@contextmanager
def on_terminal(words):
    """The process, and a function that reads its standard error until some text comes."""
    screen, terminal = pty.openpty()

    def wait_for(text):
        seen, deadline = b"", time.monotonic() + 20
        while text.encode() not in seen:
            assert time.monotonic() < deadline and select.select([screen], [], [], 20)[0], seen
            seen += os.read(screen, 4096)

    def allow_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(words, stderr=terminal, preexec_fn=allow_ctrl_c) as process:
        try:
            yield process, wait_for
        finally:
            process.kill()
            os.close(screen)
            os.close(terminal)


@pytest.mark.parametrize("task", JOBS)
def test_the_program_shows_progress_and_stops(task):
    with on_terminal(command(*JOBS[task][0])) as (process, wait_for):
        wait_for(task)
        process.send_signal(signal.SIGINT)
        assert process.wait(10) == -signal.SIGINT


@pytest.mark.parametrize("task", JOBS)
def test_python_shows_progress_and_can_go_on_after_ctrl_c(task):
    script = f"""import fissura
try:
    fissura.{JOBS[task][1]}
except KeyboardInterrupt:
    fissura.solve('{SCENARIOS}/indentation.toml')
    raise SystemExit(42)"""
    with on_terminal([sys.executable, "-c", script]) as (process, wait_for):
        wait_for(task)
        process.send_signal(signal.SIGINT)
        assert process.wait(10) == 42


def test_a_run_that_is_still_being_set_up_leaves_nothing_behind():
    words = command("run", JOINT, *sets("material.grain_size=0.0004 um", "run.times=[]"))
    with on_terminal(words) as (process, wait_for):
        wait_for("so far")
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 75 and not os.listdir()


def test_a_pipe_gets_no_progress():
    assert "resampling" not in fissura("fit", "toughness", VICKERS).stderr
