"""One verdict for all the points of a campaign."""

import json

import h5py
import numpy as np
import pytest
from campaigns import campaign_words
from helpers import INDENTATION, close, fissura, result, write
from scipy import stats

POINTS = 60


def misdescribe(points, factor):
    """Makes the archive say that these points had another load than was sampled."""
    with h5py.File("c.h5", "r+") as file:
        for point in points:
            run = file[f"runs/{point}"]
            scenario = json.loads(run["scenario"][0])
            scenario["crack"][0]["scale"] *= factor
            del run["scenario"]
            run["scenario"] = np.array([json.dumps(scenario).encode()])


def test_a_correct_campaign_passes_with_evenly_spread_p_values():
    fissura(*campaign_words(POINTS, 2e4))
    found = result("validate", "c.h5")
    assert found["passed"] and found["false_alarm_rate"] == 1e-3 and found["failed_points"] == []
    assert found["point_threshold"] == close(5e-4 / POINTS)
    spread = [point["fit_p_value"] for point in found["points"]]
    assert stats.kstest(spread, "uniform").pvalue > 1e-3
    assert found["fit_p_value_counts"] == list(np.histogram(spread, 10, (0, 1))[0])

    single = result("validate", "c.h5", "--point", 7)
    tests = single["tests"]
    assert found["points"][7]["p_value"] == close(
        min(1, len(tests) * min(t["p_value"] for t in tests))
    )
    paper = [error for error in single["approximations"] if error["name"] == "paper"]
    own = found["points"][7]["approximations"][0]
    assert own["signed_gap"] == max((error["signed_gap"] for error in paper), key=abs)
    assert own["most_failure_ratio"] == max(error["failure_ratio"] or 0 for error in paper)
    gaps = [point["approximations"][0]["signed_gap"] for point in found["points"]]
    over_all = found["approximations"][0]
    assert (over_all["name"], over_all["gap_point"]) == ("paper", np.argmax(np.abs(gaps)))
    assert over_all["median_gap"] == close(np.median(np.abs(gaps)))


def test_one_wrong_point_fails_the_whole_and_is_named():
    fissura(*campaign_words(12, 2e4))
    misdescribe([5], 1.03)
    found = result("validate", "c.h5", "--store", code=1)
    assert found["failed_points"] == [5] and "namely 5" in found["verdict"]
    assert "The sampler FAILED" in fissura("show", "c.h5").stdout
    with h5py.File("c.h5") as file:
        assert (
            file["validation"].attrs["passed"] == 0 and np.argmin(file["validation/p_value"]) == 5
        )


def test_a_bias_too_small_for_any_one_point_is_seen_in_all_together():
    fissura(*campaign_words(POINTS, 2e4))
    misdescribe(range(POINTS), 1.0035)
    found = result("validate", "c.h5", code=1)
    assert found["failed_points"] == [] and "together" in found["verdict"]


def test_points_with_one_seed_are_not_pooled():
    fissura(*campaign_words(3, 2e3), "--vary", "run.seed=4")
    found = result("validate", "c.h5")
    assert found["passed"] and found["pooled_tests"] == []


def test_a_formula_of_ones_own_is_measured_at_each_point():
    fissura("campaign", INDENTATION, "--vary", "crack.scale=6,7", "-n", 2e3, "-o", "c.h5")
    rows = ["crack.scale,time [s],length [m],reach"]
    for point, (scale, factor) in enumerate([(6, 1), (7, 0.9)]):
        fissura("solve", "c.h5", "--point", point, "-o", f"{point}.h5")
        with h5py.File(f"{point}.h5") as file:
            edges, reach = file["cracks/radial/edges"][()], file["cracks/radial/reach/exact"][3]
        rows += [f"{scale},3600,{x},{factor * p}" for x, p in zip(edges, reach, strict=True)]
    mine = result("validate", "c.h5", "--formula", "mine=" + write("f.csv", "\n".join(rows)))[
        "approximations"
    ][-1]
    assert (mine["name"], mine["unsafe_points"], mine["gap_point"]) == ("mine", [1], 1)
    assert (mine["least_failure_ratio"], mine["most_failure_ratio"]) == (close(0.9), close(1))


@pytest.mark.parametrize(
    "words", [campaign_words(2, 500), ["run", INDENTATION, "-n", 500, "-o", "c.h5"]]
)
def test_a_verdict_is_kept_if_asked_for_and_only_while_it_holds(words):
    def kept():
        with h5py.File("c.h5") as file:
            return file["validation"].attrs["verdict"].decode() if "validation" in file else None

    verdict = result(*words, "--validate")["verdict"]
    assert kept() == verdict == result("validate", "c.h5")["verdict"]
    for unsampled in ([], ["--tag", "a=b"], ["--risk", 0.1]):
        fissura("resume", "c.h5", *unsampled)
        assert kept() == verdict == result("show", "c.h5")["verdict"]
    fissura("resume", "c.h5", "-n", 600)
    fissura("validate", "c.h5")
    assert kept() is None
    for _ in range(2):
        assert result("validate", "c.h5", "--store")["verdict"] == kept() != verdict
