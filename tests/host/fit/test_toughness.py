import functools

import numpy as np
import pytest
from helpers import (
    INDENTATION,
    SCENARIOS,
    close,
    fissura,
    result,
    sets,
    solved,
    write,
)


def simulated_cracks(load, count, generator, toughness=None):
    """Tips after 15 s, in µm, by code that shares nothing with the program."""
    k = 0.0676 * load / (2e-6 * np.arange(1, 101)) ** 1.5 / 1e6
    if toughness is None:
        toughness = 5.31 * generator.beta(2.8, 9.1, (count, 100))
    with np.errstate(all="ignore"):
        slow = 2e-6 / 2.1e-5 * ((toughness - k) / (k - 0.57 * toughness)) ** 7.2
    times = np.where(toughness <= k, 0, np.where(0.57 * toughness >= k, np.inf, slow))
    return 2 * (times.cumsum(axis=1) <= 15).sum(axis=1)


def prediction_error(count, seed, method):
    """The largest error in reach probability at 2, 5 and 10 N, after a fit at 3 N."""
    lengths = simulated_cracks(3, count, np.random.default_rng(seed))
    write("vickers.csv", "load [N],length [um]\n" + "".join(f"3,{x}\n" for x in lengths))
    case = write("case.toml", (SCENARIOS / "fits/vickers.toml").read_text())
    changes = sets(f"indentation.method={method}", "indentation.bootstrap=0")
    fissura("fit", "toughness", case, "-o", "fitted.toml", "--force", *changes)
    with open("fitted.toml", "a") as file:
        file.write("[[crack]]" + INDENTATION.read_text().split("[[crack]]")[1])
    return max(
        np.abs(reach_at("fitted.toml", load) - true_reach_at(load)).max() for load in (2, 5, 10)
    )


def reach_at(scenario, load):
    return solved(scenario, *sets(f"crack.indentation.load={load} N", 'run.times=["15 s"]'))[
        "exact"
    ][1]


@functools.cache
def true_reach_at(load):
    return reach_at(INDENTATION, load)


@pytest.mark.parametrize("method", ["likelihood", "least-squares"])
def test_a_fit_at_3_newtons_predicts_other_loads(method):
    """2,000 cracks can mislead any estimator: the mean length of sample 1 is 2.7 standard errors low."""
    assert sum(prediction_error(2000, seed, method) < 0.04 for seed in range(1, 21)) >= 19
    assert prediction_error(100000, 0, method) < 0.006


def test_the_bootstrap_interval_has_the_width_of_the_estimators_scatter():
    means, widths = [], []
    for seed in range(1, 13):
        lengths = simulated_cracks(3, 400, np.random.default_rng(seed))
        write("vickers.csv", "load [N],length [um]\n" + "".join(f"3,{x}\n" for x in lengths))
        fit = result(
            "fit", "toughness", write("case.toml", (SCENARIOS / "fits/vickers.toml").read_text())
        )
        means.append(fit["toughness"]["mean_pa_sqrt_m"])
        widths.append(np.ptp(fit["intervals"]["mean_pa_sqrt_m"]))
    assert 0.5 < np.mean(widths) / (3.92 * np.std(means, ddof=1)) < 2


def test_a_fixed_mean_rescales_the_constant():
    free = result(
        "fit", "toughness", SCENARIOS / "fits/vickers.toml", *sets("indentation.bootstrap=0")
    )
    fixed = result(
        "fit",
        "toughness",
        SCENARIOS / "fits/vickers.toml",
        *sets('indentation={file="vickers.csv",hold="15 s",mean_toughness="2 MPa√m",bootstrap=0}'),
    )
    assert fixed["toughness"]["mean_pa_sqrt_m"] == close(2e6)
    assert fixed["constant"] / 2e6 == close(0.0676 / free["toughness"]["mean_pa_sqrt_m"])
    assert max(load["largest_gap"] for load in free["loads"]) < 0.2


def test_fit_min_finds_a_least_toughness():
    lengths = simulated_cracks(
        3,
        20000,
        np.random.default_rng(1),
        1 + np.random.default_rng(2).beta(1, 3, (20000, 100)) * 3,
    )
    write("vickers.csv", "load [N],length [um]\n" + "".join(f"3,{x}\n" for x in lengths))
    case = write("case.toml", (SCENARIOS / "fits/vickers.toml").read_text())
    words = ("fit", "toughness", case, *sets("indentation.bootstrap=0"))
    from_zero, shifted = result(*words), result(*words, *sets("indentation.fit_min=true"))
    assert from_zero["toughness"]["min_pa_sqrt_m"] == 0
    assert shifted["toughness"]["min_pa_sqrt_m"] == close(1e6, rel=0.1)
    assert shifted["loads"][0]["largest_gap"] < from_zero["loads"][0]["largest_gap"]
