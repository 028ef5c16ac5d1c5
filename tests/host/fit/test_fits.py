import numpy as np
import pytest
from helpers import (
    close,
    external,
    fissura,
    refusal,
    result,
    sets,
    write,
)
from scipy import stats


@pytest.mark.parametrize(
    ("name", "words", "modulus", "scale"),
    [("JAHANMI2.DAT", ["--column", "Y"], 10.0676, 682.65), ("BFR.DAT", [], 7.7330, 2.9329)]
    + [
        (
            "euro_ct_Jc_KJc.csv",
            ["--column", "Jc_N_per_mm", "--where", "B_mm=25", "--where", f"T_C={celsius}"],
            None,
            scale,
        )
        for celsius, scale in ((-154, 7.5546), (-91, 57.631), (-60, 112.78))
    ],
)
def test_public_strengths(name, words, modulus, scale):
    fit = result("fit", "weibull", external(name), *words)
    assert fit["scale"] == close(scale, rel=5e-5)
    assert modulus is None or fit["modulus"] == close(modulus, rel=2e-5)


def test_censoring_matches_scipy():
    values = np.minimum(4e8 * np.random.default_rng(2).weibull(50, 80), 4.02e8)
    write(
        "data.csv",
        "strength,censored\n" + "".join(f"{value},{int(value == 4.02e8)}\n" for value in values),
    )
    modulus, _, scale = stats.weibull_min.fit(
        stats.CensoredData.right_censored(values / 4e8, values == 4.02e8), 40, floc=0
    )
    fit = result("fit", "weibull", "data.csv")
    assert (fit["modulus"], fit["scale"]) == close((modulus, scale * 4e8), rel=1e-4)
    assert fit["censored"] > 10


def test_bounds_and_bias_match_a_simulation():
    logs = np.log(np.random.default_rng(3).exponential(size=(40000, 10)))
    moduli = np.ones((40000, 1))
    for _ in range(60):
        weights = np.exp(moduli * logs)
        spread = (weights * logs).sum(1, keepdims=True) / weights.sum(1, keepdims=True) - logs.mean(
            1, keepdims=True
        )
        moduli = (moduli + 1 / spread) / 2
    fit = result(
        "fit",
        "weibull",
        write(
            "data.txt", "Y\n" + "".join(f"{1 + n / 10:.2f}\n".replace(".", ",") for n in range(10))
        ),
    )
    assert fit["modulus"] / fit["unbiased_modulus"] == close(moduli.mean(), rel=0.01)
    assert fit["modulus"] / np.array(fit["modulus_bounds"]) == close(
        np.quantile(moduli, [0.95, 0.05]), rel=0.015
    )


def test_the_censored_column_and_the_confidence_can_be_chosen():
    values, stopped = np.array([310, 355, 372, 401, 420, 420]), np.array([0, 0, 0, 0, 1, 1])
    write(
        "a.csv",
        "strength,early\n" + "".join(f"{v},{s}\n" for v, s in zip(values, stopped, strict=True)),
    )
    modulus, _, scale = stats.weibull_min.fit(
        stats.CensoredData.right_censored(values, stopped), 8, floc=0, scale=400
    )
    usual = result("fit", "weibull", "a.csv", "--censored", "early")
    assert (usual["modulus"], usual["scale"], usual["censored"]) == close(
        (modulus, scale, 2), rel=1e-4
    )
    wide = result("fit", "weibull", "a.csv", "--censored", "early", "--confidence", 0.99)
    for key in ("modulus_bounds", "scale_bounds"):
        assert wide[key][0] < usual[key][0] < usual[key][1] < wide[key][1]


def test_unusable_strengths_are_refused():
    assert "at least 3" in refusal("fit", "weibull", write("a.txt", "5\n5\n5\n"))
    assert "a.txt:2:" in refusal("fit", "weibull", write("a.txt", "5\n-1\n6\n"))
    assert "--column" in refusal("fit", "weibull", write("a.txt", "a,b\n1,2\n3,4\n5,6\n"))


@pytest.mark.parametrize("cell", ["NaN", "", "#DIV/0!", "about 412", "４１２"])
@pytest.mark.parametrize("row", ["{},a\n", "a,{}\n"])
def test_a_spoilt_first_row_is_not_taken_for_the_header(cell, row):
    text = "".join(row.format(value) for value in ("strength", cell, 400, 420, 450))
    assert "a.csv:2:" in refusal("fit", "weibull", write("a.csv", text))


def calibration(series, law="", rate=None, generator=None):
    """Small-scale yielding, in which the risk is a constant times K^4. Tests are random, or sit at median ranks."""
    text = f'[beremin]\nreference_volume = "1 mm^3"\n{law}\n[calibration]\nsubsets = 2e4\n'
    for index, (peak, strain, celsius, scale) in enumerate(series):
        rows = "".join(
            f"{step},{k**4 * 1e-5},{peak},{strain}\n" for step, k in enumerate([1, 30, 3000])
        )
        write(f"field{index}.csv", "step,volume [mm^3],s1 [MPa],p\n" + rows)
        stress = peak * (1 - np.exp(-rate * strain) if rate else 1)
        levels = generator.random(200) if generator else (np.arange(200) + 0.7) / 200.4
        toughness = (-np.log1p(-levels) / (1e-5 * (stress / scale) ** 15)) ** 0.25
        write(f"tests{index}.csv", "KJc [MPa√m]\n" + "\n".join(map(str, toughness)))
        text += (
            f'[[series]]\ntemperature = "{celsius} °C"\nfield = {{ file = "field{index}.csv" }}\n'
        )
        text += f'loads = ["1 MPa√m", "30 MPa√m", "3000 MPa√m"]\ntests = "tests{index}.csv"\n'
    return write("case.toml", text)


def test_calibration_recovers_known_parameters_from_two_constraint_levels():
    fit = result(
        "fit",
        "beremin",
        calibration([(2100, 0.1, -100, 2900), (1800, 0.1, -100, 2900), (2100, 0.1, -50, 3400)]),
    )
    assert fit["modulus"] == close(15, rel=0.03) and fit["scale_pa"] == close(
        [2.9e9, 3.4e9], rel=0.02
    )
    assert min(series["subset_p_value"] for series in fit["series"]) > 0.5
    assert fit["lack_of_fit_p"] > 0.5 and fit["warnings"] == []


def test_ranking_each_series_recovers_the_modulus_better_than_pooling_them():
    errors = {"series": [], "temperature": []}
    for seed in range(1, 13):
        case = calibration(
            [(2100, 0.1, -100, 2900), (1800, 0.1, -100, 2900)],
            generator=np.random.default_rng(seed),
        )
        for ranking, found in errors.items():
            changes = sets(f"calibration.ranking={ranking}", "calibration.subsets=100")
            found.append(result("fit", "beremin", case, *changes)["modulus"] - 15)
    # Two means of 200 exponentials fix m ln(2100/1800) to 0.1 at best, and so m to 0.65.
    assert np.abs(errors["series"]).max() < 4 * 0.65
    assert np.linalg.norm(errors["temperature"]) > 2 * np.linalg.norm(errors["series"])


def test_the_search_for_the_modulus_keeps_to_its_range():
    case = calibration([(2100, 0.1, -100, 2900), (1800, 0.1, -100, 2900)])
    for key, limit in (("lowest_modulus", 20), ("highest_modulus", 10)):
        fit = result("fit", "beremin", case, *sets(f"calibration.{key}={limit}"))
        assert fit["modulus"] == close(limit, rel=1e-3) and "only a bound" in fit["warnings"][0]


def test_calibration_recovers_the_nucleation_rate():
    case = calibration(
        [(2100, 0.005, -100, 2900), (1800, 0.05, -100, 2900)],
        'modulus = 15\nstrain_correction = "stress"',
        200,
    )
    assert result("fit", "beremin", case)["nucleation_rate"] == close(200, rel=0.03)


def test_the_subset_test_sees_a_wrong_modulus():
    fit = result(
        "fit",
        "beremin",
        calibration([(2100, 0.1, -100, 2900), (1800, 0.1, -100, 2900)], "modulus = 6"),
    )
    assert max(series["subset_p_value"] for series in fit["series"]) < 0.001
    assert fit["lack_of_fit_p"] < 0.001 and "does not fit" in fit["warnings"][0]


def test_one_constraint_level_gives_no_modulus():
    case = calibration([(2100, 0.1, -100, 2900)])
    fit = result("fit", "beremin", case)
    assert fit["modulus"] is None and fit["scale_pa"] == []
    assert "cannot be identified" in fissura("fit", "beremin", case).stdout
    assert result("fit", "beremin", case, *sets("beremin.modulus=15"))["scale_pa"] == close(
        [2.9e9], rel=1e-4
    )
