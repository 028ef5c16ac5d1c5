"""Importance sampling behind `solve` and `rare`, against the exact solver and against `run`."""

import h5py
import numpy as np
import pytest
from helpers import JOINT, ROOT, close, example_file, fissura, flat, refusal, result, sets

CASES = ROOT / "tests/cases/answers"
POISSON = "material.grain_lengths=poisson"
SHORT = (JOINT, *sets(POISSON, flat(1.0, 6), 'run.times=["1 h"]'))


def overlap(one, other):
    """Whether each interval of one list meets its fellow in the other."""
    one, other = np.array(one, ndmin=2), np.array(other, ndmin=2)
    return bool(np.all((one[:, 0] <= other[:, 1]) & (other[:, 0] <= one[:, 1])))


def doubled(intervals):
    """Twice a 95 % interval is four standard errors."""
    low, high = np.transpose(intervals)
    return np.c_[1.5 * low - 0.5 * high, 1.5 * high - 0.5 * low]


@pytest.mark.parametrize(
    ("name", "time", "truth"),
    [
        ("survivors-zero", "166 s", [4.89e-9, 5.03e-9]),
        ("survivors-outside", "1356.4 s", [1.55e-12, 1.63e-12]),
        ("alike-grains", "38136.3 s", [0.2713, 0.2719]),
    ],
)
def test_rare_finds_the_survivors_that_fail(name, time, truth):
    found = result("rare", CASES / f"{name}.toml", "-n", "4e4", *sets(f'run.times=["{time}"]'))
    low, high = found["proof_tests"][0]["survivor_failure_interval"][1]
    assert overlap([low, high], truth) and high < 1.5 * low


def test_rare_finds_a_failure_that_needs_two_grains_each_to_be_just_so():
    words = (CASES / "survivors-two-grains.toml",)
    drawn = result("rare", *words, "-n", "4e4")["proof_tests"][0]["survivor_failure_interval"][1]
    solved = result("solve", *words)["proof_tests"][0]["survivor_failure_bounds"][1]
    assert overlap(drawn, solved) and 2.5e-16 < drawn[0] < drawn[1] < 4e-16


@pytest.mark.parametrize("exponent", [100, 200])
def test_rare_is_right_at_endurance_under_a_high_exponent(exponent):
    changes = sets(f"material.growth.exponent={exponent}")
    found = result("rare", CASES / "rare-endurance.toml", "-n", "1e4", *changes)
    assert found["cracks"][0]["failure_probability"][-1] == close(9.827e-4, 1e-3)


def test_run_is_right_there_too():
    changes = sets("material.growth.exponent=200")
    found = result("run", CASES / "rare-endurance.toml", "-n", "1e6", *changes)
    assert overlap(doubled(found["cracks"][0]["failure_interval"])[-1], [9.827e-4] * 2)


@pytest.mark.parametrize("name", ["year-of-days", "slow-cycle"])
def test_rare_agrees_with_the_solver_on_probabilities_and_life(name):
    drawn = result("rare", CASES / f"{name}.toml", "-n", "2e4")
    solved = result("solve", CASES / f"{name}.toml")
    assert drawn["disagreements"] == []
    assert overlap(drawn["assembly"]["life_interval_s"], solved["assembly"]["life_interval_s"])
    assert drawn["assembly"]["life_s"] == close(solved["assembly"]["life_s"], 0.5)
    failure = np.array(solved["cracks"][0]["failure_probability"], float)
    large = failure > 1e-12
    assert np.array(drawn["cracks"][0]["failure_probability"], float)[large] == close(
        failure[large], 0.2
    )


REAL_PART = sets(
    'crack=[{name="c",table={length=[10,50],length_unit="um",k=[1.5,0.9],k_unit="MPa√m"},'
    'loads.heat={table={length=[10,50],length_unit="um",k=[-0.2,0.3],k_unit="MPa√m"}},'
    'start={distribution="pareto",exponent=4,min="10 um"}}]',
    'service=[{duration="20 s",factor={from=0,to=1.2},proof=true},'
    '{repeat=300,cycle=[{duration="50 s",factor={from=0.5,to=1.1}},'
    '{duration="9 s",factor=0.9,factors={heat=2}}]},{factor=1}]',
    'run.times=["4 h"]',
)
SEVERAL = sets(
    'crack=[{name="a",table={length=[0,9],length_unit="um",k=[0.7,0.9],k_unit="MPa√m"}},'
    '{name="b",table={length=[0,5],length_unit="um",k=[0.8,0.6],k_unit="MPa√m"},'
    "initiation_probability=0.3}]",
    'material.growth={law="power",velocity="1e-6 m/s",exponent=12}',
    'run.times=["1 min"]',
)


@pytest.mark.parametrize("changes", [REAL_PART, SEVERAL], ids=["real part", "several cracks"])
def test_solve_agrees_with_run_among_poisson_grains(changes):
    words = (JOINT, *sets(POISSON), *changes, "--risk", 0.02)
    solved, counted = result("solve", *words), result("run", *words, "-n", "1e6")
    assert solved["cracks"][0]["method"][1] == "sampled" and "life" in solved["sampled"]
    mine, theirs = solved["assembly"], counted["assembly"]
    assert overlap(mine["failure_bounds"], doubled(theirs["failure_interval"]))
    assert mine["failure_bounds"][1] == close([mine["failure_probability"][1]] * 2, 0.025)
    assert overlap(mine["life_interval_s"], theirs["life_interval_s"]) and mine["life_known"]
    for mine, theirs in zip(solved["proof_tests"], counted["proof_tests"], strict=True):
        assert overlap(mine["lost_interval"], doubled([theirs["lost_interval"]]))
        assert overlap(
            mine["survivor_failure_bounds"], doubled(theirs["survivor_failure_interval"])
        )
        assert overlap(mine["survivor_life_interval_s"], theirs["survivor_life_interval_s"])


def test_the_life_among_poisson_grains_of_narrow_toughness_is_known():
    words = (CASES / "poisson.toml", "--risk", 1e-3, *sets("run.times=[]"))
    solved = result("solve", *words)["proof_tests"][0]["survivor_life_interval_s"]
    counted = result("run", *words, "-n", "3e5")["proof_tests"][0]["survivor_life_interval_s"]
    assert overlap(solved, counted) and solved[1] < 1.04 * solved[0]


def test_probabilities_that_were_sampled_apart_do_not_fall():
    times = [f"{1e9 * (1 + step / 100)} s" for step in range(6)]
    found = result("solve", *SHORT, "--risk", 0.9, *sets(f"run.times={times}"))
    values = found["cracks"][0]["failure_probability"]
    assert values == sorted(values) and found["cracks"][0]["method"].count("sampled") >= 6


def test_solve_says_what_it_sampled_and_its_archive_keeps_that():
    text = " ".join(fissura("solve", *SHORT, "--seed", 5, "-o", "s.h5").stdout.split())
    assert "Sampled by importance (seed 5)" in text
    with h5py.File("s.h5") as file:
        assert file["cracks/flat/reach/exact_method"][1] == b"sampled"
    shown = result("show", "s.h5")
    assert shown == result("solve", *SHORT, "--seed", 5, "--threads", 3, "--isa", "scalar")
    assert shown["assembly"] != result("solve", *SHORT)["assembly"]
    assert result("solve", example_file("joint"))["sampled"] == []
    assert "no device" in refusal("solve", *SHORT, "--device", "gpu")


def test_a_sweep_of_poisson_grains_has_figures_too_rare_for_its_realisations():
    found = result("sweep", *SHORT, "--vary", "crack.scale=0.02,1", "-n", 100)
    point = found["points"][0]
    low, high = point["failure_interval"][1]
    assert "failure" in point["sampled"] and 0 < low < high < min(1.05 * low, 1e-4)
    assert point["median_length_m"][0][1] is not None
