"""The `saddle` formula: its check values, its definition, and its distance from `exact`."""

import fissura
import h5py
import numpy as np
import pytest
from alumina import LAW, crossable, flat_scenario, gauss_panels
from constant_load_cases import random_case
from helpers import FIXTURES, JOINT, close, result
from helpers import fissura as program
from scipy import optimize, special, stats


def ratios(scenario, name="saddle"):
    """By edge, at its first time."""
    crack = fissura.solve(scenario).cracks["crack"]
    return crack.formulas[name][1] / crack.exact[1]


def test_the_check_values():
    crack = fissura.solve(flat_scenario(1.515443, 100)).cracks["crack"]
    assert [crack.saddle[1, -1], crack.exact[1, -1]] == close([1.0002e-6, 1.0018e-6], rel=1.5e-4)
    joint = result("solve", JOINT, "-o", "joint.h5")["cracks"][0]
    assert joint["approximations"]["saddle"]["failure_probability"][3] == close(6.222e-15, rel=2e-4)
    with h5py.File("joint.h5") as archive:
        stored = archive["cracks/joint/reach/saddle"][()]
    np.testing.assert_array_equal(stored, fissura.load("joint.h5").cracks["joint"].saddle)
    assert stored[3, -1] == close(6.222e-15, rel=2e-4)


def test_it_is_the_formula_of_the_manual_along_a_falling_path():
    """More grains than are worked out one by one, so K is interpolated too."""
    time = 15
    crack = fissura.solve(flat_scenario((2.4, 1.3), 200, times=[time])).cracks["crack"]
    logs, weights = gauss_panels(np.linspace(-30, 4.5, 36), 6)
    x = np.exp(logs)

    def transform(log_p, edge):
        crossed = LAW.cdf(crossable(crack.k[:edge, None] / 1e6, x / np.exp(log_p)))
        return np.log(crossed @ (weights * x * np.exp(-x))).sum()

    def parts(log_p, edge, step=0.02):
        before, here, after = (transform(log_p + shift, edge) for shift in (-step, 0, step))
        return here, (before - after) / (2 * step), (before - 2 * here + after) / step**2

    for edge in (1, 60, 130, 200):
        root = optimize.brentq(lambda at, e=edge: np.exp(at) * time - 1 - parts(at, e)[1], -4, 3)
        whole, d, v = parts(root, edge)
        wanted = np.exp(whole) * (1 + d) ** d / special.gamma(1 + d) / np.sqrt(1 + v / (1 + d))
        assert crack.saddle[1, edge] == close(wanted, rel=2e-4)


def test_it_is_exact_where_the_chance_is_a_power_of_time():
    """Under a power law of speed, toughness uniform from 0 is crossed with a chance t^(1/n)."""
    growth = {"law": "power", "velocity": "1e6 m/s", "exponent": 3}
    changes = {"material.growth": growth, "crack.scale": 1e-5}
    with pytest.warns(UserWarning):
        scenario = flat_scenario(1, 12, changes, stats.uniform(0, 5), times=[1])
    alone = 1e-5 / 5 * (1e6 / 2e-6) ** (1 / 3)
    dirichlet = (alone * special.gamma(4 / 3)) ** 12 / special.gamma(1 + 12 / 3)
    assert fissura.solve(scenario).cracks["crack"].saddle[1, -1] == close(dirichlet, rel=2e-3)


# In the last two the time is barely more than the weakest grains would take.
@pytest.mark.parametrize("seed", [*range(24), 80, 200])
def test_it_is_within_a_tenth_on_random_cases(seed):
    assert 0.9 < ratios(random_case(seed).scenario)[-1] < 1.1


def test_it_holds_where_the_papers_formula_is_out_by_orders_of_magnitude():
    scenario = flat_scenario(2.1, 10000, {"material.growth.exponent": 4}, times=[3600])
    assert ratios(scenario, "paper")[-1] > 100
    np.testing.assert_allclose(ratios(scenario), 1, rtol=0.03)


def test_flaw_sizes_and_a_short_last_grain():
    sizes = {"crack.start": {"distribution": "lognormal", "median": "20 um", "sigma": 0.4}}
    np.testing.assert_allclose(ratios(flat_scenario((1.5, 1.9), 70.3, sizes)), 1, rtol=0.02)


def test_an_older_archive_has_the_three_formulas_that_it_was_written_with():
    old = FIXTURES / "solution-format-1.h5"
    crack = next(iter(fissura.load(old).cracks.values()))
    assert crack.saddle is None and list(crack.formulas) == ["paper", "paper_grains", "bound"]
    assert program("show", old, "--csv", "reach").stdout.split("\n")[0].endswith(",bound")
