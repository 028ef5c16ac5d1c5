"""Realisations that are kept one by one."""

import csv
import io

import h5py
import numpy as np
import pytest
from helpers import INDENTATION, JOINT, command, counts, fissura, flat, refusal, result, sets
from launching import finished, mpirun, with_mpi

STEEP = sets("material.growth.exponent=30", flat(1.6, 10))


def samples(archive, crack):
    with h5py.File(archive) as file:
        group = file[f"cracks/{crack}/samples"]
        return {"number": file["realisation"][()], **{name: group[name][()] for name in group}}


def true_time(replayed):
    """By the law in double precision, from the toughness of each grain that was crossed."""
    time = 0.0
    for grain in replayed["grains"][: replayed["tip_edge"]]:
        k, toughness = grain["k_pa_sqrt_m"], grain["toughness_pa_sqrt_m"]
        if toughness > k:
            time += 2e-6 / 2.1e-5 * ((toughness - k) / (k - 0.57 * toughness)) ** 30
    return time


def test_every_time_is_true_or_flagged_on_the_right_side():
    fissura("run", INDENTATION, *STEEP, "-n", 70000, "--keep", 70000, "--sampler", "grain")
    kept = samples("indentation.h5", "flat")
    times, flags = kept["arrest_time"], kept["arrest_time_clipped"]
    assert ((flags == 1) == (times >= 2.0**100)).mean() > 0.9999 and (flags[times == 0] == 0).all()
    for flag, words in ((1, "after at least"), (-1, "after at most"), (0, "after ")):
        numbers = np.flatnonzero((flags == flag) & (times > 0))
        assert len(numbers) > 100
        ends = numbers[np.argsort(times[numbers])][[0, 1, len(numbers) // 2, -2, -1]]
        for number in ends:
            replayed = result("replay", "indentation.h5", number)["cracks"][0]
            assert replayed["arrest_time_clipped"] == flag
            ratio = true_time(replayed) / times[number]
            assert (ratio > 0.998 or flag < 0) and (ratio < 1.002 or flag > 0)
        said = fissura("replay", "indentation.h5", ends[0]).stdout.splitlines()[-1]
        assert words in said and ("after at " in said) == (flag != 0)
    rows = csv.DictReader(io.StringIO(fissura("show", "indentation.h5", "--csv", "samples").stdout))
    assert [int(row["arrest_time_clipped"]) for row in rows] == list(flags)


def test_a_clipped_time_among_poisson_grains_is_flagged_though_it_is_shorter():
    fissura(
        "run",
        INDENTATION,
        *STEEP,
        *sets("material.grain_lengths=poisson"),
        "-n",
        3000,
        "--keep",
        3000,
    )
    kept = samples("indentation.h5", "flat")
    assert (kept["arrest_time_clipped"][kept["arrest_time"] > 1e26] == 1).all()
    assert ((kept["arrest_time"] > 1e26) & (kept["arrest_time"] < 1e30)).any()


def test_samples_from_the_devices_are_those_that_are_drawn_again():
    """A merge has no devices, and draws them again. Whole pages are packed by us, the rest by HDF5."""
    words = ["run", JOINT, *sets("crack.scale=1.5"), "--first", 11, "--keep", 150001]
    fissura(*words, "-n", 2e5, "--threads", 3, "--checkpoint-every", "0s", "-o", "sampled.h5")
    fissura("merge", "sampled.h5", "-o", "drawn.h5")
    assert counts("sampled.h5") == counts("drawn.h5")
    assert (samples("sampled.h5", "joint")["number"] == np.arange(11, 150012)).all()


def test_resuming_carries_the_archives_own_samples_over():
    fissura("run", INDENTATION, "-n", 100, "--keep", 200)
    with h5py.File("indentation.h5", "r+") as file:
        file["cracks/radial/samples/arrest_time"][7] = 12345
    fissura("resume", "indentation.h5", "-n", 300)
    times = samples("indentation.h5", "radial")["arrest_time"]
    assert (len(times), times[7]) == (200, 12345)


FAILING = ["run", JOINT, *sets("crack.scale=1.25")]


def test_kept_failures_are_the_first_of_all_the_samples():
    fissura(*FAILING, "-n", 3e5, "--keep", 3e5, "-o", "all.h5")
    every = samples("all.h5", "joint")
    failed = every["arrest_length"] == every["arrest_length"].max()
    assert 1000 < failed.sum() < 1e5
    for wanted in (500, 100000):
        fissura(*FAILING, "-n", 3e5, "--keep-failures", wanted, "--threads", 3, "--force")
        with h5py.File("joint.h5") as file:
            kept = file["cracks/joint/failures"]
            assert file.attrs["format_version"] == 2 and "samples" not in file["cracks/joint"]
            assert (kept["number"][()] == every["number"][failed][:wanted]).all()
            assert (kept["time"][()] == every["arrest_time"][failed][:wanted]).all()
    row = list(
        csv.DictReader(io.StringIO(fissura("show", "joint.h5", "--csv", "failures").stdout))
    )[9]
    replayed = result("replay", "joint.h5", row["realisation"])["cracks"][0]
    assert replayed["failed"] and replayed["arrest_time_s"] == float(row["time_s"])


def test_kept_failures_survive_shards_gaps_and_extensions():
    words = [*FAILING, "--keep-failures", 300]
    fissura(*words, "-n", 9e4, "-o", "straight.h5")
    fissura(*words, "-n", 1e4, "-o", "a.h5")
    fissura(*words, "-n", 6e4, "--first", 3e4, "-o", "c.h5")
    fissura("merge", "c.h5", "a.h5", "-o", "holed.h5")
    for archive in ("holed.h5", "a.h5"):
        fissura("resume", archive, "-n", 9e4)
        assert counts(archive) == counts("straight.h5")
    fissura(*FAILING, "-n", 100, "--seed", 2, "-o", "none.h5")
    assert "--keep-failures 0" in fissura("merge", "a.h5", "none.h5", "-o", "m.h5").stderr
    assert "--keep-failures N" in refusal("show", "m.h5", "--csv", "failures")


def test_a_run_with_no_failure_keeps_an_empty_list():
    fissura("run", JOINT, "-n", 100, "--keep-failures", 5, *sets("crack.scale=0.5"))
    assert fissura("show", "joint.h5", "--csv", "failures").stdout.count("\n") == 1
    assert "past the limit" in refusal("run", JOINT, "--keep-failures", "1e9", "--force")


@with_mpi
@pytest.mark.parametrize("option", [("--keep", 140000), ("--keep-failures", 900)])
def test_every_rank_keeps_what_it_samples(option):
    words = [*FAILING, "-n", 3e5, *option]
    fissura(*words)
    assert finished(mpirun(3, *command(*words, "-o", "ranks.h5"))).returncode == 0
    assert counts("ranks.h5") == counts("joint.h5")
