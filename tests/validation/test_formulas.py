"""A user's formulas as functions, and all formulas against the samples and in time."""

import fissura
import numpy as np
import pytest
from alumina import LAW, crossable, flat_scenario
from helpers import INDENTATION, close, result, sets
from helpers import fissura as program

SCENARIO = {"k": (2, 1.6), "grains": 40}


def exact_law(crack, time, changes=None):
    times = [time] if 0 < time < np.inf else []
    exact = (
        fissura.solve(flat_scenario(**SCENARIO, changes=changes, times=times)).cracks["crack"].exact
    )
    return exact[0 if time == 0 else 1]


@pytest.fixture(scope="module")
def run():
    return fissura.run(flat_scenario(**SCENARIO), 10**6)


def rows(found, name, table="approximations"):
    return [row for row in found[table] if row.name == name]


def test_2_per_cent_is_detected_and_the_exact_law_is_not(run):
    formulas = {
        "right": exact_law,
        "high": lambda crack, time: 1.02 * exact_law(crack, time),
        "low": lambda crack, time: 0.98 * exact_law(crack, time),
    }
    found = fissura.validate(run, formulas=formulas)
    assert found.passed
    for table, count in [("approximations", 4), ("time_approximations", 2)]:
        for name in formulas:
            seen = [row.distinguishable for row in rows(found, name, table)]
            assert seen == [name != "right"] * count
    for name, ratio in [("right", 1), ("high", 1.02), ("low", 0.98)]:
        for row in rows(found, name):
            assert row.failure_ratio == close(ratio) and row.safe == (ratio >= 1)
            assert row.signed_gap == pytest.approx(ratio - 1, abs=1e-9) and row.against == "exact"
    assert 'The formula "right" is right wherever it could be compared' in found.verdict
    assert found.verdict.count("not a probability that falls with length") == 1  # That of "high".
    assert 'The formula "low" is off by up to -0.02' in found.verdict


def test_an_error_between_the_observed_times_shows_in_the_histograms_alone(run):
    def late(crack, time):
        return exact_law(crack, time if time in run.times else time / 2)

    found = fissura.validate(run, formulas={"late": late})
    assert not any(row.distinguishable for row in rows(found, "late"))
    assert all(
        row.signed_gap < 0 < 1e-3 - row.p_value
        for row in rows(found, "late", "time_approximations")
    )
    assert "The samples reject its" in found.verdict.split('"late"')[1]


def test_a_copy_of_a_built_in_formula_gets_all_that_it_gets(run):
    def copy(crack, time):
        material = crack.material
        ratio = material.crossable_ratio((1 + 1 / material.exponent) * time)
        return np.r_[1, np.cumprod(material.cdf(crack.k * ratio))]

    found = fissura.validate(run, formulas={"<copy>": copy})
    for table in ("approximations", "time_approximations"):
        for own, built_in in zip(
            rows(found, "<copy>", table), rows(found, "paper_grains", table), strict=True
        ):
            assert own.keys() == built_in.keys() and own.distinguishable == built_in.distinguishable
            assert own.signed_gap == pytest.approx(built_in.signed_gap, abs=1e-9)
    for chart in ("Reach by <copy>", "Formulas less", "Arrest-time", "Failure-time"):
        assert "<copy>" in [line.get_label() for line in found.plot(chart=chart).axes[0].lines]
    found.write_page("page.html")
    with open("page.html") as page:
        assert "<copy>" not in page.read()


def test_the_papers_histograms_are_those_of_its_equations():
    found = fissura.run(flat_scenario(1.75, 30), 10**6).validation
    arrests, failures = rows(found, "paper", "time_approximations")
    toughest = [*crossable(1.75, (1 + 1 / 7.2) * arrests.times_s[:-1]), 1.75 / 0.57]
    crossed = LAW.cdf(toughest)
    assert failures.cumulative == close(crossed**30)
    assert arrests.cumulative == close(LAW.sf(1.75 / 0.57) * (1 - crossed**30) / (1 - crossed))
    assert failures.distinguishable and failures.signed_gap_interval[0] > 0
    assert "paper's μ(t)" in [
        line.get_label() for line in found.plot(chart="Arrest and failure times").axes[0].lines
    ]


@pytest.mark.parametrize(
    "start", ["8 um", {"distribution": "uniform", "min": "8 um", "max": "30 um"}]
)
def test_every_formulas_arrests_and_failures_add_up_to_1(start):
    """Along a steep path, the reach of `paper` times `1 - F(K/μ)` would add up to far more."""
    run = fissura.run(fissura.Scenario(INDENTATION, {"crack.start": start}), 1000)
    for name in ("paper", "paper_grains", "bound", "saddle"):
        arrests, failures = rows(run.validation, name, "time_approximations")
        assert arrests.cumulative[-1] + failures.cumulative[-1] == close(1)
    crack = fissura.solve(INDENTATION).cracks["radial"]
    assert crack.paper[-1, :-1] @ LAW.sf(crack.k / 0.57e6) > 1.14


def test_a_formula_is_told_the_k_that_grains_feel():
    told = []
    changes = {"service": [{"factor": 1.2}], "material.correlation_length": "3 um"}
    run = fissura.run(flat_scenario(1.5, 5, changes), 100)
    found = fissura.validate(run, formulas={"none": lambda crack, time: told.append(crack)})
    crack, material = told[0], told[0].material
    assert crack.k == close([1.8e6] * 5) and crack.edges == close(np.arange(6) * 2e-6)
    assert (material.exponent, material.correlation_length) == close((7.2, 3e-6))
    assert material.cdf([[1.8e6]]).shape == (1, 1) and material.sf(5e6) == close(LAW.sf(5))
    assert not rows(found, "none") and 'The formula "none" gives no reach' in found.verdict


@pytest.mark.parametrize(
    ("formulas", "words"),
    [
        ({"mine": lambda crack, time: crack.k}, r"shape \(40,\) for 41 edges"),
        ({"mine": lambda crack, time: 0.5}, r"shape \(\) for 41 edges"),
        ({"mine": lambda crack, time: crack.edges * 1j}, "complex"),
        ({"mine": lambda crack, time: crack.edges + np.inf}, "infinite reach"),
        ({"paper": exact_law}, "in use"),
        ({"exact": exact_law}, "in use"),
        ({"": exact_law}, "no name"),
        (["sadle"], "there is no formula"),
    ],
)
def test_mistakes_are_named(run, formulas, words):
    with pytest.raises(fissura.InputError, match=words):
        fissura.validate(run, formulas=formulas)


def test_a_formulas_own_error_ends_the_call_unless_it_is_at_a_time_of_the_histograms(run):
    with pytest.raises(ZeroDivisionError):
        fissura.validate(run, formulas={"mine": lambda crack, time: crack.edges * (1 / time)})
    known = {time: exact_law(None, time) for time in run.times}
    with pytest.warns(UserWarning, match="raised KeyError"):
        found = fissura.validate(run, formulas={"mine": lambda crack, time: known[time]})
    assert len(rows(found, "mine")) == 4


@pytest.fixture(scope="module")
def among_poisson_grains():
    return fissura.run(flat_scenario(1.75, 100, {"material.grain_lengths": "poisson"}), 10**7)


def test_among_poisson_grains_the_paper_errs_unsafely_and_the_grains_are_blamed(
    among_poisson_grains,
):
    found = among_poisson_grains.validation
    at_once, in_a_second, _, endurance = rows(found, "paper")
    sampled = among_poisson_grains.summary.cracks[0].failure_probability[1]
    assert in_a_second.against == "samples" and in_a_second.safe is False
    assert (in_a_second.failure_ratio * sampled, sampled) == close((0.00220, 0.00234), rel=0.02)
    low, high = in_a_second.failure_ratio_interval
    assert low < in_a_second.failure_ratio < high < 1
    assert all(row.integral_gap == 0 for row in rows(found, "paper"))
    for row in (at_once, endurance):
        assert row.against == "exact" and row.mu_gap == 0 and row.grains_gap == row.signed_gap
    assert "0 to integrating" in found.verdict and "sometimes understates" in found.verdict
    assert len(rows(found, "paper", "time_approximations")) == 2


def test_the_true_reach_of_poisson_grains_is_not_rejected_for_its_arrest_times(
    among_poisson_grains,
):
    truth = among_poisson_grains.to_pandas("reach")
    run = fissura.run(flat_scenario(1.75, 100, {"material.grain_lengths": "poisson"}), 10**5, 2)
    found = fissura.validate(run, formulas={"truth": truth})
    (failures,) = rows(found, "truth", "time_approximations")
    assert not failures.distinguishable and "Poisson" in found.not_compared[0]


def test_rounding_is_not_unsafe_and_a_rejection_says_where_it_is(run):
    def rounded(crack, time):
        return (
            np.round(exact_law(crack, time), 2) if time == 0 else 0.99999 * exact_law(crack, time)
        )

    found = fissura.validate(run, formulas={"rounded": rounded})
    assert [row.safe for row in rows(found, "rounded")] == [False, True, True, True]
    assert "by 0 s it gives a share of 0, where" in found.verdict.split('"rounded"')[1]


def test_intervals_against_few_samples_hold_the_truth_and_leave_the_side_open(among_poisson_grains):
    truth = among_poisson_grains.cracks["crack"].reach
    scenario = flat_scenario(1.75, 100, {"material.grain_lengths": "poisson"}, times=[3600])
    formulas = {"truth": lambda crack, time: truth[2] if time == 3600 else None}
    found = [
        rows(fissura.validate(fissura.run(scenario, 3000, seed), formulas=formulas), "truth")[0]
        for seed in range(2, 62)
    ]
    assert (
        sum(row.failure_ratio_interval[0] < 1 < row.failure_ratio_interval[1] for row in found)
        >= 52
    )
    assert sum(row.signed_gap_interval[0] < 0 < row.signed_gap_interval[1] for row in found) >= 52
    assert sum(row.safe is None for row in found) >= 52
    assert not any(row.distinguishable for row in found)


def test_the_exact_law_of_correlated_grains_is_not_rejected_for_its_arrest_times():
    changes = {"material.correlation_length": "6 um"}
    run = fissura.run(flat_scenario(**SCENARIO, changes=changes), 10**6)
    found = fissura.validate(
        run, formulas={"right": lambda crack, time: exact_law(crack, time, changes)}
    )
    (failures,) = rows(found, "right", "time_approximations")
    assert not failures.distinguishable and "arrest times" in found.not_compared[0]
    assert all(row.safe is False and row.grains_gap < 0 for row in rows(found, "paper"))


def test_validate_says_how_many_it_saw_and_that_a_run_is_unfinished():
    program("run", INDENTATION, "-n", 1234, "-o", "whole.h5")
    found = result("validate", "whole.h5")
    assert (found["realisations"], found["finished"]) == (1234, True)
    assert "saw 1,234 realisations" in found["verdict"] and "UNFINISHED" not in found["verdict"]

    program(
        "run",
        INDENTATION,
        *sets("run.realisations=1e13"),
        "--max-time",
        "0.2s",
        "-o",
        "part.h5",
        code=75,
    )
    found = result("validate", "part.h5")
    assert found["realisations"] == result("show", "part.h5")["realisations"]
    assert (found["realisations_requested"], found["finished"]) == (10**13, False)
    assert found["verdict"].startswith("The run is UNFINISHED")
    assert "UNFINISHED" in program("report", "part.h5").stdout
