"""Uncertain inputs and sweeps, against quadrature and SALib."""

import csv
import io
from pathlib import Path

import numpy as np
from helpers import ALUMINA, SCENARIOS, close, fissura, refusal, result, sets, write
from SALib.analyze import sobol as analyse
from SALib.sample import sobol as design
from scipy import interpolate, stats

PART = (
    ALUMINA
    + """[[crack]]
name = "wall"
stress = { geometry = "edge", uniform = "130 MPa" }
start = "20 um"
end = "50 um"
[run]
times = ["1 h"]
"""
)
SCALE = '"crack.wall.scale" = { distribution = "uniform", min = 0.9, max = 1.1 }\n'
EXPONENT = '"material.growth.exponent" = { distribution = "normal", mean = 7.2, deviation = 1.2, min = 4, max = 10.4 }\n'
EXPONENTS = stats.truncnorm(-3.2 / 1.2, 3.2 / 1.2, 7.2, 1.2)


def uncertain(inputs):
    return write("part.toml", f"{PART}[uncertainty]\n{inputs}")


def model():
    """The failure probability by one hour, as a spline through a sweep."""
    varied = ["--vary", "crack.wall.scale=0.9:1.1:9", "--vary", "material.growth.exponent=4:10.4:9"]
    points = result("sweep", write("plain.toml", PART), *varied)["points"]
    grid = np.log([point["failure_probability"][1] for point in points]).reshape(9, 9).T
    spline = interpolate.RectBivariateSpline(
        np.linspace(0.9, 1.1, 9), np.linspace(4, 10.4, 9), grid
    )
    return lambda scale, exponent: np.exp(spline.ev(scale, exponent))


def test_the_mean_the_indices_and_the_elasticities():
    found, failure = result("uncertainty", uncertain(SCALE + EXPONENT), "-n", "1024"), model()
    nodes, weights = np.polynomial.legendre.leggauss(40)
    scales, exponents = np.meshgrid(1 + 0.1 * nodes, 7.2 + 3.2 * nodes)
    mean = np.sum(
        np.outer(weights, weights) * 1.6 * EXPONENTS.pdf(exponents) * failure(scales, exponents)
    )
    assert found["mean_failure_probability"][1] == close(mean, rel=0.01)
    low, high = found["mean_failure_interval"][1]
    assert low * 0.9999 <= mean <= high * 1.0001

    problem = {"num_vars": 2, "names": ["scale", "exponent"], "bounds": [[0.9, 1.1], [0, 1]]}
    draws = design.sample(problem, 2**14, calc_second_order=False, seed=1)
    values = failure(draws[:, 0], EXPONENTS.ppf(draws[:, 1]))
    indices = analyse.analyze(problem, values, calc_second_order=False, num_resamples=2, seed=1)
    assert [own["key"] for own in found["inputs"]] == [
        "crack.wall.scale",
        "material.growth.exponent",
    ]
    for key, name in (("first_order", "S1"), ("total", "ST")):
        np.testing.assert_allclose([own[key] for own in found["inputs"]], indices[name], atol=0.02)
    slope = np.log(failure(1.001, 7.2) / failure(0.999, 7.2)) / 0.002
    assert found["inputs"][0]["elasticity"] == close(slope, rel=0.01)
    np.testing.assert_allclose(
        np.array(found["failure_quantiles"])[:, 1],
        np.quantile(values, found["quantile_levels"]),
        rtol=0.05,
    )


def test_the_range_of_life_is_that_of_the_input():
    found = result("uncertainty", uncertain(SCALE), "--risk", "0.1")
    for level, life in zip(found["quantile_levels"], found["life_quantiles_s"], strict=True):
        own = result(
            "solve", "part.toml", *sets(f"crack.wall.scale={1.1 - 0.2 * level}"), "--risk", "0.1"
        )
        assert life == close(own["assembly"]["life_s"], rel=0.1)


def test_joint_draws_are_one_group():
    fissura("fit", "material", SCENARIOS / "fits/grain-law.toml", "--draws", "growth.csv")
    found = result(
        "uncertainty", uncertain(SCALE + 'draws = "growth.csv"'), "-n", "64", "--plot", "u.html"
    )
    assert [own["key"] for own in found["inputs"]] == ["crack.wall.scale", "growth.csv"]
    assert (
        "crack.wall.scale" in found["advice"] and Path("u.html").read_text().count("<figure") == 2
    )
    assert "drawn twice" in refusal("uncertainty", uncertain(EXPONENT + 'draws = "growth.csv"'))


def test_a_draw_that_is_no_material_is_refused():
    wide = '"material.growth.threshold_ratio" = { distribution = "normal", mean = 0.57, deviation = 0.4 }'
    assert "threshold_ratio" in refusal("uncertainty", uncertain(wide))
    assert "[uncertainty]" in refusal("uncertainty", write("plain.toml", PART))


def test_solve_says_what_its_bounds_leave_out():
    assert "fissura uncertainty" in " ".join(fissura("solve", uncertain(SCALE)).stdout.split())


def test_a_sweep_gives_lives_and_survivors_as_csv():
    proof = SCENARIOS / "service/proof.toml"
    text = fissura("sweep", proof, "--vary", "crack.scale=1,1.2", "--risk", "1e-8", "--csv").stdout
    row = [row for row in csv.DictReader(io.StringIO(text)) if row["crack.scale"] == "1.2"][-2]
    own = result("solve", proof, *sets("crack.scale=1.2"), "--risk", "1e-8")["proof_tests"][0]
    assert [float(row[f"survivor_life_{end}_s"]) for end in ("low", "high")] == close(
        own["survivor_life_interval_s"]
    )
    assert [float(row[f"survivor_failure_{end}"]) for end in ("low", "high")] == close(
        own["survivor_failure_bounds"][-2]
    )
