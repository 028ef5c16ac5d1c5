"""Processes that a launcher starts either share one run, or are told that they do not."""

import os
import resource
import shutil
import subprocess
from pathlib import Path

import pytest
from helpers import BUILD, INDENTATION, JOINT, command, counts, fissura, refusal, result
from launching import finished, mpirun, with_mpi


@with_mpi
def test_ranks_with_different_arguments_are_refused_unless_alone():
    own_seed = (
        "sh",
        "-c",
        'exec "$@" --seed $OMPI_COMM_WORLD_RANK -o $OMPI_COMM_WORLD_RANK.h5',
        "sh",
    )
    words = mpirun(2, *own_seed, *command("run", INDENTATION, "-n", 1000))
    done = finished(words)
    assert done.returncode == 2 and "rank 1 was started with other" in done.stderr
    assert not list(Path().iterdir())
    assert finished([*words, "--alone"]).returncode == 0
    assert counts("0.h5") != counts("1.h5")


def test_a_task_of_a_farm_never_succeeds_without_running():
    task = {**os.environ, "SLURM_STEP_NUM_TASKS": "4", "SLURM_PROCID": "2"}
    assert "--alone" in fissura("run", INDENTATION, "-n", 1000, env=task, code=3).stderr
    assert result("run", INDENTATION, "-n", 1000, "--alone", env=task)["realisations"] == 1000


@pytest.mark.parametrize(
    ("variables", "is_granted"),
    [
        ({"SLURM_JOB_GPUS": "0"}, True),
        ({"SLURM_GPUS_ON_NODE": "4"}, True),
        ({"PBS_JOBID": "7", "CUDA_VISIBLE_DEVICES": "GPU-1f"}, True),
        (
            {"SLURM_JOB_ID": "7", "CUDA_VISIBLE_DEVICES": "NoDevFiles", "SLURM_GPUS_ON_NODE": "0"},
            False,
        ),
        ({"CUDA_VISIBLE_DEVICES": "0"}, False),
    ],
)
def test_where_a_gpu_was_granted_the_cpu_is_no_fall_back(variables, is_granted):
    def start(*words):
        program = BUILD / "tests/fissura-cpu-only"
        words = [program, *words, INDENTATION, "-n", "9", "--force"]
        return subprocess.run(
            words, env={**os.environ, **variables}, capture_output=True, text=True
        )

    for words in (["run"], ["campaign", "--vary", "crack.scale=1"]):
        done = start(*words)
        assert (done.returncode, "granted this job a GPU" in done.stderr) == (
            3 * is_granted,
            is_granted,
        )
        assert start(*words, "--device", "cpu").returncode == 0


@with_mpi
def test_every_ranks_reason_for_using_the_cpu_is_shown():
    own = 'exec "$@" $([ $OMPI_COMM_WORLD_RANK = 0 ] && echo --device cpu)'
    hidden = ["env", "CUDA_VISIBLE_DEVICES=-1", *command("run", INDENTATION, "-n", 1000)]
    done = finished(mpirun(3, "sh", "-c", own, "sh", *hidden))
    assert done.returncode == 0 and done.stderr.count("ranks 1 to 2: using the CPU, as") == 1


def test_continue_starts_and_extends_but_refuses_another_run():
    words = ("run", INDENTATION, "--continue")
    for total in (1000, 3000, 3000):
        assert result(*words, "-n", total)["realisations"] == total
    fissura("run", INDENTATION, "-n", 3000, "-o", "straight.h5")
    assert "--seed 1" in refusal(*words, "--seed", 2)
    assert "exponent" in refusal(*words, "--set", "material.growth.exponent=8")
    assert counts("indentation.h5") == counts("straight.h5")


def test_a_lost_first_shard_is_named_and_can_be_filled_in():
    words = ("run", INDENTATION, "--keep", 10)
    fissura(*words, "-n", 3000, "-o", "straight.h5")
    for first in (1000, 2000):
        fissura(*words, "-n", 1000, "--first", first, "-o", first)
    said = fissura("merge", 1000, 2000, "-o", "merged.h5").stderr
    assert "keeps 10 of the 20 raw samples" in said and "realisations 0 to 999" in said
    fissura("resume", "merged.h5", "-n", 3000)
    assert counts("merged.h5") == counts("straight.h5")


def test_too_many_threads_are_the_machines_failure():
    def limit_memory():
        resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))

    words = ("run", INDENTATION, "-n", 1000, "--threads", 4096)
    assert "lower --threads" in fissura(*words, code=3, preexec_fn=limit_memory).stderr


def test_a_shard_that_is_extended_keeps_to_its_own_numbers():
    fissura("run", INDENTATION, "-n", 2000, "--first", 5000, "-o", "straight.h5")
    fissura("run", INDENTATION, "-n", 1000, "--first", 5000, "-o", "shard.h5")
    fissura("resume", "shard.h5", "-n", 2000)
    assert counts("shard.h5") == counts("straight.h5")


def test_continue_keeps_the_sampler_of_the_archive_unless_another_is_named():
    fissura("run", JOINT, "-n", 100, "--sampler", "event")
    assert result("run", JOINT, "-n", 200, "--continue")["sampler"] == "event"
    assert "--sampler event" in refusal("run", JOINT, "--continue", "--sampler", "leap")


@pytest.mark.skipif(not (BUILD / "tests/fissura-mpich").exists(), reason="no MPICH")
def test_mpich_gives_a_straight_runs_counts_and_refuses_ranks_that_differ():
    launch = ["mpiexec.mpich", "-hosts", "127.0.0.1", "-n", "3"]
    words = [BUILD / "tests/fissura-mpich", "run", JOINT, "-n", "3e5", "--keep", "9"]
    done = finished([*launch, *words, "-o", "ranks.h5", "--checkpoint-every", "0.02s"])
    assert done.returncode == 0, done.stderr
    fissura(*words[1:])
    assert counts("ranks.h5") == counts("joint.h5")
    assert result("show", "ranks.h5")["device"].startswith("3 ranks")
    done = finished([*launch, "sh", "-c", 'exec "$@" --seed $PMI_RANK', "sh", *words, "--force"])
    assert done.returncode != 0 and "rank 1 was started with other" in done.stderr


@with_mpi
@pytest.mark.skipif(not shutil.which("mpiexec.mpich"), reason="no MPICH")
def test_the_launcher_of_another_mpi_is_named_as_the_cause():
    done = finished(["mpiexec.mpich", "-hosts", "127.0.0.1", "-n", "2", *command("run", JOINT)])
    assert done.returncode != 0 and "MPI sees only one" in done.stderr
    assert not list(Path().iterdir())
