"""Annex C: the stable law of the scaled sum, and the slowest grain's share."""

import json

import fissura
import numpy as np
import pytest
from alumina import (
    GRAIN,
    LAW,
    THRESHOLD,
    VELOCITY,
    correlated_toughness,
    crossing_time,
    flat_scenario,
)
from helpers import JOINT, close, counts, example_file, refusal, result, sets
from helpers import fissura as program
from scipy import constants, special, stats

LEVY = example_file("levy-limit")
K = 1.14
UNIFORM = stats.uniform(0, K / THRESHOLD)


def uniform_grains(grains, changes=None):
    return flat_scenario(K, grains, changes, UNIFORM)


@pytest.mark.parametrize(("grains", "gap"), [(10, 0.084), (100, 0.0088), (1000, 0.00088)])
def test_the_gap_to_the_stable_law_at_a_threshold_ratio_of_one_half(grains, gap):
    scenario = flat_scenario(1, grains, {"material.growth.threshold_ratio": 0.5}, UNIFORM)
    (limit,) = fissura.run(scenario, 10**5).validation.levy_limits
    assert limit.exact_gap == close(gap, rel=0.015) and limit.index == close(1 / 7.2)
    low, high = limit.sampled_gap_interval
    assert low <= limit.exact_gap <= high


def test_the_gap_grows_with_the_threshold_ratio_as_the_next_term_of_the_transform_does():
    def next_term(threshold):
        return special.gamma(1 - 2 / 7.2) / special.gamma(1 - 1 / 7.2) ** 2 / (1 - threshold) - 0.5

    (limit,) = fissura.run(uniform_grains(1000), 100).validation.levy_limits
    assert limit.exact_gap == close(0.00088 * next_term(THRESHOLD) / next_term(0.5), rel=0.015)


def test_the_scale_follows_a_path_a_load_and_a_temperature():
    changes = {
        "material.growth.activation_energy": "80 kJ/mol",
        "material.growth.temperature": "293 K",
        "service": [{"factor": 2, "temperature": "400 K"}],
    }
    run = fissura.run(flat_scenario((1.2, 0.9), 50, changes), 100)
    limit = 2 * run.cracks["crack"].k / 1e6 / THRESHOLD
    speed = VELOCITY * np.exp(80e3 / constants.R * (1 / 293 - 1 / 400))
    weight = np.sum(LAW.pdf(limit) * limit / LAW.cdf(limit)) * (1 - THRESHOLD) / THRESHOLD
    scale = (special.gamma(1 - 1 / 7.2) * weight) ** 7.2 * GRAIN / speed
    assert 10 ** run.validation.levy_limits[0].log10_scale_s == close(scale, rel=1e-3)


def test_only_the_mean_of_the_ratio_tends_to_the_limit():
    crack = fissura.run(uniform_grains(1000), 200_000, slowest=True).summary.cracks[0]
    assert crack.sum_over_slowest_limit == close(1 / (1 - 1 / 7.2))
    assert crack.mean_sum_over_slowest == pytest.approx(1.161, abs=0.003)
    assert crack.median_sum_over_slowest == pytest.approx(1.008, abs=0.001)


def plain_ratios(times):
    """Of the rows that fail at a time above 0."""
    sums = times.sum(axis=1)
    chosen = np.isfinite(sums) & (sums > 0)
    return sums[chosen] / times[chosen].max(axis=1)


def assert_same_mean(run, ratios):
    crack = run.summary.cracks[0]
    own_error = np.diff(crack.mean_sum_over_slowest_interval)[0] / (2 * 1.96)
    assert own_error == close(ratios.std() / np.sqrt(crack.sum_over_slowest_count), rel=0.12)
    error = np.hypot(own_error, stats.sem(ratios))
    assert abs(crack.mean_sum_over_slowest - ratios.mean()) < 4 * error < 0.02 * ratios.mean()


@pytest.mark.parametrize("exponent", [0.8, 2, 30])
@pytest.mark.parametrize(
    ("sampler", "service"),
    [
        ("event", [{"factor": 1}]),
        ("grain", [{"factor": 1}]),
        ("grain", [{"duration": "3 s", "factor": 1, "proof": True}, {"factor": 1}]),
    ],
)
def test_the_mean_is_that_of_a_plain_loop(exponent, sampler, service):
    """At an exponent of 30, most of the slowest grains take longer than the kernels' clock holds."""
    toughness = UNIFORM.rvs((100_000, 60), random_state=1)
    changes = {"material.growth.exponent": exponent, "service": service}
    run = fissura.run(uniform_grains(60, changes), 10**5, sampler=sampler, slowest=True)
    assert_same_mean(run, plain_ratios(crossing_time(K, toughness, exponent=exponent)))


def test_so_it_is_where_all_times_are_too_short_for_the_clock():
    toughness = stats.uniform(1, 0.15)
    times = crossing_time(K, toughness.rvs((100_000, 60), random_state=1), exponent=30)
    assert times.max() < 1e-40
    scenario = flat_scenario(K, 60, {"material.growth.exponent": 30}, toughness)
    assert_same_mean(fissura.run(scenario, 10**5, slowest=True), plain_ratios(times))


def test_so_it_is_among_correlated_grains_of_which_some_arrest():
    toughness = correlated_toughness(np.random.default_rng(3), 200_000, 40, 4)
    run = fissura.run(flat_scenario(1.6, 40, {"material.correlation_length": "8 um"}), slowest=True)
    assert_same_mean(run, plain_ratios(crossing_time(1.6, toughness)))


def test_alike_grains_give_their_number():
    alike = {"distribution": "constant", "value": "2 MPa*m^0.5"}
    run = fissura.run(flat_scenario(1.5, 70000.5, toughness=alike), 50, slowest=True)
    assert run.summary.cracks[0].mean_sum_over_slowest == close(70000.5, rel=1e-6)


@pytest.mark.parametrize("changes", [[], ["material.grain_lengths=poisson"]])
def test_it_changes_no_other_count_and_survives_resuming_and_merging(changes):
    words = ["run", LEVY, "--sampler", "grain", *sets(*changes)]
    assert "mean_sum_over_slowest" not in result(*words, "-n", 6000, "-o", "plain.h5")["cracks"][0]
    whole = result(*words, "-n", 6000, "--slowest", "-o", "whole.h5")["cracks"][0]
    tallied = counts("whole.h5")
    assert tallied.pop("cracks/flat/sum_over_slowest_counts") and tallied == counts("plain.h5")

    program(*words, "-n", 1000, "--slowest", "-o", "first.h5")
    program("resume", "first.h5", "-n", 2500)
    program(*words, "-n", 3500, "--first", 2500, "--slowest", "-o", "rest.h5")
    merged = result("merge", "first.h5", "rest.h5", "-o", "merged.h5")["cracks"][0]
    assert counts("merged.h5") == counts("whole.h5")
    assert merged["mean_sum_over_slowest"] == whole["mean_sum_over_slowest"]
    assert "was run with --slowest" in refusal("merge", "plain.h5", "rest.h5", "-o", "mixed.h5")
    rows = program("show", "whole.h5", "--csv", "slowest").stdout.splitlines()[1:]
    assert sum(int(row.split(",")[-1]) for row in rows) == whole["sum_over_slowest_count"]
    assert "run with --slowest" in refusal("show", "plain.h5", "--csv", "slowest")


def test_leap_gives_way_and_no_failure_gives_no_figure():
    done = program("run", JOINT, "-n", 1000, "--slowest", "--sampler", "leap", "--json")
    found = json.loads(done.stdout)
    assert "may miss the slowest" in done.stderr and found["sampler"] == "event"
    assert found["cracks"][0]["mean_sum_over_slowest"] is None


def test_the_report_draws_both_limits_and_says_how_far_they_are():
    found = fissura.run(LEVY, 10**5, slowest=True).validation
    for chart, curves in [
        ("stable law", ["stable law", "exact", "samples"]),
        ("slowest grain", ["samples", "their mean", "1/(1 - 1/n)"]),
    ]:
        assert [line.get_label() for line in found.plot(chart=chart).axes[0].lines] == curves
    words = " ".join(str(found).split())
    assert "0.011 by the exact solution" in words and "1/(1 - 1/n) = 1.161" in words


@pytest.mark.parametrize(
    ("changes", "toughness", "words"),
    [
        ({"material.growth.law": "power"}, UNIFORM, "Evans-Wiederhorn"),
        ({"material.growth.exponent": 0.9}, UNIFORM, "above 1"),
        ({"service": [{"duration": "1 s", "factor": 1.1}, {"factor": 1}]}, UNIFORM, "constant"),
        ({}, stats.uniform(0, 1.9), "no density"),
        ({"crack.scale": 0.3}, LAW, "too few"),
    ],
)
def test_where_the_limit_does_not_apply_it_says_why(changes, toughness, words):
    (limit,) = fissura.run(flat_scenario(K, 50, changes, toughness), 1000).validation.levy_limits
    assert words in limit.obstacle and limit.exact_gap is None and limit.sampled_gap is None
