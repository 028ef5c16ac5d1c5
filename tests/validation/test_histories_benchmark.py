"""The benchmark of random histories: its reference, its scenario files and its verdicts."""

import json
import math

import numpy as np
import pytest
from helpers import ROOT
from history_case import Case, Growth, Steps, Toughness
from history_reference import Reference
from history_verdicts import ALLOWANCE, Check
from random_histories import level
from random_materials import tabulated
from scipy import stats

YEAR = 31557600
ALUMINA = Toughness("", *tabulated(stats.beta(2.8, 9.1, scale=5.31)))
GROWTH = Growth("evans-wiederhorn", 0.57, 7.2, [2.1e-5])


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    return Reference(tmp_path_factory.mktemp("reference"))


def stored(name):
    return json.loads((ROOT / f"validation/reference/{name}.json").read_text())


def in_alumina(positions, k, service, times, grain=2e-6, **more):
    return Case(
        "", ALUMINA, GROWTH, grain, np.array(positions), np.array(k), service, times, **more
    )


def assert_near(found, value, error):
    assert found.error < 0.02 * value
    assert abs(found.value - value) < ALLOWANCE * math.hypot(found.error, error)


def test_the_reference_follows_the_survivors_of_a_proof_test(reference):
    test = Steps(np.array([3600.0]), np.array([[1.3]]), proof=True)
    case = in_alumina([0, 40, 140, 300], [[2.2, 2.9, 2.3, 1]], [test, level(0, 1)], [YEAR])
    found, known = reference.solve(case, 1), stored("history")["proof"]
    assert_near(found["lost"][0], known["lost"], 1e-3 * known["lost"])
    later = known["survivor_failure_probability"][1]
    assert_near(found["survivors"][0], later, 1e-3 * later)


def test_the_reference_follows_flaws_under_a_cycle_of_added_loads(reference):
    k = [[0.2, 0.5, 0.9, 1.3, 1.6], [0.7, 1.1, 0.8, 0.1, -0.3], [0.3, 0.4, 0.2, -0.1, -0.2]]
    seasons = Steps(YEAR * np.array([0.25, 0.75]), np.array([[1, 1, 1], [0.9, 1, -1]]), repeat=10)
    service = [level(60, [1.3, 1, 0]), seasons, level(0, [0, 1, 0])]
    larger = stats.lognorm(0.6, scale=8).sf(np.arange(2, 122))
    starts = -np.diff(np.r_[1, larger, 0])
    case = in_alumina([0, 10, 40, 80, 120], k, service, [10 * YEAR + 60], 5e-6, starts=starts)
    known = stored("loads")["residual"]
    found = reference.solve(case, 1)["failure"][0]
    assert_near(found, known["failure_probability"][2], known["standard_error"][2])


def test_the_reference_follows_ramps(reference):
    edges, rows = np.arange(121), [0, 10, 40, 80, 120]
    k = [[0.2, 0.5, 0.9, 1.3, 1.6], [0.7, 1.1, 0.8, 0.1, -0.3], [1, 1.1, 1.25, 1.3, 1.3]]
    *loads, scale = (np.interp(edges, rows, values) for values in k)
    up, down = level(100, [0, 1]), level(1000, [2.4, 1])
    up.ramp_to, down.ramp_to = down.factors, up.factors
    service = [up, level(10, [2.4, 1]), down, level(0, [0, 1])]
    found = reference.solve(in_alumina(edges, loads / scale, service, [1110], 5e-6), 1)
    known = stored("loads")["ramp"]
    assert_near(found["failure"][0], known["failure_probability"][2], known["standard_error"][2])


def test_the_reference_has_the_closed_form_of_poisson_grains(reference):
    case = in_alumina([0, 40], [[1.2, 1.2]], [level(0, 1)], [1e-60], poisson=True)
    weak = stats.beta(2.8, 9.1, scale=5.31).cdf(1.2)
    assert_near(reference.solve(case, 1)["failure"][0], weak * math.exp(-40 * (1 - weak)), 0)


@pytest.mark.parametrize(
    ("value", "error", "interval", "verdict", "widths", "known"),
    [
        (1e-9, 1e-12, [0.95e-9, 1.05e-9], "holds", 0, True),
        (1e-9, 1e-12, [0, 1], "holds", 0, False),
        (1e-9, 0, [0.7e-9, 0.8e-9], "misses", 2, False),
        (1e-9, 0, [1.004e-9, 1.004e-9], "holds", 0, True),
        (5e-9, 1e-11, [0, 0], "misses", math.inf, False),
        (0, 0, [1e-9, 2e-9], "misses", 1, False),
        (1e-9, 5e-10, [3e-9, 3.1e-9], "rough", 0, True),
        (1e-40, 1e-41, [0, 1e-30], "tiny", 0, False),
        (1e-9, 1e-12, None, "unstated", 0, False),
    ],
)
def test_verdicts(value, error, interval, verdict, widths, known):
    check = Check("", value, error, interval)
    assert (check.verdict, check.known_within(0.1)) == (verdict, known)
    assert check.widths_missed == pytest.approx(widths, rel=1e-6, abs=0)
