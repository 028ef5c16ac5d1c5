"""What `fit growth` makes of plateaus, of the inert strength, and of data that do not fit."""

from pathlib import Path

import fissura as package
import numpy as np
import pytest
from fatigue_tests import (
    EXPONENT,
    FLAWS,
    KEYS,
    LIVES,
    MODULUS,
    RATES,
    SPEEDS,
    STRENGTH,
    B,
    fatigue,
    inert_strengths,
    levelled_speeds,
    levelled_strengths,
    lives,
    speeds,
    strength_at,
    stress_rates,
)
from helpers import ROOT, close, fissura, refusal, result, sets
from scipy import special

CASES = ROOT / "tests/cases/fits"


def growth(case, *changes):
    return result("fit", "growth", case, *sets(*changes))


def test_region_two_is_no_threshold():
    fit = growth(CASES / "region2-fit.toml")
    assert (fit["law"], fit["threshold_ratio"], fit["warnings"]) == ("power", None, [])
    assert fit["exponent"] == close(22, 0.05) and fit["plateau_speed_m_s"] == close(3e-6, 0.1)
    forbidden = growth(CASES / "region2-fit.toml", "fatigue.plateau=false")
    assert forbidden["plateau_speed_m_s"] is None and forbidden["exponent"] < 10


def test_region_three_is_no_threshold_either():
    for seed in range(10):
        fit = growth(levelled_speeds(np.random.default_rng(seed), 60, region_three=3e-3))
        assert fit["law"] == "power" and fit["exponent"] == close(EXPONENT, 0.2)


@pytest.mark.parametrize(
    "level_off",
    [
        lambda k, law: np.minimum(law, 1e-5),
        lambda k, law: 1 / (1 / law + 1 / (1e-6 * (k / 2.6) ** 4)),
    ],
    ids=["sharp", "sloping"],
)
def test_other_shapes_of_region_two_leave_the_law_of_region_one(level_off):
    k, fits = np.linspace(1.6, 3.5, 40), []
    for seed in range(20):
        speed = level_off(k, 1e-2 * (k / 3.8) ** 22) * np.random.default_rng(seed).lognormal(
            0, 0.3, 40
        )
        fits.append(growth(fatigue(SPEEDS, zip(k, speed, strict=True), KEYS)))
    assert sum(fit["law"] == "power" and abs(fit["exponent"] - 22) < 2 for fit in fits) >= 18


def test_strengths_with_no_inert_one_draw_a_warning():
    case = stress_rates(np.random.default_rng(1), 30, (0.1, 1e4), keys="")
    fit = growth(case)
    assert fit["exponent"] > 25 and "the inert strength is not known" in fit["warnings"][0]
    assert growth(case, "fatigue.plateau=false")["warnings"] == []


def test_few_failures_still_bound_the_exponent():
    rows = [(170, 300, 1)] * 10 + [(190, 300, 1)] * 10 + [(210, 300, 1)] * 9 + [(210, 95, 0)]
    rows += [(230, life, 0) for life in (4, 21, 48, 90, 150, 240)] + [(230, 300, 1)] * 4
    fit = growth(fatigue(LIVES, rows, KEYS + FLAWS), "fatigue.life_at=500 MPa")
    low, high = fit["intervals"]["exponent"]
    assert 0 <= low < fit["exponent"] < high < 200 and "so few specimens" in fit["warnings"][0]
    assert fit["lives"][0]["median_s"] == 0


def test_the_plateau_of_strength_is_fitted():
    fit = growth(CASES / "plateau-fit.toml")
    assert fit["exponent"] == close(22, 0.01) and fit["constant_pa2_s"] == close(4e16, 0.05)
    assert fit["straight_line_exponent"] == close(30.3, 0.01)
    assert "17 of the 75 strengths are above" in fit["warnings"][0]
    straight = growth(CASES / "plateau-fit.toml", "fatigue.plateau=false")
    assert straight["exponent"] == close(fit["straight_line_exponent"])


def test_a_plateau_gives_the_inert_strength_that_was_not_stated():
    fit = growth(levelled_strengths(np.random.default_rng(1), 2000, keys=""))
    assert fit["plateau_strength_pa"] == close(STRENGTH * 1e6, 0.01)
    assert fit["constant_pa2_s"] == close(B * 1e12, 0.3)


def test_a_wrong_inert_strength_is_named_and_leaves_the_exponent():
    case = levelled_strengths(np.random.default_rng(1), 400)
    fit = growth(case, "fatigue.inert_strength=300 MPa")
    assert fit["exponent"] == close(EXPONENT, 0.1)
    assert "cannot raise a strength" in fit["warnings"][0]
    assert "level off near 4" in fit["warnings"][1]
    held = growth(lives(np.random.default_rng(1), 40), "fatigue.inert_strength=230 MPa")
    assert "above the inert strength" in held["warnings"][0]


SCALE = STRENGTH * np.exp(np.euler_gamma / MODULUS)


@pytest.mark.parametrize("tests", [stress_rates, lives])
@pytest.mark.parametrize(
    ("statistic", "value"),
    [
        ("mean", SCALE * special.gamma(1 + 1 / MODULUS)),
        ("median", SCALE * np.log(2) ** (1 / MODULUS)),
        ("scale", SCALE),
    ],
)
def test_each_average_of_the_inert_strength_gives_the_same_specimens(tests, statistic, value):
    changes = [f"fatigue.inert_statistic={statistic}", f"fatigue.inert_strength={value} MPa"]
    fit = growth(tests(np.random.default_rng(2), 2000), *changes, "fatigue.bootstrap=200")
    assert fit["geometric_mean_inert_strength_pa"] == close(STRENGTH * 1e6, 0.0015)


def test_the_text_gives_the_strength_meant_the_scatter_and_the_life():
    text = fissura("fit", "growth", CASES / "macro-fit.toml", *sets("fatigue.life_at=220 MPa"))
    words = " ".join(text.stdout.split())
    assert "taken as the mean" in words and "Weibull modulus: about 6.2" in words
    assert "220 MPa 59 min" in words
    fit = growth(CASES / "macro-fit.toml", 'fatigue.life_at=["220 MPa", "500 MPa"]')
    assert [own["median_s"] for own in fit["lives"]] == [close(3418, 0.05), 0]
    asked = sets("fatigue.life_at=220 MPa")
    assert "life_at" in refusal("fit", "growth", CASES / "region2-fit.toml", *asked)


def uneven_lives(random):
    """The scatter is six times as wide at the highest stress as at the lowest."""

    def widen(stresses, life):
        middle = B * STRENGTH ** (EXPONENT - 2) / stresses**EXPONENT
        return middle / 30 * (life / middle) ** np.interp(stresses, [170, 240], [0.3, 1.8])

    return lives(random, 80, widen)


def bent_lives(random):
    return lives(random, 80, lambda stresses, life: life / np.where(stresses == 190, 10, 1))


def changed_strengths(random, change):
    rates = np.resize([0.01, 0.1, 1, 10], 80)
    strengths = change(rates, strength_at(rates, inert_strengths(random, 80)))
    return fatigue(RATES, zip(rates, strengths, strict=True), KEYS + FLAWS)


def bent_strengths(random):
    return changed_strengths(random, lambda rates, own: own * np.where(rates == 0.1, 1.15, 1))


def dipped_strengths(random):
    return changed_strengths(random, lambda rates, own: own / np.where(rates == 0.1, 1.15, 1))


def uneven_strengths(random):
    def widen(rates, own):
        middle = strength_at(rates, np.full(rates.size, float(STRENGTH)))
        return middle * (own / middle) ** np.where(rates < 1, 0.25, 1.5)

    return changed_strengths(random, widen)


def mistyped_strength(random):
    return changed_strengths(random, lambda _, own: own / np.where(np.arange(80) == 7, 10, 1))


def wavy_speeds(random):
    k = np.linspace(2, 3.6, 40)
    speed = (k / 3.8) ** EXPONENT * np.exp(np.sin(9 * k) + random.normal(0, 0.3, k.size))
    return fatigue(SPEEDS, zip(k, speed, strict=True), KEYS)


@pytest.mark.parametrize(
    ("tests", "words"),
    [
        (uneven_lives, "as widely near"),
        (bent_lives, "do not follow"),
        (uneven_strengths, "as widely near"),
        (dipped_strengths, "do not follow"),
        (bent_strengths, "the strengths"),  # It may pass for a plateau below the inert strength.
        (mistyped_strength, "at 10 MPa/s lies too far"),
        (wavy_speeds, "do not follow"),
    ],
)
def test_planted_misfits_are_caught_and_named(tests, words):
    fits = [growth(tests(np.random.default_rng(seed))) for seed in range(20)]
    assert sum(words in " ".join(fit["warnings"]) for fit in fits) >= 18


def test_a_warning_is_in_text_json_page_and_python():
    case = uneven_lives(np.random.default_rng(1))
    text = fissura("fit", "growth", case, "--plot", "fit.html").stdout
    page = Path("fit.html").read_text()
    assert "Warning: the lives scatter" in text and "Warning: the lives scatter" in page
    assert "Residuals" in page and growth(case)["lack_of_fit_p"] < 0.01
    with pytest.warns(UserWarning, match="the lives scatter"):
        package.fit_growth(case)


def test_residuals_are_those_of_the_law():
    fit = growth(speeds(np.random.default_rng(1), 30))
    k, speed = np.array(sorted(map(tuple, np.loadtxt("tests.csv", delimiter=",", skiprows=1)))).T
    expected = np.log(speed / fit["velocity_m_s"] / (k / 3.8) ** fit["exponent"])
    assert np.allclose(fit["residuals"], expected, atol=1e-9)


def test_a_plateau_that_cannot_be_fitted_is_refused():
    case = fatigue(RATES, [(0.1, 200), (0.1, 210), (1, 225), (1, 230)], "plateau = true")
    assert "too few" in refusal("fit", "growth", case)
