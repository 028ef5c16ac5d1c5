"""Jobs under a real SLURM of one node."""

import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import pytest
from campaigns import campaign_words, finish_through_kills, is_like_straight
from helpers import BUILD, INDENTATION, JOINT, SCENARIOS, counts, fissura, result, write
from launching import finished, with_mpi

pytestmark = pytest.mark.skipif(
    os.geteuid() != 0 or not shutil.which("slurmctld") or not shutil.which("munged"),
    reason="needs root, slurm-wlm and munge",
)

ON_ONE_NODE = ("--nodes=1", "--ntasks-per-node=2")


@pytest.fixture(scope="module", autouse=True)
def cluster():
    script = Path(__file__).with_name("one-node-slurm")
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        patch.setenv("SLURM_CONF", f"{folder}/slurm.conf")
        patch.setenv("PATH", f"{BUILD}:{os.environ['PATH']}")
        try:
            subprocess.run([script, "start", folder], check=True)
            yield
        finally:
            subprocess.run([script, "stop", folder], check=True)


def said(*words):
    done = finished([str(word) for word in words])
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, [path.read_text() for path in Path().glob("slurm-*")]
        time.sleep(0.2)


@with_mpi
def test_srun_shares_one_run_among_its_tasks():
    said("srun", "--mpi=pmix", "-n", 2, "fissura", "run", JOINT, "-n", "3e5", "-o", "shared.h5")
    fissura("run", JOINT, "-n", "3e5", "-o", "straight.h5")
    assert counts("shared.h5") == counts("straight.h5")
    assert result("show", "shared.h5")["device"].startswith("2 ranks")


def test_a_task_farm_is_refused_unless_its_tasks_are_alone():
    task = f"fissura run {INDENTATION} -n 1000 --seed $SLURM_PROCID -o $SLURM_PROCID.h5"
    farm = ["srun", "--mpi=none", "-n", "2", "sh", "-c"]
    refused = finished([*farm, task])
    assert refused.returncode == 3 and "--alone" in refused.stderr and not list(Path().iterdir())
    said(*farm, task + " --alone")
    assert counts("0.h5") != counts("1.h5")


@with_mpi
def test_a_launch_that_offers_only_pmi_2_is_warned_of_before_mpi_can_abort():
    done = finished(["srun", "--mpi=pmi2", "-n", "2", "fissura", "run", INDENTATION, "-n", "9"])
    assert done.stderr.count("or add --alone") == 1


@with_mpi
def test_a_campaign_whose_steps_are_killed_at_random_moments_ends_as_a_straight_one():
    words = campaign_words(60, "2e6")
    step = ["srun", "--mpi=pmix", "-n", "2", "--kill-on-bad-exit", "fissura", *map(str, words)]
    again = [*step, "--continue", "--checkpoint-every=0.02s"]
    finish_through_kills(again, lambda *_: finished(["scancel", "--signal=KILL", "--user=root"]))
    assert is_like_straight("c.h5", words)


def test_a_task_with_a_typo_of_its_own_fails_the_step():
    task = f"fissura run {INDENTATION} -n 9 --alone $([ $SLURM_PROCID = 1 ] && echo --sead 2)"
    done = finished(["srun", "--mpi=none", "-n", "2", "sh", "-c", task])
    assert done.returncode == 2 and "did you mean --seed" in done.stderr


def test_the_shards_of_an_array_merge_to_a_straight_run():
    first = "--first $((SLURM_ARRAY_TASK_ID * 1000))"
    shard = f"fissura run {JOINT} -n 1000 {first} -o shard$SLURM_ARRAY_TASK_ID.h5"
    said("sbatch", "--wait", "--array=0-2", "--wrap", shard)
    fissura("merge", *Path().glob("shard*.h5"), "-o", "merged.h5")
    fissura("run", JOINT, "-n", 3000, "-o", "straight.h5")
    assert counts("merged.h5") == counts("straight.h5")


@with_mpi
def test_the_job_script_saves_at_its_time_limit_and_goes_on_when_requeued():
    """With a limit of two minutes, its signal is due at once; SLURM looks every 30 s."""
    shutil.copy(INDENTATION, "part.toml")
    script = (SCENARIOS / "job.slurm").read_text().replace("--gpus-per-node=4", "--comment=cpu")
    write("job.slurm", script)
    job = said("sbatch", "--parsable", *ON_ONE_NODE, "--time=2", "job.slurm", "part.toml", "1e15")

    def restarts():
        return int(said("scontrol", "show", "job", job).split("Restarts=")[1].split()[0])

    wait_until(lambda: restarts() == 1)
    saved = result("show", "part.h5")["realisations"]
    assert saved > 0 and "saved unfinished" in Path(f"slurm-{job}.out").read_text()

    wait_until(lambda: "fissura" in said("squeue", "--noheader", "--steps", "--format=%j"))
    time.sleep(3)
    said("scancel", "--signal=USR1", job)
    wait_until(lambda: restarts() == 2)
    said("scancel", job)
    assert result("show", "part.h5")["realisations"] > saved

    write("part.toml", INDENTATION.read_text().replace("exponent = 7.2", "exponent = 8"))
    again = ["sbatch", "--wait", *ON_ONE_NODE, "job.slurm", "part.toml", "1e3"]
    assert finished(again).returncode == 2
