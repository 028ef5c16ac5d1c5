"""The line of a crack under loads that add or reverse."""

import numpy as np
import pytest
from helpers import ALUMINA, close, fissura, result, sets
from parts import LAW, block, part, steps, times

RESIDUAL_MESH = 'loads.residual = { file = "residual.vtu", scale = 2 }'
TOP = 'line.from=["4 mm", "3 mm", "1 mm"]'


def bent(stress, name):
    """With this stress at the top, where y is 3 mm."""
    return block(lambda x, y, z: [stress * (2 * y / 3 - 1), 0, 0, 0, 0, 0], name=name)


def test_a_line_has_a_profile_for_each_load():
    bent(-25, "residual.vtu")
    service = steps('duration = "1 s"\nfactor = { from = 0, to = 1 }', "factors.residual = 0.5")
    case = part(bent(150, "main.vtu"), LAW + ALUMINA + service + times(3600), RESIDUAL_MESH)
    line = result("crack-line", case, *sets(TOP))
    shape = 1 - np.array(line["lengths_m"]) / 1.5e-3
    assert line["loads"][0]["name"] == "residual" and line["factors"] == [1, 0.5]
    np.testing.assert_allclose(line["stresses_pa"], 150e6 * shape, atol=1e6)
    np.testing.assert_allclose(line["loads"][0]["stresses_pa"], -50e6 * shape, atol=1e6)


def test_the_scenario_of_two_loads_is_that_of_their_sum():
    def failure(main, factors, loads=""):
        service = steps(f'duration = "100 s"\n{factors}', "factor = 0")
        case = part(bent(main, "main.vtu"), LAW + ALUMINA + service + times(100), loads)
        fissura("crack-line", case, *sets(TOP, 'line.end="60 um"'), "-o", f"{main}.toml")
        return result("solve", f"{main}.toml")["assembly"]["failure_probability"][1]

    bent(-50, "residual.vtu")
    ramps = "factor = { from = 0, to = 1 }\nfactors.residual = { from = 0, to = 0.5 }"
    summed = failure(300, "factor = { from = 0, to = 1 }")
    assert 1e-6 < summed < 0.99
    assert failure(350, ramps, RESIDUAL_MESH) == close(summed, rel=1e-3)


@pytest.mark.parametrize(
    ("last", "loads", "factors"),
    [("factor = -1.5", "", [-1.5]), ("factor = 0\nfactors.residual = 4", RESIDUAL_MESH, [0, 4])],
)
def test_a_line_starts_where_the_service_is_riskiest(last, loads, factors):
    """Factors of 1 put the top in tension, and the last step puts more on the bottom."""
    bent(-25, "residual.vtu")
    service = steps('duration = "1 s"\nfactor = 1', last)
    case = part(bent(150, "main.vtu"), LAW + ALUMINA + service, loads)
    line = result("crack-line", case)
    assert line["factors"] == factors and line["from_m"][1] == pytest.approx(0, abs=1e-6)
    assert line["direction"] == [0, 1, 0] and line["stresses_pa"][0] == close(-150e6, rel=1e-2)
    assert "Chosen under factors" in fissura("crack-line", case).stdout
    given = result("crack-line", case, *sets(TOP))
    assert set(given["factors"]) == {1} and given["direction"] == [0, -1, 0]
