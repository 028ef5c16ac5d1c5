"""The load at failure, and what a material implies for a long crack."""

from pathlib import Path

import fissura as package
import numpy as np
import pytest
from helpers import ALUMINA, JOINT, agree, close, fissura, refusal, result, sets, write
from scipy import optimize, stats

GRAINS = stats.beta(2.8, 9.1, scale=5.31)
EDGES = np.linspace(20, 120, 51)


def table(first, last):
    return f'{{length=[20,120],length_unit="um",k=[{first},{last}],k_unit="MPa√m"}}'


def part(first=1.0, last=2.0, more=""):
    return write("part.toml", ALUMINA + f"[[crack]]\ntable = {table(first, last)}\n{more}\n")


def line(first, last):
    """K where each grain starts, which is where a rising sum is least."""
    return np.interp(EDGES[:-1], [20, 120], [first, last])


def closed_form(levels, main, added=0, exists=1):
    def miss(factor, level):
        return exists * GRAINS.cdf(factor * main + added).prod() - level

    return [optimize.brentq(miss, 0, 50, args=(level,), xtol=1e-12) for level in levels]


def test_the_inert_strength_is_the_closed_form():
    found = result("strength", part())
    (inert,) = found["tests"]
    expected = np.array(closed_form(found["levels"], line(1, 2)))
    assert inert["rate_per_s"] is None and inert["factor_quantiles"] == close(expected, 1e-6)
    low, high = np.array(inert["factor_intervals"]).T
    assert np.all((low <= expected * (1 + 1e-11)) & (expected <= high * (1 + 1e-11)))
    heights = np.log(-np.log1p(-np.array(found["levels"])))
    assert inert["modulus"] == close(np.polyfit(np.log(expected[2:8]), heights[2:8], 1)[0], 1e-5)


def test_only_the_main_load_rises():
    found = result("strength", part(more=f"loads.residual.table = {table(-0.5, 0.3)}"))
    expected = closed_form(found["levels"], line(1, 2), line(-0.5, 0.3))
    assert found["tests"][0]["factor_quantiles"] == close(expected, 1e-6)
    assert "Only the main load" in found["notes"][0]


def test_parts_with_no_flaw_never_fail():
    found = result("strength", part(more="initiation_probability = 0.3"), "--rate", "1")
    expected = closed_form(found["levels"][:5], line(1, 2), exists=0.3)
    assert found["tests"][0]["factor_quantiles"] == [*map(close, expected), None, None, None, None]
    assert found["tests"][1]["factor_quantiles"][5] is None
    assert "never" in fissura("strength", "part.toml").stdout


def test_a_factor_beyond_the_search_is_a_limit_and_not_never():
    text = fissura("strength", part(), *sets("crack.scale=1e-7")).stdout
    assert "at least 1.0e+06" in text and "never" not in text


def test_a_tip_keeps_the_grains_that_it_crossed_before_the_load_closed_them():
    """The residual load breaks the first grains, which the main load would then shut."""
    jump = 'length=[20,70,70.01,120],length_unit="um",k_unit="MPa√m"'
    crack = f"[[crack]]\ntable={{{jump},k=[-3,-3,1,1]}}\nloads.r.table={{{jump},k=[6,6,0,0]}}\n"
    found = result("strength", write("part.toml", ALUMINA + crack))
    median = found["tests"][0]["factor_quantiles"][5]
    assert median == close(GRAINS.ppf(0.5 ** (1 / 25)), 0.005)


def shares_failed(rate, factors, *changes):
    """By a plain run of the ramp."""
    top = 2 * max(factors)
    ramp = f'service=[{{duration="{top / rate} s",factor={{from=0,to={top}}}}},{{factor={top}}}]'
    times = "run.times=[" + ",".join(f'"{factor / rate} s"' for factor in factors) + "]"
    words = sets(ramp, times, "run.seed=7", *changes)
    sampled = result("run", "part.toml", *words, "-n", "1e5", "--force", "--sampler", "grain")
    return np.array(sampled["assembly"]["failure_probability"][1:-1])


@pytest.mark.parametrize(
    "changes",
    [
        [],
        [f"crack.loads.residual.table={table(0.8, -0.2)}"],
        ["material.grain_lengths=poisson"],
        ["material.correlation_length=4 um"],
    ],
)
def test_strength_at_a_rate_is_that_of_sampled_ramps(changes):
    found = result("strength", part(), "--rate", "1e-3", *sets(*changes))
    levels, (inert, slow) = np.array(found["levels"]), found["tests"]
    count = 5e4 if slow["sampled"] else 1e5
    assert agree(shares_failed(1e-3, slow["factor_quantiles"], *changes), levels, count)
    assert not agree(shares_failed(1e-2, slow["factor_quantiles"], *changes), levels, count)
    assert np.all(np.array(slow["factor_quantiles"]) < inert["factor_quantiles"])


def test_alike_grains_under_a_power_law_give_its_exponent():
    law = 'material.growth={law="power",velocity="1e-3 m/s",exponent=20}'
    grains = 'material.toughness={distribution="constant",value="3 MPa√m"}'
    found = result("strength", part(), "--rate", "1e-2", "--rate", "1e-5", *sets(law, grains))
    assert [own["rate_per_s"] for own in found["tests"]] == [None, 1e-2, 1e-5]
    expected = (21 * 1e-5 * 2e-6 / 1e-3 * ((3 / line(1, 2)) ** 20).sum()) ** (1 / 21)
    assert found["tests"][2]["factor_quantiles"] == close([expected] * 9, 2e-4)
    assert found["tests"][0]["factor_quantiles"] == close([3] * 9)
    (between,) = found["exponents"]
    assert between["exponent"] == close(20, 2e-3) and between["rates_per_s"] == [1e-5, 1e-2]
    assert "no scatter" in fissura("strength", "part.toml", *sets(law, grains)).stdout


def test_the_plot_and_python():
    fissura("strength", part(), "--rate", "1", "--plot", "strength.svg")
    assert "Weibull plot" in Path("strength.svg").read_text()
    found = package.strength("part.toml", [1])
    command = result("strength", "part.toml", "--rate", "1")["tests"][1]
    assert list(found.tests[1].factor_quantiles) == command["factor_quantiles"]
    assert found.tests[0].rate_per_s == np.inf and len(found.to_pandas()) == 18


def test_a_wrong_rate_is_refused():
    for rate in ("0", "-1", "1 MPa/s"):
        assert "--rate" in refusal("strength", part(), f"--rate={rate}")
    assert "twice" in refusal("strength", part(), "--rate", "1", "--rate", "1.0")


@pytest.mark.parametrize("correlation", [0, 0.5])
def test_a_long_crack_is_that_of_an_independent_simulation(correlation):
    change = f"material.correlation_length={-2 / np.log(correlation) if correlation else 0} um"
    implied = result("check", JOINT, *sets(change))["long_crack"]
    scores = np.random.default_rng(1).normal(size=(500, 4000))
    for grain in range(1, 500):
        scores[grain] = (
            correlation * scores[grain - 1] + np.sqrt(1 - correlation**2) * scores[grain]
        )
    grid = np.linspace(-6, 6, 4000)
    toughness = np.interp(scores, grid, GRAINS.ppf(stats.norm.cdf(grid))) * 1e6
    assert implied["gauge_length_m"] == 1e-3
    assert implied["toughness_pa_sqrt_m"] == close(np.median(toughness.max(axis=0)), 0.005)
    for k, (low, high) in zip(implied["k_pa_sqrt_m"], implied["speed_intervals_m_s"], strict=True):
        slowness = np.maximum(toughness - k, 0) / np.maximum(k - 0.57 * toughness, 1e-3)
        times = 2e-6 / 2.1e-5 * (slowness**7.2).sum(axis=0)
        fast, slow = 1e-3 / np.quantile(times, [0.47, 0.53])
        assert slow < high and low < fast


def test_check_and_the_pages_show_the_long_crack():
    assert GRAINS.ppf(0.5 ** (1 / 500)) == close(3.465, 2e-4)
    assert "Effective toughness: 3.465 MPa√m" in fissura("check", part()).stdout
    fissura("solve", "part.toml", "--plot", "solved.html")
    fissura("run", "part.toml", "-n", "1000")
    fissura("report", "part.h5")
    for page in ("solved.html", "part.html"):
        assert "Speed of a long crack against K" in Path(page).read_text()
