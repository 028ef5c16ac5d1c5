"""Against independently computed probabilities."""

import json

import numpy as np
import pytest
from helpers import (
    INDENTATION,
    JOINT,
    ROOT,
    SCENARIOS,
    agree,
    close,
    fissura,
    flat,
    result,
    sample,
    sets,
    solved,
    write,
)
from scipy import stats

REFERENCE = json.loads((ROOT / "validation/reference/reach.json").read_text())["scenarios"]


@pytest.mark.parametrize("name", REFERENCE)
def test_solve_matches_the_reference(name):
    found = solved(SCENARIOS / f"{name}.toml")
    for key in ("exact", "paper", "paper_grains", "bound"):
        ours, theirs = found[key][:, REFERENCE[name]["edge_index"]], np.array(REFERENCE[name][key])
        np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-7)
        np.testing.assert_allclose(ours[theirs >= 1e-15], theirs[theirs >= 1e-15], rtol=1e-3)
    assert 0 < found["exact_error"].max() < 1e-7


@pytest.mark.parametrize("sampler", ["grain", "event"])
@pytest.mark.parametrize(("name", "count"), [("indentation", 3e6), ("joint", 4e5), ("long", 2e4)])
def test_samples_match_the_reference(name, count, sampler):
    words = (SCENARIOS / f"{name}.toml", "-n", count, "--sampler", sampler)
    exact, edges = np.array(REFERENCE[name]["exact"]), REFERENCE[name]["edge_index"]
    assert agree(sample(*words)[:, edges], exact, count)
    verdict = result("validate", "out.h5")
    assert verdict["passed"] and not verdict["unchecked"]
    assert any(
        row["distinguishable"] for row in verdict["approximations"] if row["name"] == "paper"
    )
    assert not agree(sample(*words, *sets("crack.scale=1.01"))[:, edges], exact, count)


def toughness(keys):
    return f"material.toughness={{{keys}}}".replace("U", " MPa*m^0.5")


CASES = {
    "one grain": [flat(1.2, 1)],
    "short last grain": [flat(1.9, 3.3)],
    "K of 0": [flat(0, 5)],
    "K above every toughness": [flat(6, 50)],
    "no grain breaks at once": [
        flat(1.9, 40),
        toughness('distribution="weibull",modulus=3,scale="0.7U",min="2U"'),
    ],
    "stretches that break at once": [
        'crack=[{table={length=[0,50,52,80,82,150,152,200],length_unit="um",k=[6,6,2,2,7,7,1.8,1.8],k_unit="MPa√m"}}]'
    ],
    "n below 1": ["material.growth.exponent=0.4"],
    "n above 50": ["material.growth.exponent=80"],
    "shapes below 1": ["material.toughness.alpha=0.4", "material.toughness.beta=0.6"],
    "weibull": [toughness('distribution="weibull",modulus=12,scale="1.5U"')],
    "lognormal": [toughness('distribution="lognormal",median="1.2U",sigma=0.5')],
    "uniform": [toughness('distribution="uniform",min="0.5U",max="2.5U"')],
    "normal": [toughness('distribution="normal",mean="1U",deviation="0.8U"')],
    "constant": [toughness('distribution="constant",value="1.2U"')],
    "samples": [toughness('distribution="samples",file="materials/toughness-samples.csv"')],
    "cdf": [toughness('distribution="cdf",file="materials/toughness-cdf.csv"')],
    "power law": ["material.growth.law=power"],
    "table law": ['material.growth={law="table",file="materials/growth-table.csv"}'],
    "table law from rest": [
        'material.growth={law="table",ratio=[0,0.6,0.8,1],speed=[0,0,1e-6,1e-3],speed_unit="m/s"}'
    ],
    "deflection": ["material.max_deflection=60 deg"],
    "many times": ["run.times=[" + ",".join(f'"{3.0**power} s"' for power in range(-6, 14)) + "]"],
}


@pytest.mark.parametrize("sampler", ["grain", "event"])
@pytest.mark.parametrize("case", CASES)
def test_every_kind_of_scenario_validates(case, sampler):
    fissura("run", INDENTATION, "-n", "1e6", "--sampler", sampler, *sets(*CASES[case]))
    assert result("validate", "indentation.h5")["passed"]


def test_a_million_grains_validate():
    fissura("run", JOINT, "-n", "2e4", *sets(flat(4.0, 1e6), 'run.times=["1 ms"]'))
    assert result("validate", "joint.h5")["passed"]


@pytest.mark.parametrize(
    ("keys", "law"),
    [
        ('distribution="beta",alpha=2,beta=3,min="0.5U",max="3U"', stats.beta(2, 3, 0.5, 2.5)),
        (
            'distribution="weibull",modulus=3,scale="1.1U",min="0.4U"',
            stats.weibull_min(3, 0.4, 1.1),
        ),
        ('distribution="lognormal",median="1.2U",sigma=0.5', stats.lognorm(0.5, scale=1.2)),
        ('distribution="uniform",min="0.5U",max="2.5U"', stats.uniform(0.5, 2)),
        (
            'distribution="normal",mean="1U",deviation="0.8U"',
            stats.truncnorm(-1.25, np.inf, 1, 0.8),
        ),
    ],
)
def test_one_grain_follows_scipys_distribution(keys, law):
    s = (2.1e-5 * np.array([0, 1, 15, 3600, 31557600, 1e300]) / 2e-6) ** (1 / 7.2)
    found = solved(INDENTATION, *sets(flat(1.3, 1), toughness(keys)))["exact"][:, 1]
    np.testing.assert_allclose(found, law.cdf(1.3 * (1 + s) / (1 + 0.57 * s)), rtol=1e-10)


def test_certain_outcomes():
    assert (sample(INDENTATION, "-n", 1, *sets(flat(0, 5)))[:, 1:] == 0).all()
    assert (sample(INDENTATION, "-n", 1, *sets(flat(6, 5))) == 1).all()
    at_threshold = [
        flat(1, 5),
        toughness('distribution="constant",value="2U"'),
        "material.growth.threshold_ratio=0.5",
    ]
    assert (sample(INDENTATION, "-n", 9, *sets(*at_threshold))[:, 1:] == 0).all()


def test_a_million_equal_times_add_up():
    each = 2e-6 / 2.1e-5 * (0.2 / (1 - 0.57 * 1.2)) ** 7.2
    changes = [
        flat(1, 1e6),
        toughness('distribution="constant",value="1.2U"'),
        f'run.times=["{each * 9e5} s"]',
    ]
    assert sample(INDENTATION, "-n", 2, *sets(*changes))[1].sum() == pytest.approx(9e5, abs=4)


def test_atoms_get_a_bracket_that_holds_the_enumerated_answer(tmp_path):
    values = np.array([1.0, 1.6, 1.9, 2.1, 3.0])
    write("kc.csv", "Kc [MPa√m]\n" + "\n".join(map(str, values)))
    changes = [flat(1.5, 4), toughness(f'distribution="samples",file="{tmp_path}/kc.csv"')]
    found = solved(INDENTATION, *sets(*changes))
    times = np.array(
        [0, *(2e-6 / 2.1e-5 * ((values[1:4] - 1.5) / (1.5 - 0.57 * values[1:4])) ** 7.2), np.inf]
    )
    assert found["exact_method"][2] == b"bracket" and found["exact_error"][2].max() < 1e-3
    assert found["exact"][2, 4] == pytest.approx(
        (sum(np.meshgrid(*[times] * 4)) <= 15).mean(), abs=found["exact_error"][2, 4] + 1e-9
    )


def test_the_life_is_where_the_probability_reaches_the_risk():
    life = result("solve", SCENARIOS / "long.toml", "--risk", "1e-4")["assembly"]["life_s"]
    at_life = result("solve", SCENARIOS / "long.toml", *sets(f'run.times=["{life} s"]'))
    assert at_life["assembly"]["failure_probability"][1] == close(1e-4, rel=1e-4)


def test_the_factor_of_mu_can_be_chosen():
    with_one = solved(JOINT, "--mu-factor", "1")
    np.testing.assert_array_equal(with_one["paper_grains"], with_one["bound"])
    derived = solved(JOINT, "--mu-factor", "derived")
    assert (derived["paper_grains"][1, 1:] < derived["bound"][1, 1:]).all()
