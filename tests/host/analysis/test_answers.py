"""The figures that people take away: known cases, and random scenarios against raw samples."""

import re
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from helpers import JOINT, ROOT, SCENARIOS, close, fissura, flat, result, sets
from random_scenarios import write_scenario
from scipy import stats

CASES = ROOT / "tests/cases/answers"
HOUR = 3600
PROOF = (
    'service=[{duration="100 s",factor=1.1,proof=true},{duration="1 h",factor=0.9},{factor=1.0}]'
)


def words(*command):
    return " ".join(fissura(*command).stdout.split())


def raw(archive, crack):
    with h5py.File(archive) as file:
        group = file["cracks"][crack]
        lengths, times = group["samples/arrest_length"][()], group["samples/arrest_time"][()]
        return times, lengths == group["edges"][-1]


def limits(interval):
    return [np.inf if end is None else end for end in interval]


def test_five_values():
    found = result("solve", CASES / "five-values.toml")
    crack = found["cracks"][0]
    assert crack["failure_bounds"][1][1] < 1e-9 and crack["largest_error"][1] < 1e-6
    assert crack["median_length_m"][1] == close(3.15e-3, 1e-3)
    assert 2.5 * HOUR < found["assembly"]["life_s"] < 2.80 * HOUR
    fissura("run", CASES / "five-values.toml", "-n", 4000)
    assert result("validate", "five-values.h5")["passed"]


def test_narrow_toughness():
    part = result("solve", CASES / "narrow-toughness.toml")["assembly"]
    assert part["life_s"] == close(7.09 * HOUR, 1e-3)
    assert part["life_interval_s"] == close([part["life_s"]] * 2, 1e-3)


def test_narrow_times():
    expected = [8.505 * HOUR, 8.717 * HOUR, 8.931 * HOUR]
    crack = result("run", CASES / "narrow-times.toml", "-n", 4000)["cracks"][0]
    assert crack["failure_time_quantiles_s"][::2] == close(expected, 0.01)
    for risk, life in zip((0.05, 0.5, 0.95), expected, strict=True):
        found = result("solve", CASES / "narrow-times.toml", "--risk", risk)
        assert found["assembly"]["life_s"] == close(life, 2e-3)


def test_one_toughness_validates_but_a_slightly_wrong_speed_does_not():
    fissura("run", CASES / "one-toughness.toml", "-n", 100)
    assert result("validate", "one-toughness.h5")["passed"]
    with h5py.File("one-toughness.h5", "r+") as file:
        file["scenario"][0] = file["scenario"][0].replace(b"0.0001", b"9.9e-5")
    assert not result("validate", "one-toughness.h5", code=1)["passed"]


@pytest.mark.parametrize(("exponent", "grains"), [(30, 300), (60, 2000)])
def test_a_staircase_of_two_toughnesses_is_the_binomial_law(exponent, grains):
    Path("kc.csv").write_text("Kc [MPa√m]\n1\n1\n3\n")
    each = 2e-6 / 2.1e-5 * (0.8 / (2.2 - 0.57 * 3)) ** exponent
    slow = grains // 3
    found = result(
        "solve",
        JOINT,
        *sets(
            flat(2.2, grains),
            f'material.toughness={{distribution="samples",file="{Path.cwd()}/kc.csv"}}',
            f"material.growth.exponent={exponent}",
            f'run.times=["{(slow + 0.2) * each} s"]',
        ),
    )["cracks"][0]
    assert found["failure_probability"][1] == close(stats.binom.cdf(slow, grains, 1 / 3), 1e-5)
    assert found["largest_error"][1] < 1e-4


def test_a_life_is_not_given_from_too_few_failures():
    exact = result("solve", SCENARIOS / "paths/pore.toml")["assembly"]["life_s"]
    part = result("run", SCENARIOS / "paths/pore.toml", "-n", "1e5")["assembly"]
    assert (part["life_known"], part["life_s"]) == (False, None)
    assert part["life_interval_s"][0] <= exact <= part["life_interval_s"][1]
    assert re.search(r"risk of 1e-06: at most .* too few .* -n 1e\+08", words("show", "pore.h5"))


def test_no_failures_give_an_unlimited_life_only_if_the_samples_are_enough():
    assert "risk of 1e-06: not known" in words("run", JOINT, "-n", 1000)
    assert result("show", "joint.h5")["assembly"]["life_known"] is False
    assert "risk of 0.01: unlimited" in words("show", "joint.h5", "--risk", 0.01)
    assert result("show", "joint.h5", "--risk", 0.01)["assembly"]["life_known"]


def test_the_archive_remembers_the_risk():
    scenario = (JOINT, *sets(flat(2.1, 30)))
    life = re.search(
        r"Life at a risk of 0.3: .*?\)\.", words("run", *scenario, "-n", 5000, "--risk", 0.3)
    )[0]
    assert life in words("show", "joint.h5") and life in words("report", "joint.h5")
    page = Path("joint.html").read_text()
    assert page.index("Failure probability") < page.index(life) < page.index("passed its check")
    assert result("resume", "joint.h5", "-n", 6000)["assembly"]["risk"] == 0.3
    fissura("run", *scenario, "-n", 10, "--seed", 2, "-o", "other.h5")
    assert result("merge", "other.h5", "joint.h5", "-o", "both.h5")["assembly"]["risk"] == 0.3
    fissura("solve", *scenario, "--risk", 0.2, "-o", "solved.h5")
    assert result("show", "solved.h5")["assembly"]["risk"] == 0.2


def test_the_survivors_life_is_that_of_the_raw_samples():
    run = ("run", JOINT, "-n", 40000, "--keep", 40000, "--risk", 0.05, *sets(flat(2.1, 30), PROOF))
    proof = result(*run)["proof_tests"][0]
    times, failed = raw("joint.h5", "flat")
    lives = np.where(failed, times, np.inf)
    assert proof["lost"] == (lives <= 100).mean() > 0.05
    expected = np.quantile(lives[lives > 100], 0.05, method="inverted_cdf")
    assert proof["survivor_life_s"] == close(expected, 0.02)
    low, high = proof["survivor_life_interval_s"]
    assert low < expected < high
    assert "Life of the survivors at a risk of 0.05" in words("show", "joint.h5")


def test_quantiles_stay_inside_a_short_step():
    service = 'service=[{duration="1000 s",factor=0},{duration="1 s",factor=1.2},{factor=0}]'
    crack = result("run", JOINT, "-n", 5000, *sets(flat(2.1, 30), service))["cracks"][0]
    assert all(1000 <= time <= 1001 for time in crack["failure_time_quantiles_s"])
    assert np.all(np.array(crack["failure_time_quantile_intervals_s"]) == [1000, 1001])


def test_an_archive_without_fine_times_gives_wider_intervals():
    fine = result("run", JOINT, "-n", 20000, "--risk", 0.1, *sets(flat(2.1, 30), PROOF))
    shutil.copy("joint.h5", "coarse.h5")
    with h5py.File("coarse.h5", "r+") as file:
        del file["fine_times"]
    coarse = result("show", "coarse.h5")
    key = "failure_time_quantile_intervals_s"
    for narrow, wide in zip(fine["cracks"][0][key], coarse["cracks"][0][key], strict=True):
        assert wide[0] <= narrow[0] * 1.04 and narrow[1] <= wide[1] * 1.04
        assert wide[1] - wide[0] > narrow[1] - narrow[0] or wide == narrow == [0, 0]
    assert result("resume", "coarse.h5", "-n", 21000)["cracks"][0][key]


def test_the_error_of_the_formula_is_split_between_mu_and_the_integral():
    fissura("run", SCENARIOS / "indentation.toml", "-n", 1000)
    found = result("validate", "indentation.h5")
    rows = {(row["name"], row["time_s"]): row for row in found["approximations"]}
    at_once, later = rows["paper", 0], rows["paper", 3600]
    assert at_once["mu_gap"] == 0 and at_once["integral_gap"] == at_once["signed_gap"] > 0.05
    assert later["mu_gap"] + later["integral_gap"] == close(later["signed_gap"])
    assert later["largest_mu_gap"] == rows["paper_grains", 3600]["signed_gap"] > 0
    assert "0 is due to μ(t) and +0.089 to integrating" in found["verdict"]


def test_the_composites_headline_is_from_its_scatter():
    found = result("composite", "life", SCENARIOS / "composite/composite.toml")
    median = next(row["life_s"] for row in found["scatter"] if row["probability"] == 0.5)
    assert f"half by {median / HOUR:.4g} h" in words(
        "composite", "life", SCENARIOS / "composite/composite.toml"
    )
    assert found["broken_by_critical_life"] > 0.99
    assert found["scatter"][-1]["life_s"] < found["critical_life_s"]


@pytest.mark.parametrize("seed", range(48))
def test_every_figure_of_a_random_scenario_agrees_with_raw_samples(seed):
    count, risk = 20000, 0.05
    scenario = write_scenario(seed, 600)
    run = result("run", scenario, "-n", count, "--keep", count, "--risk", risk, "-o", "r.h5")
    exact = result("solve", scenario, "--risk", risk)
    assert result("validate", "r.h5")["passed"]
    times, failed = raw("r.h5", "c")
    lives = np.where(failed, times, np.inf)
    sampled, solved = run["cracks"][0], exact["cracks"][0]

    def plausible(found, low, high):
        """Whether so many of the samples could come from a probability between these."""
        return (
            min(stats.binom.sf(found - 1, count, high), stats.binom.cdf(found, count, low)) > 1e-6
        )

    for index, time in enumerate(limits(run["times_s"])):
        found = np.sum(failed & (times <= np.float32(time)))
        assert sampled["failure_probability"][index] == found / count
        assert plausible(found, *solved["failure_bounds"][index])

    for ending, own in (("arrest", times[~failed]), ("failure", times[failed])):
        quantiles = zip(
            sampled[f"{ending}_time_quantiles_s"],
            sampled[f"{ending}_time_quantile_intervals_s"],
            sampled["time_quantile_levels"],
            strict=len(own) > 0,
        )
        for value, interval, level in quantiles:
            expected = np.quantile(own, level, method="inverted_cdf")
            low, high = limits(interval)
            assert low * (1 - 1e-6) <= expected <= high * (1 + 1e-6)
            assert expected < 1e-36 or value == close(expected, 0.02)

    low, high = limits(run["assembly"]["life_interval_s"])
    assert low * (1 - 1e-6) <= np.quantile(lives, risk, method="inverted_cdf") <= high * (1 + 1e-6)
    low, high = limits(exact["assembly"]["life_interval_s"])
    assert exact["assembly"]["life_known"] and high <= 1.01 * low
    if 1e30 < low < np.inf:  # Beyond the kernels' range, which the run must own up to.
        assert not run["assembly"]["life_known"]
        return
    assert plausible(np.sum(lives < low * (1 - 1e-4)), 0, risk)
    assert np.isinf(high) or plausible(np.sum(lives <= high * (1 + 1e-4) + 1e-18), risk, 1)
