"""The leap sampler, against the exact solution and against the samplers that time every grain."""

import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from helpers import (
    INDENTATION,
    JOINT,
    ROOT,
    SCENARIOS,
    agree,
    fissura,
    flat,
    result,
    sample,
    sets,
    write,
)

sys.path.insert(0, str(ROOT / "validation/benchmarks"))
from random_scenarios import write_scenario

STEPS = 'service=[{duration="10 s",factor=1.1,proof=true},{duration="1 h",factor=0.9},{factor=1}]'
DAYS = '{duration="12 h",factor=1.03},{duration="12 h",factor=0}'
CYCLES = f"service=[{{repeat=365,cycle=[{DAYS}]}},{{factor=1}}]"
POISSON = "material.grain_lengths=poisson"
LEAP = ("--sampler", "leap")


def passes(scenario, *words):
    result("run", scenario, "-o", "out.h5", "--force", *words)
    return result("validate", "out.h5")["passed"]


@pytest.mark.parametrize("seed", range(16))
def test_random_scenarios_pass_validation(seed):
    scenario = write_scenario(seed, 3000)
    assert passes(scenario, "-n", 20000, *LEAP)
    assert passes(scenario, "-n", 20000)


@pytest.mark.parametrize(
    "change", [STEPS, CYCLES, "material.growth.exponent=1", "material.max_deflection=45 deg"]
)
def test_variants_of_joint_pass_validation(change):
    assert passes(JOINT, "-n", "2e6", *LEAP, *sets(change))


# A scout must not count on a grain beyond a barrier, nor on one behind the crack's start.
NOTCHED = (
    'length=[0,600,601,603,604,2000],length_unit="um",k=[2.5,2.5,0.9,0.9,2.5,1.6],k_unit="MPa√m"'
)
FLAWS = 'crack.start={distribution="lognormal",median="0.2 mm",sigma=0.8,min="20 um"}'


@pytest.mark.parametrize(
    "change", [f'crack=[{{name="notched",table={{{NOTCHED}}}}}]', FLAWS, "crack.scale=1.25"]
)
def test_cracks_with_a_scout_pass_validation(change):
    assert passes(JOINT, "-n", "1e7", *LEAP, *sets(change))


def test_the_hourly_record_passes_validation():
    assert passes(SCENARIOS / "hourly.toml", "-n", "1e6")


@pytest.mark.parametrize("deviation", [0.01, 0.1, 0.3])
def test_narrow_toughness_where_every_grain_is_slow_keeps_its_spread(deviation):
    law = f'{{distribution="normal",mean="3 MPa√m",deviation="{deviation} MPa√m"}}'
    changes = sets(f"material.toughness={law}", flat(2.45, 300), 'run.times=["0.3 s","1 s","9 s"]')
    assert passes(JOINT, "-n", "1e5", *changes)
    assert passes(JOINT, "-n", "1e5", *changes, *LEAP)


@pytest.mark.parametrize("changes", [[POISSON], [POISSON, STEPS], [POISSON, "crack.scale=0.5"]])
def test_poisson_grains_agree_with_the_grain_sampler(changes):
    leapt = sample(JOINT, "-n", "3e6", *LEAP, *sets(*changes))
    drawn = sample(JOINT, "-n", "2e5", "--sampler", "grain", *sets(*changes))
    assert agree(drawn, leapt, 2e5 * 15 / 16)


def test_a_record_of_many_loads_agrees_with_the_grain_sampler():
    factors = np.random.default_rng(1).uniform(0.8, 1.1, 200) * (np.arange(200) % 9 > 0)
    rows = [f"{3 * row},{factor:.4f}" for row, factor in enumerate(factors)]
    write("loads.csv", "\n".join(["time [s],factor", *rows]))
    changes = sets(f'service=[{{record="{Path("loads.csv").resolve()}"}},{{factor=1}}]')
    leapt = sample(JOINT, "-n", "6e5", *LEAP, *changes)
    assert agree(sample(JOINT, "-n", "2e5", "--sampler", "grain", *changes), leapt, 1.5e5)


@pytest.mark.parametrize("changes", [[], [STEPS], [POISSON]])
def test_replay_gives_the_kept_samples_and_accounts_for_every_grain(changes):
    result("run", JOINT, "-n", 12, "--keep", 12, "-o", "out.h5", *LEAP, *sets(*changes))
    with h5py.File("out.h5") as file:
        kept = {
            key: item[()] for key, item in next(iter(file["cracks"].values()))["samples"].items()
        }
    passed = 0
    for number in range(12):
        crack = result("replay", "out.h5", number)["cracks"][0]
        assert crack["arrest_time_s"] == kept["arrest_time"][number]
        crossed = crack["grains"] if crack["failed"] else crack["grains"][:-1]
        assert POISSON in changes or len(crossed) == crack["tip_edge"]
        total = sum(grain["crossing_time_s"] for grain in crossed)
        assert total == pytest.approx(crack["arrest_time_s"], rel=1e-4, abs=0)
        passed += sum(grain["passed_over"] for grain in crossed)
    assert passed > 0
    assert "passed over" in fissura("replay", "out.h5", 0).stdout


def test_a_resumed_run_keeps_the_sampler_that_it_began_with():
    result("run", JOINT, "-n", 100, "--sampler", "event", "-o", "out.h5")
    result("resume", "out.h5", "-n", 200)
    assert result("replay", "out.h5", 150)["sampler"] == "event"
    assert result("check", JOINT)["sampler"] == "leap"
    assert result("check", INDENTATION)["sampler"] == "event"
