"""Runs that lose nothing: ranks, shards, signals, kills and full disks."""

import itertools
import os
import random
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import h5py
import pytest
from helpers import (
    BUILD,
    INDENTATION,
    JOINT,
    ROOT,
    command,
    counts,
    fissura,
    refusal,
    result,
    sets,
    write,
)
from launching import finished, mpirun, under_way, wait_for, with_mpi

ENDLESS = ("run", JOINT, "-n", "1e15", "-o", "out.h5", "--checkpoint-every", "0s")


def running(words):
    """A run that has written its first checkpoint."""
    return under_way(words, Path("out.h5").exists)


def resumes_to_a_straight_run():
    total = result("show", "out.h5")["realisations"] + 1000
    fissura("resume", "out.h5", "-n", total, "--threads", 1)
    fissura("run", JOINT, "-n", total, "-o", "straight.h5", "--force")
    return counts("out.h5") == counts("straight.h5")


@with_mpi
def test_ranks_give_a_straight_runs_counts():
    words = ("run", JOINT, "-n", "3e5", "--keep", 99, "--checkpoint-every", "0.05s")
    fissura(*words)
    for ranks in (1, 2, 3):
        done = finished(mpirun(ranks, *command(*words, "-o", f"{ranks}.h5")))
        assert done.returncode == 0 and done.stdout.count("realisations (seed") == 1
        assert counts(f"{ranks}.h5") == counts("joint.h5")
    assert result("show", "3.h5")["device"].startswith("3 ranks")


def test_shards_and_extensions_give_a_straight_runs_counts():
    words = ("run", INDENTATION, "--keep", "1.2e6")
    fissura(*words, "-n", "2e6", "-o", "straight.h5")
    for name, first, count in (("a", 0, 1e6), ("b", 1e6, 3e5), ("c", 1.3e6, 7e5)):
        fissura(*words, "--first", first, "-n", count, "-o", name)
    for order in itertools.permutations("abc"):
        fissura("merge", *order, "-o", "merged.h5", "--force")
        assert counts("merged.h5") == counts("straight.h5")
    fissura("merge", "c", "a", "-o", "holed.h5")
    for archive in ("a", "holed.h5"):
        fissura("resume", archive, "-n", "2e6", "--isa", "scalar")
        assert counts(archive) == counts("straight.h5")


def test_merge_names_what_is_wrong():
    for name, words in {
        "a": [],
        "b": ["--first", 90],
        "c": ["--seed", 2],
        "d": ["--seed", 3, *sets("material.growth.exponent=8")],
    }.items():
        fissura("run", JOINT, "-n", 100, "-o", name, *words)
    assert "realisations 90 to 99 of seed 1" in refusal("merge", "a", "b", "-o", "m")
    assert "material.growth.exponent is 7.2 in one and 8.0" in refusal("merge", "a", "d", "-o", "m")
    assert result("merge", "a", "c", "-o", "m")["realisations"] == 200
    assert "--seed" in refusal("replay", "m", 5)
    assert "already holds 200" in refusal("resume", "m", "-n", 50)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGUSR1])
def test_a_signal_saves_and_exits_75(stop):
    with running(command(*ENDLESS)) as process:
        process.send_signal(stop)
        assert process.wait(60) == 75 and "fissura resume out.h5" in process.stderr.read()
    assert resumes_to_a_straight_run()


def test_max_time_saves_and_exits_75():
    assert not result(*ENDLESS[:6], "--max-time", "0.3s", code=75)["finished"]
    assert resumes_to_a_straight_run()


def test_thirty_kills_lose_nothing():
    fissura("run", JOINT, "-n", 1000, "-o", "out.h5")
    generator, during_writes, held = random.Random(1), 0, 1000
    for kill in range(30):
        leftovers = set(Path().glob(".out.h5.partial-*"))
        words = command(
            "resume", "out.h5", "-n", "1e15", "--checkpoint-every", "0s", "--threads", 1
        )
        with subprocess.Popen(words, stderr=subprocess.DEVNULL) as process:
            time.sleep(generator.uniform(0.02, 0.4))
            if kill % 2:
                wait_for(lambda old=leftovers: set(Path().glob(".out.h5.partial-*")) - old)
            process.kill()
        during_writes += bool(set(Path().glob(".out.h5.partial-*")) - leftovers)
        before, held = held, result("show", "out.h5")["realisations"]
        assert held >= before
    assert during_writes > 0 and held > 1000
    assert resumes_to_a_straight_run()
    assert not list(Path().glob(".out.h5*"))


@with_mpi
@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGUSR1])
def test_losing_or_stopping_one_rank_loses_nothing(stop):
    launch = 'echo $$ >pid$OMPI_COMM_WORLD_RANK; exec "$@"'
    with running(mpirun(2, "sh", "-c", launch, "sh", *command(*ENDLESS))) as process:
        os.kill(int(Path("pid1").read_text()), stop)
        assert process.wait(60) == (75 if stop == signal.SIGUSR1 else 137)
    assert resumes_to_a_straight_run()


@with_mpi
def test_an_error_on_any_rank_is_one_message():
    for words, code, message in (
        (command("run", "missing.toml"), 2, "cannot be opened"),
        (command("run", JOINT, "--bogus"), 2, "--bogus"),
        ([BUILD / "tests/large-counts", "out.h5", 10, 0, 2], 3, "rank 2: a planted failure"),
    ):
        done = finished(mpirun(3, *words))
        assert done.returncode == code and done.stderr.count(message) == 1, done.stderr


@with_mpi
def test_a_build_without_mpi_says_so_under_a_launcher():
    done = finished(mpirun(2, BUILD / "tests/fissura-cpu-only", "run", JOINT))
    assert done.returncode == 3 and "has no MPI" in done.stderr and not list(Path().iterdir())


@with_mpi
def test_counts_above_2_to_the_32_survive():
    for name, first in (("a", 0), ("b", 2**40)):
        assert (
            finished(mpirun(2, BUILD / "tests/large-counts", name, 2**40 - 1, first)).returncode
            == 0
        )
    assert result("merge", "a", "b", "-o", "out.h5")["realisations"] == 2**41 - 2
    with h5py.File("out.h5") as file:
        assert (file["cracks/flat/tip_counts"][:, 0] == 2**41 - 2).all()
    assert result("validate", "out.h5")["passed"]


@pytest.mark.parametrize("limit", [0, 100, 5000, 12000, 20000])
def test_a_failed_write_exits_3_and_keeps_the_checkpoint(limit):
    fissura("run", JOINT, "-n", 1000, "-o", "out.h5")
    before = Path("out.h5").read_bytes()
    done = fissura(
        "resume",
        "out.h5",
        "-n",
        9000,
        "--device",
        "cpu",
        code=3,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
    )
    assert "File too large" in done.stderr and len(done.stderr.splitlines()) == 1
    assert Path("out.h5").read_bytes() == before and [file.name for file in Path().iterdir()] == [
        "out.h5"
    ]


def test_a_second_run_is_turned_away_and_a_reader_is_no_obstacle():
    with running(command(*ENDLESS)) as process, h5py.File("out.h5") as reader:
        assert "another run" in refusal(*ENDLESS, "--force")
        wait_for(lambda: result("show", "out.h5")["realisations"] > reader.attrs["realisations"])
        assert process.poll() is None
        assert reader["cracks/joint/tip_counts"][0].sum() == reader.attrs["realisations"]


def test_without_locks_a_run_saves_beside_an_archive_that_was_replaced():
    Path(".out.h5.lock").mkdir()  # No lock can be taken on this.
    with running(command(*ENDLESS[:6], "--checkpoint-every", "1s")) as process:
        os.replace(write("other", "another run's"), "out.h5")
        assert process.wait(60) == 3
    assert Path("out.h5").read_text() == "another run's"
    assert result("show", f"out.{process.pid}.h5")["realisations"] > 0


def test_a_replacement_cannot_pass_for_the_archive_by_size_and_inode():
    with running(command(*ENDLESS[:6], "--checkpoint-every", "1s")) as process:
        process.send_signal(signal.SIGSTOP)
        other = "x" * Path("out.h5").stat().st_size
        os.replace(write("other", other), "out.h5")
        os.replace(write("other", other), "out.h5")  # Takes the freed inode, if it was freed.
        process.send_signal(signal.SIGCONT)
        assert process.wait(20) == 3
    assert Path("out.h5").read_text() == other


def test_the_slurm_script_requeues_until_done(monkeypatch):
    Path(write("srun", f'#!/bin/sh\nshift 2\nexec {BUILD}/fissura "$@" $LIMIT\n')).chmod(0o755)
    Path(write("scontrol", '#!/bin/sh\necho "$@" >>calls\n')).chmod(0o755)
    monkeypatch.setenv("PATH", f"{Path.cwd()}:{os.environ['PATH']}")
    monkeypatch.setenv("SLURM_JOB_ID", "7")
    script = ["bash", ROOT / "scenarios/job.slurm", shutil.copy(INDENTATION, "a b.toml"), "1e6"]
    for limit, code in (("--max-time 0s", 75), ("", 0)):
        monkeypatch.setenv("LIMIT", limit)
        assert finished(script).returncode == code
    assert (
        Path("calls").read_text() == "requeue 7\n"
        and result("show", "a b.h5")["realisations"] == 1e6
    )
    write("a b.toml", INDENTATION.read_text().replace("exponent = 7.2", "exponent = 8"))
    edited = finished(script)
    assert edited.returncode == 2 and "exponent" in edited.stderr


def test_a_file_system_that_is_really_full_keeps_the_checkpoint():
    """A small tmpfs, in a mount namespace of its own, holds the archive and nothing more."""
    if finished(["unshare", "--map-root-user", "--mount", "true"]).returncode != 0:
        pytest.skip("mount namespaces are not allowed")
    fissura("run", JOINT, "-n", 1000, "-o", "before.h5")
    Path("disk").mkdir()
    script = """mount -t tmpfs -o size=1m none disk && cp before.h5 disk/out.h5 || exit 99
        head -c 2000000 /dev/zero >disk/filler 2>/dev/null
        "$@"
        status=$?
        cp disk/out.h5 after.h5 && ls -A disk >listed && exit $status"""
    resume = command("resume", "disk/out.h5", "-n", 9000, "--device", "cpu")
    done = finished(["unshare", "--map-root-user", "--mount", "sh", "-c", script, "sh", *resume])
    assert done.returncode == 3 and "No space left on device" in done.stderr
    assert Path("after.h5").read_bytes() == Path("before.h5").read_bytes()
    assert Path("listed").read_text().split() == ["filler", "out.h5"]
