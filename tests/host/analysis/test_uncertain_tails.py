"""Means that rare inputs carry, against closed forms at endurance."""

import csv
import math

import fissura as package
import numpy as np
import pandas as pd
import pytest
from helpers import ALUMINA, ROOT, close, refusal, result, write
from scipy import stats

ANSWERS = ROOT / "tests/cases/answers"
TOUGHNESS = stats.beta(2.8, 9.1, scale=5.31)
GRAINS = 200
SCORES, STEP = np.linspace(-9, 9, 3601, retstep=True)
LOGNORMAL = '{ distribution = "lognormal", median = 1, sigma = 0.08 }'
NARROW = ALUMINA.replace('"beta"\nalpha = 2.8\nbeta = 9.1', '"uniform"\nmin = "5 MPa*m^0.5"')


def crack(k, name="c"):
    table = f'length = [0, {2 * GRAINS}], length_unit = "um", k = [{k}, {k}], k_unit = "MPa*m^0.5"'
    return f'[[crack]]\nname = "{name}"\ntable = {{ {table} }}\n'


def study(cracks, inputs, *words, material=ALUMINA):
    return result(
        "uncertainty", write("s.toml", f"{material}{cracks}[uncertainty]\n{inputs}"), *words
    )


def failure(k, toughness=TOUGHNESS):
    return toughness.cdf(k / 0.57) ** GRAINS


def lognormal_mean(k, toughness=TOUGHNESS):
    return STEP * stats.norm.pdf(SCORES) @ failure(k * np.exp(0.08 * SCORES), toughness)


def assert_covers(found, mean):
    low, high = found["mean_failure_interval"][-1]
    assert low <= mean <= high < 3 * low


@pytest.mark.parametrize("seed", range(1, 4))
def test_a_mean_that_no_plain_draw_shows(seed):
    found = result("uncertainty", ANSWERS / "uncertainty-heavy.toml", "--seed", seed)
    assert_covers(found, 5.46e-6)
    assert found["inputs"][0]["likeliest_values"][0] == close(1.39, 0.03)


def test_failure_beyond_a_wide_region_where_there_is_none():
    found = study(crack(2), f'"crack.scale" = {LOGNORMAL}', material=NARROW)
    assert_covers(found, lognormal_mean(2, stats.uniform(5, 0.31)))


def test_failure_that_takes_two_bounded_inputs_together():
    inputs = """"crack.scale" = { distribution = "uniform", min = 0.9, max = 1.1 }
"material.growth.threshold_ratio" = { distribution = "uniform", min = 0.52, max = 0.62 }"""
    middles = (np.arange(2000) + 0.5) / 2000
    ratios = np.outer(0.9 + 0.2 * middles, 0.57 / (0.52 + 0.1 * middles))
    mean = failure(2.56 * ratios, stats.uniform(5, 0.31)).mean()
    assert_covers(study(crack(2.56), inputs, material=NARROW), mean)


def test_no_failure_at_all_is_a_limit_and_not_an_exact_zero():
    found = study(crack(1), f'"crack.scale" = {LOGNORMAL}', "-n", 32, material=NARROW)
    low, high = found["mean_failure_interval"][-1]
    assert low == 0 < high < 1e-14


def test_the_worst_rows_of_a_table_are_found_wherever_they_stand():
    random = np.random.default_rng(1)
    exponents, scales = random.uniform(5, 9, 20000), np.exp(0.05 * random.normal(size=20000))
    rows = {"material.growth.exponent": exponents, "crack.scale": scales}
    pd.DataFrame(rows).to_csv("rows.csv", index=False)
    assert_covers(study(crack(1.2), 'draws = "rows.csv"'), failure(1.2 * scales).mean())


def test_a_mean_that_a_few_draws_carry_is_not_known():
    """The search cannot find a narrow spike, which one plain draw hits."""

    class Spiked:
        def ppf(self, share):
            return 1.6 if 0.7 < share < 0.7 + 1 / 64 else 1.0

    scenario = write("s.toml", ALUMINA + crack(1.2))
    found = package.uncertainty(scenario, {"crack.scale": Spiked()}, samples=128)
    assert math.isnan(found.mean_failure_probability[-1]) and "not known" in str(found)
    assert list(found.mean_failure_interval[-1]) == [0, 1]


def test_far_draws_that_make_no_scenario_widen_the_limits():
    law = '{ distribution = "normal", mean = 0.57, deviation = 0.12 }'
    found = study(crack(0.25), f'"material.growth.threshold_ratio" = {law}', "-n", 64)
    assert found["impossible_samples"] > 0
    assert found["mean_failure_interval"][-1][1] > stats.norm.cdf(-0.57 / 0.12)


def test_each_crack_has_an_input_and_any_name():
    ks = {"a=1": 1.1, "a=1.5": 1.15, "b": 1.15, "fixed": 1.0}
    inputs = "".join(f'"crack.{name}.scale" = {LOGNORMAL}\n' for name in list(ks)[:3])
    found = study("".join(crack(k, name) for name, k in ks.items()), inputs)
    assert_covers(found, lognormal_mean(1.1) + 2 * lognormal_mean(1.15))


def test_cracks_solved_apart_give_the_shares_of_the_whole():
    """The second input reaches both cracks, and the service names a load that only one has."""
    load = 'loads.heat = { table = { length = [0, 1], length_unit = "m", k = [0.1, 0.1], k_unit = "MPa*m^0.5" } }\n'
    cracks = (
        crack(1.6, "a")
        + crack(1.4, "b")
        + load
        + "[[service]]\nfactor = 1\nfactors = { heat = 2 }\n"
    )
    inputs = """"crack.a.scale" = { distribution = "uniform", min = 0.98, max = 1.02 }
"material.growth.threshold_ratio" = { distribution = "uniform", min = 0.567, max = 0.573 }"""
    middles = (np.arange(200) + 0.5) / 200
    scales, eased = np.meshgrid(0.98 + 0.04 * middles, 0.57 / (0.567 + 0.006 * middles))
    part = 1 - (1 - failure(1.6 * scales * eased)) * (1 - failure(1.6 * eased))
    first = study(cracks, inputs)["inputs"][0]
    assert first["first_order"] == pytest.approx(part.mean(axis=0).var() / part.var(), abs=0.02)
    assert first["elasticity"] == close(math.log(failure(1.6016) / failure(1.5984)) / 0.004, 0.03)


def test_the_written_draws_give_the_mean():
    found = study(crack(1.2), f'"crack.scale" = {LOGNORMAL}', "--draws", "d.csv")
    with open("d.csv") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == found["samples"] + found["importance_samples"] == 512
    mean = sum(float(row["weight"]) * failure(1.2 * float(row["crack.scale"])) for row in rows)
    assert mean == close(found["mean_failure_probability"][-1])
    assert "--force" in refusal("uncertainty", "s.toml", "--draws", "d.csv")
    assert "input" in refusal("uncertainty", "s.toml", "--draws", "s.toml", "--force")


def test_scipy_laws_with_and_without_units():
    scenario = write("s.toml", ALUMINA + crack(1.2))
    laws = {
        "crack": {"scale": stats.lognorm(0.064)},
        "material.toughness.max": (stats.lognorm(0.048, scale=5310), "kPa*m^0.5"),
    }
    found = package.uncertainty(scenario, laws, draws="d.csv")
    assert_covers({"mean_failure_interval": found.mean_failure_interval}, lognormal_mean(1.2))
    assert pd.read_csv("d.csv")["material.toughness.max [kPa*m^0.5]"].between(3000, 7000).all()
    for wrong in (stats.norm, stats.norm(1, -1), stats.norm([1, 2], 1)):
        with pytest.raises(package.InputError, match="no single median"):
            package.uncertainty(scenario, {"crack.scale": wrong})


def test_a_histogram_needs_no_freezing():
    scenario = write("s.toml", ALUMINA + crack(1.2))
    law = stats.rv_histogram(([1, 3], [0.9, 1, 1.1]))
    package.uncertainty(scenario, {"crack.scale": law}, samples=32, draws="d.csv")
    assert (pd.read_csv("d.csv")["crack.scale"][:32] < 1).sum() == 8


def test_the_life_of_survivors_is_that_of_the_middle_value():
    found = result("uncertainty", ANSWERS / "uncertainty-rough.toml", "-n", 32, "--risk", 1e-3)
    assert 2.7 < found["life_quantiles_s"][2] / 3600 < 3.8
    assert found["mean_failure_probability"][1] == close(0.0031, 0.05)


@pytest.mark.parametrize("lengths", ["constant", "poisson"])
def test_a_long_record_is_taken(lengths):
    factors = 1 + 0.1 * np.sin(np.arange(101.0))
    pd.DataFrame({"time [h]": np.arange(101), "factor": factors}).to_csv("r.csv", index=False)
    material = ALUMINA.replace("[material]", f'[material]\ngrain_lengths = "{lengths}"')
    cracks = crack(1.2).replace(f"{2 * GRAINS}]", "20]")
    service = '[[service]]\nrecord = "r.csv"\n[run]\ntimes = ["90 h"]\n'
    inputs = '"crack.scale" = { distribution = "uniform", min = 0.999, max = 1.001 }'
    found = study(cracks + service, inputs, "-n", 32, material=material)
    solved = result("solve", "s.toml")["assembly"]["failure_probability"][1]
    assert found["mean_failure_probability"][1] == close(solved, 0.1)
