"""Campaigns that lose nothing: signals, kills, ranks, readers and full disks."""

import os
import resource
import shutil
import signal
import subprocess
from pathlib import Path

import h5py
import pytest
from campaigns import campaign_words, finish_through_kills, held, is_like_straight
from helpers import BUILD, INDENTATION, command, counts, fissura, refusal, result, write
from launching import finished, mpirun, under_way, wait_for, with_mpi

KEPT = ["--keep", 70000, "--keep-failures", 50]
OFTEN = ["--checkpoint-every=0.02s"]
ENDLESS = [*campaign_words(3, "1e15"), *OFTEN]


def sampling(words):
    return under_way(words, lambda: held() > 0)


def test_max_time_stops_it_and_resume_needs_no_input_file():
    shutil.copy(INDENTATION, "own.toml")
    words = ["campaign", "own.toml", *KEPT, *campaign_words(30, "2e5")[2:]]
    shown = result(*words, "--max-time", "0s", code=75)
    assert not shown["finished"] and shown["points"][-1]["failure_probability"] == [None] * 6
    assert "UNFINISHED" in result("validate", "c.h5")["verdict"]
    assert "no samples yet" in refusal("show", "c.h5", "--point", 29)
    assert result("check", "c.h5", "--point", 29)["seed"] == 30
    fissura("report", "c.h5")
    os.rename("own.toml", "away.toml")
    assert result("resume", "c.h5", *OFTEN, "--threads", 3)["finished"]
    os.rename("away.toml", "own.toml")
    assert is_like_straight("c.h5", words)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGUSR1])
def test_a_signal_saves_and_exits_75(stop):
    with sampling(command(*ENDLESS)) as process:
        before = held()
        process.send_signal(stop)
        assert process.wait(60) == 75 and "fissura resume c.h5" in process.stderr.read()
    assert held() >= before and result("validate", "c.h5")["passed"]


def test_a_checkpoint_does_not_rewrite_finished_points():
    def written_by_adding_a_point(points):
        rows = [f"{1 + row / 1000}\n" for row in range(points + 1)]
        words = [
            "campaign",
            INDENTATION,
            "--points",
            "p.csv",
            "-n",
            100,
            "-o",
            f"{points}.h5",
            "--continue",
        ]
        write("p.csv", "crack.scale\n" + "".join(rows[:-1]))
        fissura(*words)
        write("p.csv", "crack.scale\n" + "".join(rows))
        # A shell takes over the counts of the children that it has waited for.
        done = finished(
            ["sh", "-c", '"$@" >/dev/null 2>&1 && cat /proc/$$/io', "sh", *command(*words)]
        )
        return int(done.stdout.split("wchar:")[1].split()[0]), Path(f"{points}.h5").stat().st_size

    (few_written, few_size), (many_written, many_size) = map(written_by_adding_a_point, (20, 400))
    assert many_written - few_written < 0.05 * (many_size - few_size)


@pytest.mark.skipif(not shutil.which("cc"), reason="no C compiler")
def test_a_kill_at_any_step_of_a_checkpoint_leaves_one_state_or_the_next():
    source = Path(__file__).with_name("kill_at_call.c")
    subprocess.run(["cc", "-shared", "-fPIC", "-o", "kill.so", source], check=True)
    fissura(*campaign_words(3, 100, "start.h5"))
    fissura(*campaign_words(3, 300, "straight.h5"))
    states, sealed = set(), 0
    for sync in range(1, 11):  # Those of the new totals, and then of the new samples.
        for writes in (0, 2):
            shutil.copy("start.h5", "c.h5")
            planted = {"KILL_AT_SYNC": str(sync), "KILL_AFTER_WRITES": str(writes)}
            env = {**os.environ, **planted, "LD_PRELOAD": str(Path("kill.so").resolve())}
            done = subprocess.run(
                command("resume", "c.h5", "-n", 300), env=env, capture_output=True
            )
            assert done.returncode == -signal.SIGKILL or (
                sync >= 9 and writes > 0
            )  # None are left.
            is_sealed = Path("c.h5").read_bytes()[-32:].startswith(b"FISSJRNL")
            sealed += is_sealed
            shown = result("show", "c.h5")
            states.add((shown["realisations"], shown["realisations_requested"]))
            assert result("show", "c.h5", "--point", 2)["realisations"] == shown["realisations"] / 3
            if not is_sealed:
                assert counts("c.h5", "runs") in (
                    counts("start.h5", "runs"),
                    counts("straight.h5", "runs"),
                )
            fissura("resume", "c.h5", "-n", 300)
            assert counts("c.h5", "runs") == counts("straight.h5", "runs")
    assert states == {(300, 300), (300, 900), (900, 900)} and sealed >= 4
    assert not list(Path().glob(".c.h5*"))


def test_kills_at_random_moments_lose_nothing():
    words = [*campaign_words(40, "2e6")[:-2], *KEPT, "-o", "c.h5"]
    again = command(*words, *OFTEN, "--continue")
    finish_through_kills(again, lambda process, _: process.kill())
    assert is_like_straight("c.h5", words)


@with_mpi
def test_kills_of_any_rank_at_random_moments_lose_nothing():
    words = [*campaign_words(40, "2e6")[:-2], *KEPT, "-o", "c.h5"]
    launch = 'echo $$ >pid$OMPI_COMM_WORLD_RANK; exec "$@"'
    again = mpirun(2, "sh", "-c", launch, "sh", *command(*words, *OFTEN, "--continue"))

    def kill_a_rank(_process, generator):
        os.kill(int(Path(f"pid{generator.randrange(2)}").read_text()), signal.SIGKILL)

    finish_through_kills(again, kill_a_rank)
    assert is_like_straight("c.h5", words)


@with_mpi
@pytest.mark.parametrize(("points", "realisations"), [(40, 1e4), (2, 5e6)])
def test_ranks_give_the_counts_of_one_process(points, realisations):
    words = [*campaign_words(points, realisations)[:-2], *KEPT, "-o", "c.h5"]
    done = finished(mpirun(3, *command(*words, "--checkpoint-every", "0.1s")))
    assert done.returncode == 0 and done.stdout.count("A campaign of") == 1, done.stderr
    assert is_like_straight("c.h5", words)
    assert finished(mpirun(2, *command("resume", "c.h5", "-n", 2 * realisations))).returncode == 0
    assert is_like_straight(
        "c.h5", [*campaign_words(points, 2 * realisations)[:-2], *KEPT, "-o", ""]
    )


@pytest.mark.skipif(not (BUILD / "tests/fissura-mpich").exists(), reason="no MPICH")
def test_mpich_gives_the_counts_of_one_process():
    words = campaign_words(12, "1e5")
    launch = ["mpiexec.mpich", "-hosts", "127.0.0.1", "-n", "3", BUILD / "tests/fissura-mpich"]
    assert finished([*launch, *map(str, words)]).returncode == 0
    assert is_like_straight("c.h5", words)


@with_mpi
def test_a_signal_to_another_rank_stops_all_and_saves():
    launch = 'echo $$ >pid$OMPI_COMM_WORLD_RANK; exec "$@"'
    with sampling(mpirun(2, "sh", "-c", launch, "sh", *command(*ENDLESS))) as process:
        os.kill(int(Path("pid1").read_text()), signal.SIGUSR1)
        assert process.wait(60) == 75
    assert result("validate", "c.h5")["passed"]


def test_a_reader_is_undisturbed_and_a_second_writer_is_turned_away():
    def open_between_commits():
        try:
            readers.append(h5py.File("c.h5"))
        except BlockingIOError:
            return False
        return True

    readers = []
    with sampling(command(*ENDLESS)) as process:
        wait_for(open_between_commits)
        with readers[0] as reader:
            assert "another run" in refusal("resume", "c.h5")
            for _ in range(3):
                before = held()
                wait_for(lambda before=before: held() > before)
            assert process.poll() is None
            listed = {str(point): size for point, size in enumerate(reader["realisations"]) if size}
            runs = reader["runs"]
            assert listed and listed == {
                point: runs[point]["cracks/radial/tip_counts"][0].sum() for point in runs
            }


def test_without_locks_a_second_writer_makes_the_first_save_aside():
    Path(".c.h5.lock").mkdir()  # No lock can be taken on this.
    with sampling(command(*ENDLESS)) as first:
        fissura("resume", "c.h5", "--max-time", "0s", code=75)
        assert first.wait(60) == 3 and f"saved as c.{first.pid}.h5" in first.stderr.read()
    assert (
        result("validate", "c.h5")["passed"] and result("validate", f"c.{first.pid}.h5")["passed"]
    )


@pytest.mark.parametrize("ranks", [1, pytest.param(2, marks=with_mpi)])
def test_a_failed_write_exits_3_and_keeps_the_checkpoint(ranks):
    fissura(*campaign_words(2, 100))
    write("p.csv", "crack.scale\n5\n8\n" + "6\n" * 400)
    words = command(
        "campaign", INDENTATION, "--points", "p.csv", "-n", 100, "-o", "c.h5", "--continue"
    )
    limit = 8 << 20  # Room for MPI's own files and the scenarios, but not for the runs.
    done = subprocess.run(
        mpirun(ranks, *words) if ranks > 1 else words,
        capture_output=True,
        text=True,
        timeout=120,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
    )
    assert done.returncode == 3 and done.stderr.count("File too large") == 1, done.stderr
    assert result("show", "c.h5")["points_finished"] == 2
    assert result("resume", "c.h5")["points_finished"] == 402
