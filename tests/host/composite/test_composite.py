import numpy as np
import pytest
from helpers import SCENARIOS, close, fissura, refusal, result, sets, write
from scipy import integrate, stats

EXAMPLE = SCENARIOS / "composite/composite.toml"
HEALING = (
    'composite.healing={parabolic_rate="4 um^2/h",linear_rate="0.1 um/h",thickness="5 um",delay=10}'
)


@pytest.fixture
def case():
    write("specimen.csv", "x [mm],stress [MPa],temperature [K]\n0,133,773\n10,133,873\n")
    return write("case.toml", EXAMPLE.read_text().split("[composite.healing]")[0])


def life(*words):
    return result("composite", "life", *words)


def test_the_papers_values(case):
    found = life(case, *sets(HEALING))
    assert found["critical_strength_pa"] == close(1037.1e6, rel=1e-4)
    assert np.array(found["healing_time_s"]) / 3600 == close(7.536, rel=1e-4)
    assert np.array(found["life_s"]) / 3600 == close([1594, 6.265], rel=3e-4)
    assert found["critical_x_m"] == 0.01 and found["healed_zones_m"] == [[0, 0]]


def test_the_closed_form_matches_an_integration_of_the_growth_law(case):
    n, stress, strength = 8.4, 133 / 0.175, 1660 * (-np.log(0.96)) ** (1 / 6.8)
    # With K = stress sqrt(a) and a toughness of 1, v = A K^n, and the rupture constant fixes A.
    rate = 2 * strength ** (n - 2) / ((n - 2) * 5.62e17 * np.exp(181600 / (8.314 * 773)))
    time = integrate.quad(
        lambda a: 1 / (rate * (stress * np.sqrt(a)) ** n), strength**-2, stress**-2, epsabs=0
    )[0]
    assert life(case)["life_s"][0] == close(time, rel=1e-9)


def test_healing_moves_the_break_out_of_the_hot_zone():
    healed = life(EXAMPLE)
    assert (
        healed["critical_x_m"] > healed["healed_zones_m"][0][1] > 0.025
        and healed["healed_zones_m"][0][0] == 0
    )
    assert life(EXAMPLE, *sets("composite.healing.delay=1"))["critical_x_m"] == 0


def test_scatter_in_closed_form_and_by_sampling_agree(case):
    scatter = life(
        case, *sets("composite.scatter={fibres=500,tows=150}", "composite.fibre_scale=1800 MPa")
    )["scatter"]
    for row in scatter:
        strength = 1800 * (
            -np.log1p(-stats.beta(20, 481).ppf(1 - (1 - row["probability"]) ** (1 / 150)))
        ) ** (1 / 6.8)
        expected = (
            5.62e17 * np.exp(181600 / (8.314 * 873)) * 760**-8.4 * (1 - (760 / strength) ** 6.4)
        )
        assert row["life_s"] == close(expected, rel=1e-8)
        assert row["sampled_interval_s"][0] < row["life_s"] < row["sampled_interval_s"][1]
    assert scatter[3]["sampled_interval_s"][1] < scatter[4]["life_s"]


def test_the_delay_is_fitted_to_measured_lives(case):
    write("lives.csv", "life [h]\n400\n900\n")
    found = life(case, *sets("composite.lifetimes=lives.csv"))
    assert found["critical_life_s"] == close(600 * 3600)
    assert found["delay_fit"]["delay"] == close(600 / 6.265, rel=2e-4)


@pytest.mark.parametrize("changes", [[], [HEALING]])
def test_design_then_life_returns_the_wanted_lives(case, changes):
    write("specimen.csv", "x [mm],T [°C],life [h]\n0,600,500\n10,500,2000\n20,550,3\n")
    load = sets("composite.force=12800 N", "composite.thickness=4 mm", *changes)
    fissura("composite", "design", case, "-o", "widths.csv", *load)
    found = life(case, *load, *sets("composite.profile=widths.csv"))
    assert np.array(found["life_s"]) / 3600 == close([500, 2000, 3], rel=1e-6)


def test_impossible_designs_say_why(case):
    design = (
        "composite",
        "design",
        case,
        *sets('design={life="20 h",force="12800 N",thickness="4 mm"}'),
    )
    assert "healing makes the life jump" in refusal(*design, *sets(HEALING))
    assert "no allowed width" in refusal(*design, *sets("design.max_width=5 mm"))


def test_a_least_width_is_kept_to(case):
    design = (
        "composite",
        "design",
        case,
        *sets('design={life="20 h",force="12800 N",thickness="4 mm"}'),
    )
    narrowest = min(result(*design)["width_m"])
    assert result(*design, *sets(f"design.min_width={0.99 * narrowest} m"))["width_m"]
    assert "design.min_width" in refusal(*design, *sets(f"design.min_width={1.01 * narrowest} m"))


def test_edge_cases(case):
    assert "n > 2" in refusal("composite", "life", case, *sets("composite.exponent=2"))
    assert life(case, *sets("composite.fibre_fraction=0.1"))["life_s"] == [0, 0]
    evaporating = sets(HEALING, "composite.healing.linear_rate=0.4 um/h")
    assert life(case, *evaporating)["life_s"] == life(case)["life_s"]
    assert "never heals" in fissura("composite", "life", case, *evaporating).stdout
