"""Scenarios on which an answer is easily slow, wide or false. The right values are from simulators
written apart, and have errors of their own."""

import numpy as np
import pytest
from helpers import ROOT, agree, fissura, result, sample, sets, write

CASES = ROOT / "tests/cases/answers"


def holds(bounds, right, error):
    return bounds[0] <= right + error and right - error <= bounds[1]


def is_within(share, bounds):
    return bounds[1] - bounds[0] <= share * (bounds[1] + bounds[0])


@pytest.mark.parametrize(
    ("name", "right", "error"),
    [
        ("survivors-zero", 4.96e-9, 0.07e-9),
        ("survivors-outside", 1.59e-12, 0.04e-12),
    ],
)
def test_the_survivors_risk_is_right(name, right, error):
    bounds = result("solve", CASES / f"{name}.toml")["proof_tests"][0]["survivor_failure_bounds"][1]
    assert holds(bounds, right, error) and is_within(0.01, bounds)


def test_survivors_with_two_grains_match_a_double_integral():
    """The test ends with the tip in the second grain or the first, and service then crosses a share
    of it so small that the chance is in proportion to that share."""
    k, test_k, test, service = 1.146, 1.5 * 1.146, 10, 3e7 - 10

    def time(toughness, load):
        return 2e-6 / 2.1e-5 * ((toughness - load) / (load - 0.57 * toughness)) ** 7.2

    def density_of_time(seconds):
        ratio = (seconds * 2.1e-5 / 2e-6) ** (1 / 7.2)
        return test_k * 0.43 / (1 + 0.57 * ratio) ** 2 * ratio / (7.2 * seconds)

    nodes, weights = np.polynomial.legendre.leggauss(40)
    half = (k / 0.57 - 2) / 2
    caught = 2 + half * (nodes + 1)
    window = time(caught, test_k) * service / time(caught, k)
    later = half * weights @ (window * density_of_time(test - time(caught, test_k)))

    proof = result("solve", CASES / "survivors-two-grains.toml")["proof_tests"][0]
    bounds = proof["survivor_failure_bounds"][1]
    assert holds(bounds, later / (1 - proof["lost"]), 0) and is_within(0.01, bounds)


def test_many_alike_grains_are_right():
    crack = result("solve", CASES / "alike-grains.toml")["cracks"][0]
    bounds = crack["failure_bounds"][2]
    assert holds(bounds, 0.2716, 0.0003) and is_within(0.01, bounds)
    assert crack["method"][2] == "chain"


@pytest.mark.parametrize("name", ["year-of-days", "day-of-hours", "slow-cycle", "slow-solve"])
def test_a_figure_is_given_at_every_time_and_the_sampler_agrees(name):
    solved = result("solve", CASES / f"{name}.toml")
    crack = solved["cracks"][0]
    assert set(crack["method"]) <= {"closed form", "inversion", "chain"}
    assert solved["assembly"]["life_s"] is not None
    sampled = result("rare", CASES / f"{name}.toml")["cracks"][0]["failure_interval"]
    for bounds, (low, high) in zip(crack["failure_bounds"], sampled, strict=True):
        assert is_within(0.01, bounds)
        assert holds(bounds, (low + high) / 2, high - low)


def test_thousands_of_slow_grains_pass_validation():
    fissura("run", CASES / "slow-validate.toml", "-n", 1e4, "-o", "slow.h5")
    assert result("validate", "slow.h5")["passed"]


PEAKS = """[material]
grain_size = "1 um"
toughness = {distribution = "lognormal", median = "3 MPa*m^0.5", sigma = 0.1}
growth = {law = "power", velocity = "1e-6 m/s", exponent = 5}
[[crack]]
name = "c"
table = {length = [0, 100], length_unit = "um", k = [2.4, 2.4], k_unit = "MPa*m^0.5"}
[[service]]
repeat = 1000
cycle = [{duration = "2 s", factor = 1}, {duration = "0.01 s", factor = 1.25}]
[[service]]
factor = 0
[run]
times = ["280 s"]
"""


def test_peaks_that_break_half_the_grains_do_not_fool_the_chain():
    """A blend would break those grains at any time, and so spare each its wait for a peak."""
    failed = sample(write("peaks.toml", PEAKS), "-n", 1e5)[1, -1]
    assert 0.05 < failed < 0.95
    assert result("validate", "out.h5")["passed"]
    solved = result("solve", "peaks.toml")["cracks"][0]
    assert holds(solved["failure_bounds"][1], failed, 0.006)


def test_one_toughness_gives_a_certain_answer_under_any_history():
    constant = sets('material.toughness={distribution="constant",value="3.1 MPa*m^0.5"}')
    times = sets('run.times=["100 s","300 s","400 s"]')
    scenario = write("peaks.toml", PEAKS)
    crack = result("solve", scenario, *constant, *times)["cracks"][0]
    # A grain takes 3.6 s under the lower load, and the peaks shorten that by 1 %.
    assert crack["failure_bounds"][1:4] == [[0, 0], [0, 0], [1, 1]]
    assert agree(sample(scenario, "-n", 100, *constant, *times)[1:4, -1], np.array([0, 0, 1]), 100)


def test_the_order_of_two_loads_that_vary_apart_is_allowed_for():
    """A blend of the days lets a tip through two grains in an order that the record does not."""
    failed = sample(CASES / "two-loads.toml", "-n", 1e6)[1, -1]
    bounds = result("solve", CASES / "two-loads.toml", "--risk", 0.5)["cracks"][0]["failure_bounds"]
    assert holds(bounds[1], failed, 0.001) and is_within(0.02, bounds[1])
