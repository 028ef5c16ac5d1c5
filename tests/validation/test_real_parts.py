"""Added loads, ramps, flaw sizes and a toughness scale, against what is known apart from them."""

import json

import numpy as np
import pytest
from helpers import (
    ALUMINA,
    JOINT,
    ROOT,
    agree,
    close,
    example_file,
    fissura,
    result,
    sample,
    sets,
    solved,
    write,
)
from real_parts import as_toml, k_table, random_scenario, scenario_text, simulate
from scipy import stats

REFERENCE = json.loads((ROOT / "validation/reference/loads.json").read_text())


def reference_of(name):
    return (np.array(REFERENCE[name][key]) for key in ("failure_probability", "standard_error"))


@pytest.mark.parametrize("name", ["residual", "ramp"])
def test_solve_matches_the_reference(name):
    expected, error = reference_of(name)
    found = result("solve", example_file(name))
    assert found["times_s"][1:-1] == REFERENCE[name]["times_s"]
    assert (np.abs(found["cracks"][0]["failure_probability"][1:-1] - expected) < 4 * error).all()


@pytest.mark.parametrize("name", ["residual", "ramp"])
def test_run_matches_the_reference(name):
    expected, error = reference_of(name)
    found = sample(example_file(name), "-n", 2e7)[1:-1, -1]
    assert (np.abs(found - expected) < 4 * error).all()


def agree_as_samples(one, other, counts):
    return agree(one, (one * counts[0] + other * counts[1]) / sum(counts), effective(counts))


def effective(counts):
    """The number of realisations whose error is that of one share from the mean of two."""
    return counts[0] * sum(counts) / counts[1]


@pytest.mark.parametrize("seed", range(24))
def test_random_parts_pass_validate_and_agree_with_a_plain_loop(seed):
    scenario, counts = random_scenario(seed), (400000, 30000)
    write("part.toml", scenario_text(scenario))
    plain = simulate(scenario, counts[1], seed)
    for sampler in ("grain", "leap"):
        ours = sample("part.toml", "-n", counts[0], "--sampler", sampler)
        assert agree_as_samples(plain, ours, counts[::-1]), sampler
    assert result("validate", "out.h5")["passed"]


def test_the_plain_loop_notices_three_per_cent_of_a_load():
    scenario, counts = random_scenario(0), (30000, 400000)
    write("part.toml", scenario_text(scenario))
    ours = sample("part.toml", "-n", counts[1], *sets("crack.scale=1.03"))
    assert not agree_as_samples(simulate(scenario, counts[0], 0), ours, counts)


LENGTHS = [20, 60, 140]
K = np.array([1.3, 1.9, 1.5])


def part(service, times, **crack):
    keys = {"name": "c", "table": k_table(LENGTHS, K), **crack}
    rest = {"crack": [keys], "service": service, "run": {"times": times}}
    return write("part.toml", scenario_text(rest) + ALUMINA)


def within_errors(one, other):
    allowed = one["exact_error"] + other["exact_error"] + 1e-12
    return bool((np.abs(one["exact"] - other["exact"]) <= allowed).all())


def test_loads_in_proportion_give_the_answer_for_one():
    times = ["5 s", "1 h", "1 year"]
    steps = [{"duration": "10 s"}, {"duration": "2 h"}, {}]
    factors = [(1, 0.5, -1), (0.2, 2, 0.5), (0.5, 1, 0)]
    shares = np.array([1, 0.4, -0.1])
    alone = [
        step | {"factor": float(shares @ own)} for step, own in zip(steps, factors, strict=True)
    ]
    one = solved(part(alone, times))
    together = [
        step | {"factor": own[0], "factors": {"a": own[1], "b": own[2]}}
        for step, own in zip(steps, factors, strict=True)
    ]
    loads = {
        "a": {"table": k_table(LENGTHS, K), "scale": 0.4},
        "b": {"table": k_table(LENGTHS, -0.1 * K)},
    }
    three = solved(part(together, times, loads=loads))
    assert within_errors(three, one) and three["exact_error"].max() < 1e-4
    for sampler in ("grain", "leap"):
        assert agree(sample("part.toml", "-n", 1e6, "--sampler", sampler), one["exact"], 1e6)


def test_an_even_toughness_scale_divides_k():
    scale = {"length": [0, 200], "length_unit": "um", "scale": [1.25, 1.25]}
    tougher = solved(part([{"factor": 1}], ["1 h"], toughness_scale=scale))
    milder = solved(part([{"factor": 0.8}], ["1 h"]))
    np.testing.assert_allclose(tougher["exact"], milder["exact"], rtol=1e-6)


@pytest.mark.parametrize(("first", "last"), [(0.6, 1.2), (1.2, 0.6)])
def test_a_ramp_is_the_limit_of_staircases(first, last):
    rest, times = [{"factor": 0}], ["1024 s"]
    ramp = [{"duration": "1024 s", "factor": {"from": first, "to": last}}]
    exact = solved(part(ramp + rest, times))["exact"][1]
    assert agree(sample("part.toml", "-n", 1e6)[1], exact, 1e6)

    def staircase(stairs):
        factors = first + (last - first) * (np.arange(stairs) + 0.5) / stairs
        steps = [{"duration": f"{1024 / stairs} s", "factor": factor} for factor in factors]
        return sample(part(steps + rest, times), "-n", 1e6)[1]

    assert not agree(staircase(4), exact, 1e6)
    assert agree(staircase(256), exact, 1e6)


SERVICES = {
    "constant": ([{"factor": 1}], 1e-5),
    "steps": ([{"duration": "1 h", "factor": 0.9}, {"factor": 1}], 5e-3),
}


@pytest.mark.parametrize("service", SERVICES)
def test_a_law_of_flaws_is_the_mixture_of_its_sizes_far_into_the_tail(service):
    steps, tolerance = SERVICES[service]
    table, edges = k_table([20, 80], [0.35, 0.5]), np.arange(20, 81, 2)
    law = {"distribution": "lognormal", "median": "22 um", "sigma": 0.15, "min": "20 um"}
    mixed = solved(part(steps, ["1 day"], table=table, start=law))["exact"][:, -1]
    larger = stats.lognorm(0.15, scale=22).sf(edges[:-1])
    weights = -np.diff(np.r_[1, larger, 0])
    expected = weights[-1] + sum(
        weight * solved(part(steps, ["1 day"], table=table, start=f"{edge} um"))["exact"][:, -1]
        for weight, edge in zip(weights[:-1], edges[:-1], strict=True)
    )
    assert 10 * weights[-1] < expected[1] < 1e-15
    assert mixed == close(expected, tolerance)


def test_a_count_of_flaws_is_poisson_before_and_after_a_proof_test():
    service = [{"duration": "1 min", "factor": 1, "proof": True}, {"factor": 0.95}]
    found = result("solve", part(service, ["1 min", "1 year"], flaws=3.5))
    one = np.array(found["cracks"][0]["failure_probability"])
    assert found["assembly"]["failure_probability"] == close(-np.expm1(-3.5 * one))
    survivors = found["proof_tests"][0]["survivor_failure_probability"][2]
    assert survivors == close(-np.expm1(-3.5 * (one[2] - one[1])), 0.01)


def threshold_strength(toughness, thick, thin, compression):
    """Of Rao et al. (1999), in MPa, for a crack across a thick layer and the thin ones beside it."""
    length = thick / 2 + thin
    shielding = 1 - (1 + thin / thick) * 2 / np.pi * np.arcsin(thick / 2 / length)
    return toughness / np.sqrt(np.pi * length) + compression * shielding


@pytest.mark.parametrize("flaw", ["40 um", "250 um"])
def test_a_laminate_has_the_threshold_strength_of_its_closed_form(flaw):
    strength = threshold_strength(3, 600e-6, 30e-6, 700)

    def fails_on_loading(stress):
        toughness = {"distribution": "constant", "value": "3 MPa*m^0.5"}
        changes = sets(
            f"material.toughness={as_toml(toughness)}",
            f"crack.start={flaw}",
            f"service=[{{factor={stress / 100}}}]",
        )
        sampled = sample(example_file("laminate"), "-n", 100, *changes)[0, -1]
        assert solved(example_file("laminate"), *changes)["exact"][0, -1] == sampled
        return sampled

    assert fails_on_loading(0.995 * strength) == 0
    assert fails_on_loading(1.005 * strength) == 1


@pytest.mark.parametrize("name", ["residual", "ramp", "feedthrough", "tempered-glass", "laminate"])
def test_rare_agrees_with_solve(name):
    (crack,) = result("rare", example_file(name), "-n", 2e5)["cracks"]
    sampled, exact = np.array(crack["failure_interval"]), np.array(crack["exact_bounds"])
    room = (sampled[:, 1] - sampled[:, 0]) / 2  # Four standard errors in all.
    assert (sampled[:, 0] - room <= exact[:, 1]).all() and (
        exact[:, 0] <= sampled[:, 1] + room
    ).all()
    assert max(crack["failures"]) > 100


@pytest.mark.parametrize("name", ["feedthrough", "tempered-glass", "laminate"])
def test_the_examples_pass_validate(name):
    fissura("run", example_file(name), "-n", 1e6, "-o", "out.h5")
    assert result("validate", "out.h5")["passed"]


LONG_CRACKS = {
    "three loads": [
        "crack.scale=0.8",
        f"crack.loads.a.table={as_toml(k_table([0, 500, 2100], [0.4, 0.4, 0.6]))}",
        f"crack.loads.b.table={as_toml(k_table([0, 2100], [0.1, 0.9]))}",
        'service=[{duration="20 s",factor=1.15,factors={b=0.3}},{duration="1 h",factor=0.9},{factor=0}]',
    ],
    "ramps": [
        'service=[{duration="20 s",factor={from=0,to=1.3}},{duration="1 h",factor={from=1.3,to=1}},{factor=0}]'
    ],
}


@pytest.mark.parametrize("name", LONG_CRACKS)
def test_leaps_over_a_thousand_grains_pass_validate(name):
    """Here the solver interpolates between few stations, and leaps on a ramp take mean times."""
    found = result("run", JOINT, "-n", 3e6, "--keep", 1, "-o", "out.h5", *sets(*LONG_CRACKS[name]))
    assert found["sampler"] == "leap" and result("validate", "out.h5")["passed"]
    grains, first_step = result("replay", "out.h5", 0)["cracks"][0]["grains"], 20
    assert any(grain["passed_over"] and grain["clock_s"] < first_step for grain in grains)
