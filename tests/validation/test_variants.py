"""Several cracks, service steps, proof tests, Poisson grains and sweeps."""

import h5py
import numpy as np
import pytest
from helpers import (
    INDENTATION,
    JOINT,
    SCENARIOS,
    agree,
    close,
    flat,
    refusal,
    result,
    sample,
    sets,
    solved,
)
from scipy import stats

BETA = stats.beta(2.8, 9.1, scale=5.31)
COUNT = 1e6


def test_poisson_grains_meet_the_closed_form():
    reach = sample(
        INDENTATION, "-n", COUNT, *sets(flat(1.8, 20.5), "material.grain_lengths=poisson")
    )
    grains = np.append(np.arange(1, 21), 20.5)
    for row, broken in ((0, BETA.cdf(1.8)), (-1, BETA.cdf(1.8 / 0.57))):
        assert agree(reach[row, 1:], broken * np.exp(-grains * (1 - broken)), COUNT)
        assert not agree(reach[row, 1:], broken**grains, COUNT)
    verdict = result("validate", "out.h5")
    assert verdict["passed"] and "no exact solution" in verdict["unchecked"][0]


def test_equal_steps_and_a_pause_reproduce_the_constant_load():
    exact = solved(INDENTATION, *sets('run.times=["1 s","15 s"]'))["exact"]
    equal = 'service=[{repeat=40,cycle=[{duration="0.3 s",factor=1}]},{factor=1}]'
    assert agree(
        sample(INDENTATION, "-n", COUNT, *sets(equal, 'run.times=["1 s","15 s"]')), exact, COUNT
    )
    paused = 'service=[{duration="4 s",factor=1},{duration="1e9 s",factor=0},{factor=1}]'
    assert agree(
        sample(INDENTATION, "-n", COUNT, *sets(paused, 'run.times=["1 s","1000000015 s"]')),
        exact,
        COUNT,
    )
    assert result("validate", "out.h5")["passed"]


def test_rising_steps_end_at_the_product_for_the_last_factor():
    rising = 'service=[{duration="1 s",factor=0.7},{duration="1 h",factor=1},{factor=1.25}]'
    reach = sample(INDENTATION, "-n", COUNT, *sets(rising))
    assert agree(reach[-1], solved(INDENTATION, *sets("crack.scale=1.25"))["exact"][-1], COUNT)


@pytest.mark.parametrize(("before", "after"), [(1, 1.15), (1.15, 1)])
def test_three_grains_match_direct_quadrature(before, after):
    """The first two grains by the midpoint rule; the third by bisection on its toughness."""

    def leaves(arrives, toughness):
        def takes(k):
            with np.errstate(all="ignore"):
                slow = 2e-6 / 2.1e-5 * ((toughness - k) / (k - 0.57 * toughness)) ** 7.2
            return np.where(toughness <= k, 0, np.where(0.57 * toughness >= k, 1e300, slow))

        first, second = takes(1.2 * before), takes(1.2 * after)
        done = np.where(arrives < 2, np.maximum(2 - arrives, 0) / np.maximum(first, 1e-290), 0)
        return np.where(
            done >= 1, arrives + first, np.maximum(arrives, 2) + (1 - np.minimum(done, 1)) * second
        )

    top = BETA.cdf(1.38 / 0.57)
    nodes = BETA.ppf((np.arange(700) + 0.5) / 700 * top)
    second_edge = leaves(leaves(np.zeros(1), nodes)[:, None], nodes[None, :])
    low, high = np.zeros_like(second_edge), np.full_like(second_edge, 3)
    for _ in range(20):
        crosses = leaves(second_edge, (low + high) / 2) <= 10
        low, high = (
            np.where(crosses, (low + high) / 2, low),
            np.where(crosses, high, (low + high) / 2),
        )
    expected = top**2 * BETA.cdf(low).mean()

    steps = f'service=[{{duration="2 s",factor={before}}},{{factor={after}}}]'
    reach = sample(INDENTATION, "-n", "1e7", *sets(flat(1.2, 3), steps, 'run.times=["10 s"]'))
    assert reach[1, 3] == pytest.approx(expected, abs=1e-3)


def test_the_part_combines_its_cracks():
    one = flat(1.8, 10)[7:-2]
    cracks = f"crack=[{one},initiation_probability=0.2}},{one.replace('flat', 'other')},initiation_probability=0.6}}]"
    failure = solved(INDENTATION, *sets(flat(1.8, 10)))["exact"][:, -1]
    expected = 1 - (1 - 0.2 * failure) * (1 - 0.6 * failure)
    assert result("solve", INDENTATION, *sets(cracks))["assembly"]["failure_probability"] == close(
        expected
    )
    summary = result("run", INDENTATION, "-n", COUNT, *sets(cracks))
    assert agree(np.array(summary["assembly"]["failure_probability"]), expected, COUNT)
    assert summary["assembly"]["governing_crack"] == ["other"] * 6
    assert (
        summary["cracks"][0]["failure_probability"] != summary["cracks"][1]["failure_probability"]
    )


def test_a_proof_test_removes_the_parts_that_would_fail_early():
    steps = 'service=[{duration="15 s",factor=1,proof=true},{factor=1}]'
    failure = 0.5 * solved(INDENTATION, *sets(flat(1.7, 10)))["exact"][:, -1]
    survivors = np.maximum(failure - failure[2], 0) / (1 - failure[2])
    for words, tolerance in ((["solve"], 1e-7), (["run", "-n", COUNT], 1e-3)):
        proof = result(
            *words, INDENTATION, *sets(flat(1.7, 10), steps, "crack.initiation_probability=0.5")
        )["proof_tests"][0]
        assert proof["lost"] == pytest.approx(failure[2], abs=tolerance)
        assert proof["survivor_failure_probability"] == pytest.approx(survivors, abs=tolerance)


def test_a_proof_test_that_breaks_every_sample_still_leaves_doubt():
    steps = 'service=[{duration="1 s",factor=1,proof=true},{factor=1}]'
    proof = result(
        "run", INDENTATION, "-n", 100, *sets(flat(6, 3), steps, "crack.initiation_probability=0.5")
    )["proof_tests"][0]
    missed = 1 - 0.025**0.01
    assert proof["survivor_failure_probability"][-1] == 0
    assert proof["survivor_failure_interval"][-1] == close([0, missed / (1 + missed)])


def test_solve_samples_failure_where_it_has_only_bounds_and_gives_no_tip():
    changes = sets(flat(1.5, 10), "material.grain_lengths=poisson")
    crack = result("solve", INDENTATION, *changes)["cracks"][0]
    assert crack["method"] == ["closed form", *["sampled"] * 4, "closed form"]
    assert None not in crack["failure_probability"] and None in crack["median_length_m"]


def test_the_assembly_behaves_as_described():
    cracks = result("run", SCENARIOS / "service/assembly.toml", "-n", "1e5")["cracks"]
    tips = {crack["name"]: np.array(crack["median_length_m"]) - 20e-6 for crack in cracks}
    assert tips["dormant"][-1] < 10e-6
    speeds = np.diff(tips["slowing"][:5]) / np.diff([0, 1, 3600, 31557600, 30 * 31557600])
    assert (np.diff(speeds) < 0).all() and speeds[-1] > 0
    assert tips["late"][0] < tips["slowing"][0] / 4 and tips["late"][2] > tips["slowing"][2]
    assert tips["spent"][2] > 0.98 * tips["spent"][-1]


def test_a_sweep_solves_where_it_can_and_otherwise_shares_its_random_numbers():
    swept = result(
        "sweep",
        INDENTATION,
        "--vary",
        "crack.indentation.load=2 N:8 N:3:log",
        "--vary",
        "material.growth.exponent=5,9",
    )
    assert swept["method"] == "solve" and swept["points"][4]["values"] == ["4 N", "9"]
    alone = result(
        "solve", INDENTATION, *sets("crack.indentation.load=4 N", "material.growth.exponent=9")
    )
    assert swept["points"][4]["median_length_m"][0] == alone["cracks"][0]["median_length_m"]

    steps = 'service=[{duration="10 s",factor=1.1},{factor=1}]'
    words = ("--vary", "crack.scale=1:1.002:12", "-n", 2000, "--plot", "sweep.svg")
    swept = result("sweep", JOINT, *sets(flat(1.6, 10), steps), *words, "--sample")
    rises = np.diff([point["failure_probability"] for point in swept["points"]], axis=0)
    assert swept["method"] == "sample" and rises.min() >= 0 and rises.max() > 0
    exact = result("sweep", JOINT, *sets(flat(1.6, 10), steps), *words)
    assert exact["method"] == "solve"
    sampled, right = (np.array(own["points"][0]["failure_probability"]) for own in (swept, exact))
    assert agree(sampled, right, 2000)
    assert "did you mean" in refusal("sweep", JOINT, "--vary", "crack.scal=1,2")


def test_a_failure_at_a_change_of_load_comes_after_that_moment():
    sample(
        INDENTATION, "-n", 10, *sets(flat(6, 3), 'service=[{duration="1 s",factor=0},{factor=1}]')
    )
    with h5py.File("out.h5") as file:
        crack = file["cracks/flat"]
        assert list(crack["tip_counts"][:3, -1]) == [0, 0, 10]
        assert crack["failure_time_counts"][crack["time_limits"][()] <= 1].sum() == 0
