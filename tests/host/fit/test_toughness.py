import functools
from pathlib import Path

import numpy as np
import pytest
from helpers import (
    INDENTATION,
    PROGRAM,
    ROOT,
    SCENARIOS,
    close,
    fissura,
    refusal,
    result,
    sets,
    solved,
    write,
)
from vickers_cracks import DEVIATION, MEAN, Indents, simulated_cracks

NOISY = ROOT / "tests/cases/fits/vickers-noisy.toml"
TRUTH = {"mean_pa_sqrt_m": MEAN * 1e6, "deviation_pa_sqrt_m": DEVIATION * 1e6}
CONFOUNDED = "can hardly tell their noise from the scatter of the toughness"


def prediction_error(count, seed, method, *keys):
    """The largest error in reach probability at 2, 5 and 10 N, after a fit at 3 N."""
    lengths = simulated_cracks(3, count, np.random.default_rng(seed))
    write("vickers.csv", "load [N],length [um]\n" + "".join(f"3,{x}\n" for x in lengths))
    case = write("case.toml", (SCENARIOS / "fits/vickers.toml").read_text())
    changes = sets(f"indentation.method={method}", "indentation.bootstrap=0", *keys)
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
    errors = [prediction_error(2000, seed, method, "indentation.noise=0") for seed in range(1, 21)]
    assert sum(error < 0.04 for error in errors) >= 19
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


def fitted(indents, seed, *keys):
    return indents.fit(PROGRAM, Path(), seed, *keys)


def covers(fit, key, truth):
    low, high = fit["intervals"][key]
    return low <= truth <= high


def warns(fit, words):
    return any(words in warning for warning in fit["warnings"])


def test_the_intervals_of_noisy_lengths_hold_the_truth_unless_the_noise_is_denied():
    fit = result("fit", "toughness", NOISY)
    denied = result("fit", "toughness", NOISY, *sets("indentation.noise=0"))
    for key, truth in TRUTH.items():
        assert covers(fit, key, truth) and not covers(denied, key, truth)
    assert covers(fit, "noise", 0.1) and fit["lack_of_fit_p"] > 0.01
    assert denied["noise"] == 0 and denied["intervals"]["noise"] == [0, 0]


def test_the_estimate_has_a_fading_tail_unless_the_lengths_reject_it():
    law = result("fit", "toughness", NOISY, *sets("indentation.bootstrap=0"))["toughness"]
    assert law["beta"] == close(2) and [law[key] for key in TRUTH] == close([*TRUTH.values()], 0.15)
    random = np.random.default_rng(1)
    lengths = simulated_cracks(3, 5000, random, 2.4 * random.beta(1, 0.7, (5000, 100)))
    write("vickers.csv", "load [N],length [um]\n" + "".join(f"3,{x}\n" for x in lengths))
    case = write("case.toml", (SCENARIOS / "fits/vickers.toml").read_text())
    exact = sets("indentation.bootstrap=0", "indentation.noise=0")
    assert result("fit", "toughness", case, *exact)["toughness"]["beta"] < 1.2


def test_intervals_cover_and_a_right_model_is_not_doubted():
    """`indentation_benchmark.py` measures the rates; these few seeds catch only a gross fault."""
    fits = [fitted(Indents(), seed, "bootstrap=100") for seed in range(1, 11)]
    for key, truth in (TRUTH | {"noise": 0.1}).items():
        assert sum(covers(fit, key, truth) for fit in fits) >= 8
    assert sum(fit["lack_of_fit_p"] < 0.01 for fit in fits) <= 1
    denied = [fitted(Indents(), seed, "bootstrap=100", "noise=0") for seed in range(1, 7)]
    assert sum(covers(fit, "deviation_pa_sqrt_m", DEVIATION * 1e6) for fit in denied) <= 3


@pytest.mark.parametrize("method", ["likelihood", "least-squares"])
def test_many_cracks_part_the_noise_from_the_toughness(method):
    indents, keys = Indents(cracks=5000), ("bootstrap=0", f"method={method}")
    fit, denied = fitted(indents, 1, *keys), fitted(indents, 1, *keys, "noise=0")
    assert fit["noise"] == close(0.1, 0.15) and not fit["warnings"]
    assert max(load["largest_gap"] for load in fit["loads"]) < 0.02
    for key, truth in TRUTH.items():
        assert fit["toughness"][key] == close(truth, 0.07)
        assert denied["toughness"][key] != close(truth, 0.07)
    assert warns(denied, "do not bear out the noise that is given")


@pytest.mark.parametrize("rounding", [1, 5])
def test_rounding_is_not_taken_for_scatter(rounding):
    """Steps of 1 µm put half the lengths midway between edges, and those of 5 µm skip edges."""
    fit = fitted(Indents(cracks=5000, rounding=rounding), 1, "bootstrap=0", "noise=0.1")
    assert fit["noise"] == close(0.1) and not fit["warnings"]
    for key, truth in TRUTH.items():
        assert fit["toughness"][key] == close(truth, 0.03)
    case = write("case.toml", (SCENARIOS / "fits/vickers.toml").read_text())
    text = fissura("fit", "toughness", case, *sets("indentation.bootstrap=0")).stdout
    assert ("multiples of 5 µm" in text) == (rounding == 5)


@pytest.mark.parametrize(
    ("planted", "words"),
    [
        ({"extra_exponent": -0.15}, "do not change with the load"),
        ({"outliers": 0.03}, "lie far from the rest"),
        ({"second_toughness": 2.5}, "not spread as one Beta law"),
    ],
)
def test_a_planted_misfit_is_caught_and_named(planted, words):
    fit = fitted(Indents(cracks=200, **planted), 1, "bootstrap=0")
    assert fit["lack_of_fit_p"] < 0.01 and warns(fit, words)
    sound = fitted(Indents(cracks=200), 1, "bootstrap=0")
    assert sound["lack_of_fit_p"] > 0.01 and not warns(sound, words)


def test_one_load_cannot_tell_noise_from_toughness_and_says_so():
    fit = fitted(Indents(loads=(3,)), 1)
    known = fitted(Indents(loads=(3,)), 1, "noise=0.1")
    assert warns(fit, CONFOUNDED) and not known["warnings"]
    key = "deviation_pa_sqrt_m"
    assert np.ptp(fit["intervals"][key]) > 1.3 * np.ptp(known["intervals"][key])
    assert warns(fitted(Indents(loads=(3,)), 1, "bootstrap=0"), CONFOUNDED)


@pytest.mark.parametrize(("length", "words"), [(390, "390 µm"), (9000, "9 mm")])
def test_text_and_page_name_an_outlier_and_the_page_shows_residuals(length, words):
    write("vickers.csv", (SCENARIOS / "fits/vickers.csv").read_text() + f"5,{length}\n")
    case = write("case.toml", (SCENARIOS / "fits/vickers.toml").read_text())
    done = fissura("fit", "toughness", case, "--plot", "fit.html", *sets("indentation.bootstrap=0"))
    page = Path("fit.html").read_text()
    for shown in (" ".join(done.stdout.split()), page):
        assert f"Warning: some lengths lie far from the rest, such as {words} at 5 N" in shown
        assert "Test of fit" in shown
    assert "Residuals" in page


def test_too_few_different_lengths_allow_no_test():
    write("vickers.csv", "load [N],length [um]\n" + "3,26\n3,28\n3,30\n" * 4)
    case = write("case.toml", (SCENARIOS / "fits/vickers.toml").read_text())
    fit = result("fit", "toughness", case, *sets("indentation.bootstrap=0"))
    assert fit["lack_of_fit_p"] is None


def test_a_noise_in_per_cent_is_refused():
    text = (SCENARIOS / "fits/vickers.toml").read_text() + "noise = 10\n"
    message = refusal("fit", "toughness", write("case.toml", text))
    assert f"case.toml:{len(text.splitlines())}" in message and "0.1 for 10 %" in message
