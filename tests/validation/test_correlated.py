"""Correlated toughness: the solver against plain calculations, and the sampler against both."""

import fissura
import h5py
import numpy as np
import pytest
from alumina import LAW, correlated_toughness, crossable, crossing_time, flat_scenario, gauss_panels
from constant_load_cases import SMOOTH_LAWS, random_case
from helpers import (
    INDENTATION,
    agree,
    close,
    counts,
    example_file,
    refusal,
    result,
    sets,
)
from helpers import fissura as program
from scipy import stats

CORRELATED = example_file("correlated")


def over(grains):
    return {"material.correlation_length": f"{2 * grains} um"}


def failure(*changes):
    return result("solve", CORRELATED, *sets(*changes))["cracks"][0]["failure_probability"]


def test_the_check_values():
    alone, two, five = (failure(f"material.correlation_length={um} um") for um in (0, 4, 10))
    assert [alone[0], two[0], five[0]] == close([8.591e-11, 5.974e-6, 1.5276e-3], rel=1e-4)
    assert [alone[3], two[3], five[3]] == close([0.50818, 0.58349, 0.69897], rel=1e-5)
    assert alone[1] == close(0.001418, rel=4e-4)
    assert two[1] == pytest.approx(0.0174, abs=1e-4) and two[2] == pytest.approx(0.1830, abs=4e-4)


def score_of(toughness):
    return stats.norm.isf(LAW.sf(toughness))


def carried(scores, weights, factors, lengths, grains):
    """By edge, the sum of masses that are multiplied by `factors` at each grain."""
    kept = np.exp(-1 / lengths)
    step = stats.norm.pdf(scores[:, None], kept * scores, np.sqrt(1 - kept**2))
    density, sums = stats.norm.pdf(scores)[:, None], []
    for _ in range(grains):
        masses = density * weights[:, None] * factors
        sums.append(masses.sum(axis=0))
        density = step @ masses.real + 1j * (step @ masses.imag)
    return np.array(sums)


@pytest.mark.filterwarnings("ignore:.*far below the median")
@pytest.mark.parametrize(
    ("k", "lengths"), [(1.75, 0.3), (1.75, 2), (0.5, 3), (1.2, 300), (0.06, 9)]
)
def test_the_error_at_time_0_holds_against_a_far_finer_grid(k, lengths):
    scores, weights = gauss_panels(np.linspace(-14, score_of(k), 121), 12)
    finer = carried(scores, weights, np.ones((1, 1)), lengths, 30)[:, 0].real
    crack = fissura.solve(flat_scenario(k, 30, over(lengths), times=[])).cracks["crack"]
    assert finer[-1] > 1e-29 and np.all(crack.exact_error[0, 1:] < 1e-7 * finer + 2e-30)
    assert np.all(np.abs(crack.exact[0, 1:] - finer) <= crack.exact_error[0, 1:])


@pytest.mark.parametrize(("k", "lengths", "time"), [(1.75, 2, 1), (1.3, 20, 3600), (0.6, 1, 1)])
def test_the_error_at_a_time_holds_against_eulers_inversion(k, lengths, time):
    """Abate and Whitt's series with binomial averaging, on a grid that follows every wave."""
    damping, terms, averaged = 23, 30, 14
    lines = time * np.r_[np.geomspace(1e-16, 0.02, 30), np.linspace(0.04, 3, 75)]
    cuts = np.r_[np.linspace(-12, score_of(k), 41), score_of(crossable(k, lines))]
    scores, weights = gauss_panels(cuts, 8)
    times = crossing_time(k, LAW.ppf(stats.norm.cdf(scores)))
    points = (damping + 2j * np.pi * np.arange(terms + averaged + 1)) / (2 * time)
    transforms = carried(scores, weights, np.exp(-np.outer(times, points)), lengths, 20)
    series = (transforms / points).real * (-1) ** np.arange(len(points))
    partial = np.cumsum(series, axis=1) - series[:, :1] / 2
    mean = partial[:, terms:] @ stats.binom.pmf(np.arange(averaged + 1), averaged, 0.5)
    finer = np.exp(damping / 2) / time * mean
    crack = fissura.solve(flat_scenario(k, 20, over(lengths), times=[time])).cracks["crack"]
    assert np.all(crack.exact_error[1, 1:] < 1e-5 * finer)
    assert np.all(np.abs(crack.exact[1, 1:] - finer) <= crack.exact_error[1, 1:])


def test_the_two_ends_of_the_range_are_independent_grains_and_one_grain():
    def exact(changes):
        return fissura.solve(flat_scenario((2.2, 1.5), 40, changes)).cracks["crack"].exact

    np.testing.assert_allclose(exact(over(0.02)), exact({}), rtol=1e-6)
    alike = fissura.solve(flat_scenario(1, 3, over(1e6), times=[])).cracks["crack"].exact[:, -1]
    assert alike == close(LAW.cdf([1, 1 / 0.57]), rel=3e-3)


def test_a_length_of_0_gives_the_counts_and_the_format_of_independent_grains():
    for name, changes in [("plain.h5", []), ("zero.h5", ["material.correlation_length=0 um"])]:
        program("run", INDENTATION, "-n", 20000, "-o", name, *sets(*changes))
    assert counts("plain.h5") == counts("zero.h5")
    program("run", CORRELATED, "-n", 100, "-o", "two.h5")
    assert [h5py.File(name).attrs["format_version"] for name in ("zero.h5", "two.h5")] == [1, 2]


def test_samples_pass_and_a_length_that_is_2_per_cent_off_is_caught():
    run = fissura.run(CORRELATED, 3e6)
    histograms = {test.histogram for test in run.validation.tests if test.kind == "chi-square"}
    assert run.validation.passed and not run.validation.unchecked and len(histograms) == 3

    def exact_for(length):
        scenario = fissura.Scenario(CORRELATED, {"material.correlation_length": length})
        return fissura.solve(scenario).cracks["flat"].exact

    assert agree(run.cracks["flat"].reach, exact_for("4 um"), 3e6)
    assert not agree(run.cracks["flat"].reach, exact_for("4.08 um"), 3e6)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(12))
def test_random_cases_pass(seed):
    growth = ["evans-wiederhorn", "power"][seed % 2]
    case = random_case(seed, [*SMOOTH_LAWS, "samples"], growth, 30, 1e-3)
    changes = over(0.3 * 1.6**seed)
    if seed % 3 == 0:
        changes["material.max_deflection"] = "40 deg"
    if seed % 4 < 2 and case.grains > 4:
        changes["crack.start"] = {"distribution": "weibull", "modulus": 1.5, "scale": "4 um"}
    assert fissura.run(fissura.Scenario(case.scenario, changes), 10**6, seed).validation.passed


def test_a_load_step_agrees_with_a_plain_loop_and_with_the_bounds():
    """The load rises by a tenth at 1 s, and the tip keeps the share of its grain that it crossed."""
    realisations, grains = 200_000, 20
    toughness = correlated_toughness(np.random.default_rng(1), realisations, grains, 3)
    clock, reach = np.zeros(realisations), [1.0]
    for own in toughness.T:
        before, after = crossing_time(1.5, own), crossing_time(1.65, own)
        with np.errstate(invalid="ignore", divide="ignore"):
            left = 1 - np.maximum(1 - clock, 0) / before
            later = np.maximum(clock, 1) + np.where(before > 0, left * after, 0)
        clock = np.where(clock + before <= 1, clock + before, later)
        reach.append(np.mean(clock <= 3600))
    steps = {"service": [{"duration": "1 s", "factor": 1}, {"factor": 1.1}], **over(3)}
    run = fissura.run(flat_scenario(1.5, grains, steps), 4e6)
    assert agree(np.array(reach), run.cracks["crack"].reach[2], realisations)
    assert (
        run.validation.passed
        and "correlated grains under a changing load" in run.validation.unchecked[-1]
    )
    solved = fissura.solve(flat_scenario(1.5, grains, steps)).summary
    low, high = solved.cracks[0].failure_bounds[2]
    sampled_low, sampled_high = run.summary.cracks[0].failure_interval[2]
    assert low < sampled_high and sampled_low < high < 1.05 * low


def test_poisson_grains_agree_with_a_plain_loop():
    realisations, random = 200_000, np.random.default_rng(2)
    ends = np.cumsum(random.exponential(size=(realisations, 45)), axis=1)
    assert ends[:, -1].min() > 10
    stops = correlated_toughness(random, realisations, 45, 3) > 1.6
    tips = np.where(np.cumsum(stops, axis=1) == 0, ends, 0).max(axis=1)
    reach = np.array([np.mean(tips >= edge) for edge in range(11)])
    run = fissura.run(flat_scenario(1.6, 10, {"material.grain_lengths": "poisson", **over(3)}), 4e6)
    assert agree(reach, run.cracks["crack"].reach[0], realisations) and run.validation.passed


@pytest.mark.parametrize(
    "service",
    [
        [{"duration": "0.4 s", "factor": {"from": 1, "to": 1.000001}}, {"factor": 1}],
        [{"duration": f"{0.1 * 1.1**row} s", "factor": 1 + 1e-7 * (row % 2)} for row in range(100)]
        + [{"factor": 1}],
    ],
    ids=["a ramp", "a long record"],
)
def test_a_history_that_is_all_but_level_gives_the_constant_law(service):
    run = fissura.run(flat_scenario((2, 1.5), 30, {"service": service, **over(4)}), 10**6)
    exact = fissura.solve(flat_scenario((2, 1.5), 30, over(4))).cracks["crack"].exact
    assert agree(run.cracks["crack"].reach, exact, 10**6)


def test_alike_slow_grains_are_solved_and_correlation_widens_their_scatter():
    power = {"material.growth": {"law": "power", "velocity": "1e-5 m/s", "exponent": 5}}
    alone, together = (
        flat_scenario(3, 12, {**power, **over(lengths)}, stats.uniform(3.1, 0.9), [4, 7])
        for lengths in (0, 4)
    )
    found = fissura.run(together, 10**6).validation
    assert found.passed and not found.unchecked
    early, late = np.diff(
        [fissura.solve(own).cracks["crack"].exact[1:3, -1] for own in (alone, together)], axis=0
    )[0]
    assert early > 0.01 and late < -0.01


def test_a_wide_solution_names_a_command_that_takes_correlated_grains():
    steps = 'service=[{duration="1 s",factor=0.8},{duration="1 min",factor=0.9},{factor=0.8}]'
    words = program("solve", CORRELATED, *sets(steps)).stdout
    assert "with a large -n" in " ".join(words.split()) and "rare" not in words


def test_replay_shows_every_toughness_and_they_have_that_correlation():
    run = fissura.run(flat_scenario(4.5, 20000, over(5)), 1)
    grains = fissura.replay(run, 0).cracks[0].grains
    scores = stats.norm.ppf(LAW.cdf([grain.toughness_pa_sqrt_m / 1e6 for grain in grains]))
    assert len(scores) == 20000
    assert np.corrcoef(scores[1:], scores[:-1])[0, 1] == pytest.approx(np.exp(-0.2), abs=0.016)


def test_too_many_grains_for_the_recursion_get_bounds_that_hold():
    scenario = flat_scenario(1.6, 300, over(1e5))
    solved = fissura.solve(scenario).summary.cracks[0]
    assert solved.method[0] == "quadrature" and solved.method[1] in ("bounds", "sampled")
    found = fissura.run(scenario, 10**5).validation
    assert found.passed and "so many correlated grains" in found.unchecked[-1]


@pytest.mark.parametrize("sampler", ["event", "leap"])
def test_the_other_samplers_give_way_and_say_so(sampler):
    done = program("run", CORRELATED, "-n", 100, "--sampler", sampler)
    assert f"the {sampler} sampler needs independent grains" in done.stderr
    assert result("show", "correlated.h5")["sampler"] == "grain"


def test_what_needs_independence_refuses():
    assert "needs independent grains" in refusal("rare", CORRELATED)
    case = [example_file("vickers"), *sets("material.correlation_length=4 um")]
    assert "remove correlation_length" in refusal("fit", "toughness", *case)
    for length, words in [("-1 um", "0 or more"), ("3 m", "1e6 grain sizes"), ("4", "unit")]:
        assert words in refusal("check", CORRELATED, *sets(f"material.correlation_length={length}"))
    program("run", CORRELATED, "-n", 100, "-o", "one.h5")
    program(
        "run", CORRELATED, "-n", 100, "-o", "other.h5", *sets("material.correlation_length=0 m")
    )
    assert "correlation_length" in refusal("merge", "one.h5", "other.h5", "-o", "both.h5")
