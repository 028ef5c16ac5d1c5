"""Each figure of a summary, worked out again from raw samples or from the solution."""

import h5py
import numpy as np
from helpers import INDENTATION, JOINT, close, flat, result, sets, solved
from scipy import stats


def raw_samples(archive, crack):
    with h5py.File(archive) as file:
        group = file["cracks"][crack]
        lengths, times = group["samples/arrest_length"][()], group["samples/arrest_time"][()]
        return lengths, times, lengths == group["edges"][-1]


def test_quantiles_are_those_of_the_raw_samples():
    crack = result("run", JOINT, "-n", 20001, "--keep", 20001, *sets(flat(2.1, 30)))["cracks"][0]
    lengths, times, failed = raw_samples("joint.h5", "flat")
    for key, level in (
        ("length_5_percent_m", 0.05),
        ("median_length_m", 0.5),
        ("length_95_percent_m", 0.95),
    ):
        assert crack[key][-1] == np.quantile(lengths, level, method="inverted_cdf")
    for key, own in (("arrest", times[~failed]), ("failure", times[failed])):
        expected = np.quantile(own, crack["time_quantile_levels"], method="inverted_cdf")
        assert crack[f"{key}_time_quantiles_s"] == close(list(expected), rel=0.02)


def test_the_assured_life_is_where_the_upper_limit_reaches_the_risk():
    part = result("run", JOINT, "-n", 20000, "--keep", 20000, "--risk", 0.1, *sets(flat(2.1, 30)))[
        "assembly"
    ]
    _, times, failed = raw_samples("joint.h5", "flat")
    counts = np.arange(failed.sum())
    first_too_many = np.argmax(stats.beta.ppf(0.975, counts + 1, 20000 - counts) >= 0.1)
    limit = np.sort(times[failed])[first_too_many - 1]
    assert (
        limit / 1.032 < part["assured_life_s"] <= limit and part["assured_life_s"] <= part["life_s"]
    )


def test_an_approximation_is_safe_unless_it_understates_failure():
    words = (JOINT, *sets(flat(2.1, 30), "material.growth.exponent=2"))
    result("run", *words, "-n", 1000)
    seen = set()
    for factor in ("printed", "1e-3"):
        reach = solved(*words, "--mu-factor", factor)
        verdict = result("validate", "joint.h5", "--mu-factor", factor)
        rows = [row for row in verdict["approximations"] if row["name"] == "paper"]
        ratios = reach["paper"][:, -1] / reach["exact"][:, -1]
        assert [row["failure_ratio"] for row in rows] == close(list(ratios))
        assert [row["safe"] for row in rows] == list(ratios > 1 - 1e-8)
        seen |= {row["safe"] for row in rows}
    assert seen == {True, False}


def test_a_sampled_sweep_has_the_counts_of_each_run():
    words = ("-n", 5000, "--seed", 4, *sets(flat(2.1, 30)))
    swept = result("sweep", INDENTATION, "--vary", "crack.scale=0.95,1", "--sample", *words)
    assert swept["method"] == "sample"
    for point in swept["points"]:
        alone = result(
            "run",
            INDENTATION,
            "--force",
            "--sampler",
            "grain",
            *words,
            *sets(f"crack.scale={point['values'][0]}"),
        )
        assert point["failure_probability"] == alone["assembly"]["failure_probability"]
        assert point["failure_probability"][-1] > 0
