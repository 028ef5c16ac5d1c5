"""Conditional sampling against the exact solution."""

import numpy as np
import pytest
from helpers import JOINT, SCENARIOS, close, example_file, flat, result, sets
from scipy import stats


def test_a_million_realisations_see_a_probability_of_1e_minus_15():
    crack = result("rare", JOINT, "-n", "1e6", *sets('run.times=["1 h"]'))["cracks"][0]
    assert crack["failure_probability"][1] == close(6.24e-15, 0.01)
    assert crack["failure_interval"][1] == close([6.24e-15] * 2, 0.015)
    assert crack["paper"][1] == close(7.96e-14, 0.01)


@pytest.mark.parametrize("name", ["rising", "seasons", "daily"])
def test_it_agrees_with_the_solution_under_changing_loads(name):
    crack = result("rare", example_file(name), "-n", "1e5")["cracks"][0]
    exact = result("solve", example_file(name))["cracks"][0]["failure_bounds"]
    for (low, high), (least, most) in zip(crack["failure_interval"], exact, strict=True):
        # Twice the 95 % interval is four standard errors.
        room = (high - low) / 2
        assert 0 < room < 0.03 * low and low - room <= most and least <= high + room


def test_its_intervals_cover_the_truth():
    changes = sets(flat(1.0, 30), 'run.times=["1 s"]')
    truth = result("solve", JOINT, *changes)["cracks"][0]["failure_probability"][1]
    intervals = [
        result("rare", JOINT, "-n", 2000, "--risk", 0.9, "--seed", seed, *changes)["cracks"][0][
            "failure_interval"
        ][1]
        for seed in range(200)
    ]
    low, high = np.transpose(intervals)
    assert 2000 * truth < 1e-3 and np.median(high / low) < 2
    assert np.sum((low <= truth) & (truth <= high)) >= stats.binom.ppf(1e-3, 200, 0.95)


def test_every_instruction_set_counts_the_same():
    words = ("rare", SCENARIOS / "service/seasons.toml", "-n", 3000)
    assert result(*words, "--isa", "scalar") == result(*words)


def test_guided_intervals_cover_the_closed_form_of_poisson_grains():
    changes = sets(flat(0.7, 25), "material.grain_lengths=poisson", "run.times=[]")
    cracks = [
        result("rare", JOINT, "-n", 100, "--risk", 0.9, "--seed", seed, *changes)["cracks"][0]
        for seed in range(100)
    ]
    crossable = stats.beta(2.8, 9.1, scale=5.31).cdf(0.7 / 0.57)
    truth = crossable * np.exp(-25 * (1 - crossable))
    low, high = np.transpose([crack["failure_interval"][-1] for crack in cracks])
    assert cracks[0]["weights"][-1] == "guided" and np.median(high / low) < 1.5
    assert np.sum((low <= truth) & (truth <= high)) >= 98
