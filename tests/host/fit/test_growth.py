"""Growth laws and pooled Weibull laws, from simulated tests whose truth is known."""

from pathlib import Path

import numpy as np
import pytest
from fatigue_tests import (
    EXPONENT,
    KEYS,
    MEDIAN_STRENGTH,
    MODULUS,
    PLATEAU_SPEED,
    VELOCITY,
    bent_speeds,
    fatigue,
    is_covered,
    levelled_speeds,
    levelled_strengths,
    life_at,
    lives,
    speeds,
    stress_rates,
)
from helpers import ALUMINA, SCENARIOS, close, fissura, refusal, result, write


@pytest.mark.parametrize("tests", [speeds, stress_rates, lives])
def test_many_specimens_give_the_law(tests):
    fit = result("fit", "growth", tests(np.random.default_rng(1), 4000))
    for key, truth, width in (("exponent", EXPONENT, 1.05), ("velocity_m_s", VELOCITY, 2.5)):
        low, high = fit["intervals"][key]
        assert high / low < width and abs(np.log(fit[key] / truth)) < np.log(high / low)
    if tests is stress_rates:
        slope = np.polyfit(*np.log(np.loadtxt("tests.csv", delimiter=",", skiprows=1)).T, 1)[0]
        assert fit["straight_line_exponent"] == close(1 / slope - 1)
    assert tests is not lives or fit["censored"] > 400


LAW = {"exponent": EXPONENT, "velocity_m_s": VELOCITY}
LIFE = {"life": life_at(200, MEDIAN_STRENGTH)}


def unstated_plateau(random, size):
    return levelled_strengths(random, size, keys="")


@pytest.mark.parametrize(
    ("tests", "truths"),
    [
        (speeds, LAW),
        (levelled_speeds, LAW | {"plateau_speed_m_s": PLATEAU_SPEED}),
        (stress_rates, LAW | LIFE),
        (levelled_strengths, LAW | LIFE),
        (unstated_plateau, {"exponent": EXPONENT} | LIFE),
        (lives, LAW | LIFE | {"life_modulus": MODULUS / (EXPONENT - 2)}),
    ],
)
def test_intervals_cover_and_the_test_of_fit_keeps_its_size(tests, truths):
    hits, doubts = dict.fromkeys(truths, 0), 0
    asked = ["--set", "fatigue.life_at=200 MPa"] if "life" in truths else []
    for seed in range(200):
        fit = result("fit", "growth", tests(np.random.default_rng(seed), 40), *asked)
        intervals = fit["intervals"] | {"life_modulus": fit["life_modulus_interval"]}
        if asked:
            intervals["life"] = fit["lives"][0]["interval_s"]
        for key, truth in truths.items():
            hits[key] += intervals[key][0] <= truth <= intervals[key][1]
        doubts += fit["lack_of_fit_p"] < 0.05
    assert all(is_covered(count, 0.95) for count in hits.values()), hits
    assert is_covered(doubts, 0.05)


def test_a_threshold_is_covered():
    truth = {"exponent": 7.2, "velocity_m_s": 2.1e-5, "threshold_ratio": 0.57}
    hits = dict.fromkeys(truth, 0)
    for seed in range(200):
        case = bent_speeds(np.random.default_rng(seed), 30)
        fit = result("fit", "growth", case, "--set", "fatigue.law=evans-wiederhorn")
        for key, value in truth.items():
            hits[key] += fit["intervals"][key][0] <= value <= fit["intervals"][key][1]
    assert all(is_covered(count, 0.95) for count in hits.values()), hits


def test_a_threshold_is_assumed_only_where_the_speeds_show_one():
    assert (
        result("fit", "growth", bent_speeds(np.random.default_rng(1), 200))["law"]
        == "evans-wiederhorn"
    )
    straight = Path(speeds(np.random.default_rng(1), 200))
    straight.write_text(straight.read_text().replace('law = "power"', ""))
    assert result("fit", "growth", straight)["law"] == "power"


CRACK = """[[crack]]
stress = { geometry = "edge", uniform = "95 MPa" }
start = "20 um"
end = "80 um"
[run]
times = ["1 h", "1 year"]
"""


def test_the_written_law_runs_as_it_is():
    fissura(
        "fit", "growth", SCENARIOS / "fits/stress-rate.toml", "-o", "law.toml", "--plot", "fit.svg"
    )
    grains = ALUMINA.split("[material.growth]")[0]
    write("part.toml", grains + Path("law.toml").read_text() + CRACK)
    fissura("run", "part.toml", "-n", "1e5")
    assert result("validate", "part.h5")["passed"] and "run-outs" not in Path("fit.svg").read_text()
    assert result("solve", "part.toml")["assembly"]["failure_probability"][-1] == close(1, 1e-5)


def test_data_that_give_no_velocity_say_what_is_missing():
    case = fatigue(
        "stress rate [MPa/s],strength [MPa]",
        [(0.1, 200), (0.1, 210), (1, 225), (1, 230), (10, 250), (10, 256)],
    )
    assert result("fit", "growth", case)["velocity_m_s"] is None
    assert "toughness, inert_strength, shape_factor" in refusal(
        "fit", "growth", case, "-o", "x.toml"
    )
    assert "no kind of test" in refusal("fit", "growth", fatigue("a,b", [(1, 2), (3, 4)]))


def test_a_measured_curve_serves_as_a_table():
    bent_speeds(np.random.default_rng(3), 400)
    grains = ALUMINA.split("[material.growth]")[0]
    law = f'[material.growth]\nlaw = "table"\nfile = "tests.csv"\n{KEYS}'
    measured = fissura("solve", write("table.toml", grains + law + CRACK))
    assert "warning" in measured.stderr
    by_table = result("solve", "table.toml")["assembly"]["failure_probability"][1]
    by_law = result("solve", write("law.toml", ALUMINA + CRACK))["assembly"]["failure_probability"][
        1
    ]
    assert by_table == close(by_law, rel=0.15)


BAR = 'span = "40 mm", width = "4 mm", height = "3 mm"'
SPECIMENS = [
    f'specimen = "three-point", {BAR}',
    f'specimen = "four-point", {BAR}',
    'specimen = "tension", length = "30 mm", diameter = "6 mm"',
]
VOLUMES = [240 / 11**2, 120 * 12 / 11**2, np.pi * 9 * 30]
AREAS = [40 * (4 + 3 / 11) / 11, 20 * (4 + 3 / 11) * 12 / 11, np.pi * 6 * 30]


def pooled(random, sizes, count, reference='reference_volume = "1 mm^3"'):
    series = (
        f'[[series]]\nfield = {{ {specimen} }}\ntests = {{ strength_unit = "MPa", strength = {(500 * size**-0.1 * random.weibull(10, count)).tolist()} }}\n'
        for specimen, size in zip(SPECIMENS, sizes, strict=True)
    )
    return result(
        "fit", "weibull", write("pooled.toml", f"[pooled]\n{reference}\n" + "".join(series))
    )


@pytest.mark.parametrize(
    ("sizes", "reference"),
    [(VOLUMES, 'reference_volume = "1 mm^3"'), (AREAS, 'reference_area = "1 mm^2"')],
)
def test_pooled_specimens_give_the_law(sizes, reference):
    fit = pooled(np.random.default_rng(1), sizes, 1000, reference)
    assert fit["modulus"] == close(10, rel=0.02) and fit["scale_pa"] == close(500e6, rel=0.01)


def test_pooled_bounds_cover_and_the_test_keeps_its_size():
    fits = [pooled(np.random.default_rng(seed), VOLUMES, 8) for seed in range(200)]
    assert is_covered(
        sum(fit["modulus_bounds"][0] <= 10 <= fit["modulus_bounds"][1] for fit in fits), 0.9
    )
    assert is_covered(
        sum(fit["scale_bounds_pa"][0] <= 500e6 <= fit["scale_bounds_pa"][1] for fit in fits), 0.9
    )
    assert is_covered(sum(fit["p_value"] > 0.05 for fit in fits), 0.95)


def test_series_that_do_not_scale_are_told_apart():
    assert (
        pooled(np.random.default_rng(2), [VOLUMES[0], 30 * VOLUMES[1], VOLUMES[2] / 30], 30)[
            "p_value"
        ]
        < 0.01
    )
