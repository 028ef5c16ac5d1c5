"""The solution under changing loads, against references, the constant load and the samplers."""

import json
from pathlib import Path

import h5py
import numpy as np
import pytest
from helpers import (
    ALUMINA,
    JOINT,
    ROOT,
    SCENARIOS,
    close,
    counts,
    fissura,
    flat,
    refusal,
    result,
    sets,
    solved,
    write,
)
from random_scenarios import write_scenario

REFERENCE = json.loads((ROOT / "validation/reference/history.json").read_text())
PROOF, RISING, SEASONS, DAILY = (
    SCENARIOS / f"service/{name}.toml" for name in ("proof", "rising", "seasons", "daily")
)
ARRHENIUS = sets(
    'material.growth.activation_energy="80 kJ/mol"', "material.growth.temperature=20 °C"
)


def steps(*pairs, last):
    listed = "".join(f'{{duration="{seconds} s",factor={factor}}},' for seconds, factor in pairs)
    return f"service=[{listed}{{factor={last}}}]"


def matches_reference(values, bounds, expected):
    """The reference is itself good to 0.3 %."""
    assert values == close(expected, 0.01)
    for (low, high), right in zip(bounds, expected, strict=True):
        assert low <= right * 1.003 and right * 0.997 <= high


@pytest.mark.parametrize("name", ["rising", "seasons"])
def test_failure_matches_the_reference(name):
    crack = result("solve", SCENARIOS / f"service/{name}.toml")["cracks"][0]
    expected = REFERENCE[name]["failure_probability"]
    matches_reference(crack["failure_probability"][1:4], crack["failure_bounds"][1:4], expected)


def test_the_survivors_of_a_proof_test_match_the_reference():
    proof = result("solve", PROOF)["proof_tests"][0]
    assert proof["lost"] == close(REFERENCE["proof"]["lost"], 1e-3)
    matches_reference(
        proof["survivor_failure_probability"][1:4],
        proof["survivor_failure_bounds"][1:4],
        REFERENCE["proof"]["survivor_failure_probability"],
    )


def test_the_survivors_life_is_when_their_risk_is_reached():
    low, high = result("solve", PROOF, "--risk", "1e-7")["proof_tests"][0][
        "survivor_life_interval_s"
    ]
    proof = result("solve", PROOF, *sets(f'run.times=["{low} s","{high} s"]'))["proof_tests"][0]
    before, after = proof["survivor_failure_probability"][1:3]
    assert 0.95e-7 < before <= 1e-7 <= after < 1.05e-7


@pytest.mark.parametrize("factor", [1, 1 + 1e-9], ids=["equal", "all but equal"])
def test_equal_factors_are_a_constant_load(factor):
    constant = solved(JOINT)["exact"]
    history = solved(JOINT, *sets(steps((0.5, factor), (100, 1), (1e4, factor), last=1)))
    assert (b"chain" in history["exact_method"]) == (factor != 1)
    seen = constant >= 1e-15
    assert history["exact"][seen] == close(constant[seen], 1e-3)


def test_thirty_years_of_days_are_solved_and_sampled_alike():
    crack = result("solve", DAILY)["cracks"][0]
    low, high = np.transpose(crack["failure_bounds"])
    assert np.all((high - low) / 2 < 1e-3 * np.array(crack["failure_probability"]))
    fissura("run", DAILY, "-n", "1e6")
    checked = result("validate", "daily.h5")
    assert checked["passed"] and [note[:12] for note in checked["unchecked"]] == ["arrest times"]


def random_history(seed):
    random = np.random.default_rng(seed)

    def step():
        factor = 0 if random.random() < 0.2 else random.uniform(0.9, 1.3)
        return f'{{duration="{10 ** random.uniform(-1, 5):.4g} s",factor={factor:.4g}}}'

    entries = [step() for _ in range(random.integers(1, 5))]
    if seed % 2:
        cycle = f"{{repeat={int(10 ** random.uniform(0.5, 9))},cycle=[{step()},{step()}]}}"
        entries.insert(random.integers(len(entries) + 1), cycle)
    return f"service=[{','.join(entries)},{{factor={random.choice([0, 1, 1.1])}}}]"


@pytest.mark.parametrize("seed", range(12))
def test_random_histories_pass_validation(seed):
    times = 'run.times=["3 s","1 h","1 day","1 year","1000 years"]'
    fissura("run", DAILY, "-n", "3e5", *sets(random_history(seed), flat(1.75, 40), times))
    assert result("validate", "daily.h5")["passed"]


def relabel(archive, model):
    """Makes an archive claim that its counts are of another's scenario."""
    with h5py.File(model) as source, h5py.File(archive, "r+") as file:
        del file["scenario"]
        source.copy("scenario", file)


def run_flat(output, service, realisations, grains=10):
    changes = sets(flat(1.6, grains), service, 'run.times=["100 s","200 s","300 s"]')
    fissura("run", DAILY, "-n", realisations, "-o", output, *changes)


def test_an_error_of_one_percent_in_one_factor_is_caught():
    run_flat("right.h5", steps((100, 1), (100, 1.1), last=1), "1e6")
    run_flat("wrong.h5", steps((100, 1), (100, 1.111), last=1), "1e6")
    assert result("validate", "right.h5")["passed"]
    relabel("wrong.h5", "right.h5")
    assert not result("validate", "wrong.h5", code=1)["passed"]


def test_dropping_the_share_of_a_grain_at_a_change_of_load_is_caught():
    """With one grain, a tip that starts afresh in the second step fails only if it crosses the
    grain within one step. The loads being all but equal, that is a run that is unloaded at 100 s."""
    run_flat("right.h5", steps((100, 1), (100, 1.000001), last=0), "1e6", grains=1)
    run_flat("wrong.h5", steps((100, 1), (100, 0), last=0), "1e6", grains=1)
    assert result("validate", "right.h5")["passed"]
    relabel("wrong.h5", "right.h5")
    assert not result("validate", "wrong.h5", code=1)["passed"]


def test_a_billion_repeats_are_not_written_out():
    cycle = 'cycle=[{duration="0.5 s",factor=1.1},{duration="0.5 s",factor=1}]'
    fissura("run", DAILY, "-n", "2e5", *sets(f"service=[{{repeat=1e9,{cycle}}},{{factor=1}}]"))
    assert result("validate", "daily.h5")["passed"]
    assert Path("daily.h5").stat().st_size < 1e6
    assert "repeat" in refusal("check", DAILY, *sets("service.1.repeat=1.1e9"))


def test_temperature_multiplies_the_speed_by_arrhenius_factor():
    pace = np.exp(80e3 / 8.314462618 * (1 / 293.15 - 1 / 333.15))
    hot = 'service=[{duration="100 s",factor=1.1,temperature="60 °C"},{factor=1}]'
    warmed = [*ARRHENIUS, *sets(hot, 'run.times=["50 s","1100 s"]')]
    times = f'run.times=["{50 * pace} s","{100 * pace + 1000} s"]'
    longer = solved(DAILY, *sets(steps((100 * pace, 1.1), last=1), times))
    assert solved(DAILY, *warmed)["exact"][:, -1] == close(longer["exact"][:, -1], 1e-4)
    fissura("run", DAILY, "-n", "3e5", *warmed)
    assert result("validate", "daily.h5")["passed"]
    assert "activation_energy" in refusal("check", DAILY, *sets(hot))


def with_record(rows, times):
    write("load.csv", "time [s],factor\n" + "".join(f"{time},{factor}\n" for time, factor in rows))
    crack = 'name="c"\ntable={length=[0,20],length_unit="um",k=[1.6,1.6],k_unit="MPa√m"}'
    service = '[[service]]\nrecord="load.csv"\n[[service]]\nfactor=1'
    return write("part.toml", f"{ALUMINA}[[crack]]\n{crack}\n{service}\n[run]\ntimes={times}\n")


def test_a_record_is_the_steps_between_its_rows():
    part = with_record([(5, 1.2), (15, 0), (45, 1.1), (145, 7)], ["20 s", "1 h"])
    fissura("run", part, "-n", "1e4", "-o", "record.h5")
    listed = steps((10, 1.2), (30, 0), (100, 1.1), last=1)
    fissura("run", part, "-n", "1e4", "-o", "steps.h5", *sets(listed))
    assert counts("record.h5") == counts("steps.h5")
    message = refusal("check", with_record([(0, 1), (9, 1), (8, 1)], ["1 h"]))
    assert "load.csv:4" in message and "in order" in message


def test_a_long_record_is_solved_and_the_samples_agree():
    factors = np.random.default_rng(1).uniform(0.98, 1.02, 50000).round(4)
    part = with_record(enumerate(factors), ["1 h", "12 h"])
    solution = result("solve", part, "--risk", "0.2")
    assert solution["cracks"][0]["method"][1:3] == ["chain"] * 2
    assert all(high < 1.01 * low for low, high in solution["cracks"][0]["failure_bounds"])
    sampled = result("run", part, "-n", "2e4", "--risk", "0.2")
    pairs = [
        *zip(
            solution["cracks"][0]["failure_bounds"],
            sampled["cracks"][0]["failure_interval"],
            strict=True,
        ),
        (solution["assembly"]["life_interval_s"], sampled["assembly"]["life_interval_s"]),
    ]
    for (low, high), (least, most) in pairs:
        assert 0 < low <= most and least <= high
    assert result("validate", "part.h5")["passed"]


def test_the_shortcut_is_endurance_under_the_worst_load():
    crack = result("solve", SEASONS)["cracks"][0]
    worst = result("solve", SEASONS, *sets(steps(last=0.85)))["cracks"][0]["failure_probability"]
    assert crack["approximations"]["shortcut"]["failure_probability"][1] == close(worst[-1])
    assert "51 times" in fissura("solve", SEASONS).stdout


def test_a_solution_has_a_report_and_plots():
    fissura("solve", PROOF, "-o", "solved.h5", "--plot", "figures.svg")
    fissura("report", "solved.h5")
    assert "<svg" in Path("figures.svg").read_text()
    page = Path("solved.html").read_text()
    assert "<svg" in page and "survivors" in page


@pytest.mark.parametrize("seed", [0, 4, 14, 17, 18, 23])
def test_the_chain_and_the_inversion_agree_within_their_errors(seed):
    """Seed 14 is a staircase in time whose coarse series looks converged at one edge."""
    scenario = write_scenario(seed, 200)
    constant = solved(scenario)
    span = result("solve", scenario)["times_s"][2]
    nearly = 1 + 1e-10
    service = steps((0.3 * span, nearly), (0.9 * span, 1), (0.5 * span, nearly), last=1)
    history = solved(scenario, *sets(service))
    # The loads differ by 1e-10, which a hundred grains in the tail make into 1e-7.
    allowed = constant["exact_error"] + history["exact_error"] + 1e-6 * constant["exact"]
    assert np.all(np.abs(history["exact"] - constant["exact"]) <= allowed + 1e-30)
