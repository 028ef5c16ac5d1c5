"""Survivors of a proof test whose grains have a few listed values. All are illustrative."""

import numpy as np
import pytest
from helpers import result, sets, write

TOUGHNESS = np.array([1.696, 1.763, 1.935, 1.643, 1.907, 1.868])
FIRST_K, LAST_K, GRAINS = 0.97734375, 1.075078125, 8
TEST_SECONDS, TEST_FACTOR, SERVICE_FACTOR = 60, 1.3, 0.93
SCENARIO = f"""[material]
grain_size = "10 um"
toughness = {{distribution = "samples", file = "k.csv"}}
growth = {{velocity = "3.5e-7 m/s", exponent = 5.6, threshold_ratio = 0.42}}
[[crack]]
table = {{length = [100, 180], length_unit = "um", k = [{FIRST_K}, {LAST_K}], k_unit = "MPa√m"}}
[[service]]
duration = "{TEST_SECONDS} s"
factor = {TEST_FACTOR}
proof = true
[[service]]
factor = {SERVICE_FACTOR}
"""


@pytest.fixture
def scenario():
    write("k.csv", "toughness [MPa*m^0.5]\n" + "".join(f"{value}\n" for value in TOUGHNESS))
    return write("s.toml", SCENARIO)


def failure_times():
    """Of each of the 6^8 sequences of grains, which are equally likely."""

    def seconds(k):
        return 10e-6 / 3.5e-7 * ((TOUGHNESS - k) / (k - 0.42 * TOUGHNESS)) ** 5.6

    times = np.zeros(1)
    for k in np.linspace(FIRST_K, LAST_K, GRAINS + 1)[:-1]:
        in_test, in_service = seconds(TEST_FACTOR * k), seconds(SERVICE_FACTOR * k)
        entry = times[:, None]
        crossed = np.maximum(TEST_SECONDS - entry, 0) / in_test
        later = np.maximum(entry, TEST_SECONDS) + (1 - crossed) * in_service
        times = np.where(crossed >= 1, entry + in_test, later).ravel()
    return times


def test_the_bounds_hold_the_sum_over_every_sequence(scenario):
    times = failure_times()
    survivors = np.sort(times[times > TEST_SECONDS])
    words = ("--risk", 1e-3, *sets('run.times=["400 s","1 day"]'))
    proof = result("solve", scenario, *words)["proof_tests"][0]
    for time, (low, high) in zip((400, 86400), proof["survivor_failure_bounds"][1:3], strict=True):
        assert low <= np.mean(survivors <= time) <= high < 1.5 * low
    low, high = proof["survivor_life_interval_s"]
    assert low <= survivors[int(1e-3 * len(survivors))] <= high < 1.2 * low


def test_poisson_survivors_are_known_closely_when_most_parts_are_lost(scenario):
    changes = sets("material.grain_lengths=poisson", "crack.scale=1.075", 'run.times=["1 day"]')
    words = (scenario, "--risk", 0.05, *changes)
    solved = result("solve", *words)["proof_tests"][0]
    counted = result("run", *words, "-n", "3e6", "--seed", 7)["proof_tests"][0]
    assert 0.5 < counted["lost"] < 0.9
    low, high = solved["survivor_failure_bounds"][1]
    least, most = counted["survivor_failure_interval"][1]
    assert low <= most and least <= high < 1.045 * low
    # Every grain grows in service, so all survivors fail in the end.
    assert solved["survivor_failure_bounds"][2][1] == 1
    values = solved["survivor_failure_probability"]
    assert values == sorted(values)


def test_a_life_that_sits_on_a_jump_is_within_its_limits():
    """The right value is from a simulator written apart, in double precision."""
    steps = [0, 0.24763021108875394, 0.3125231713208255, 0.43555015669100694]
    steps += [0.4421455372350229, 0.7862207900449996, 0.8969515835190646, 1]
    rows = zip(np.repeat([2.822, 2.936, 3.291, 3.643], 2), steps, strict=True)
    write("k.csv", "toughness [MPa*m^0.5],probability\n" + "".join(f"{k},{p}\n" for k, p in rows))
    changes = sets(
        "material.toughness.distribution=cdf",
        'material.growth={velocity="4.2129525157765615 um/s",exponent=4,threshold_ratio=0.7}',
        "crack.table.length=[100,115,130]",
        "crack.table.k=[2.80578,2.64188,2.75686]",
        'service=[{duration="1 s",factor=1.078,proof=true},{factor=1}]',
    )
    found = result("solve", write("s.toml", SCENARIO), "--risk", 0.01, *changes)
    low, high = found["proof_tests"][0]["survivor_life_interval_s"]
    assert low <= 2.3158707 <= high < 1.04 * low
