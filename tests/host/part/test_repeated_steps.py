"""A field's own steps that repeat."""

import numpy as np
import pytest
from helpers import close, refusal, result, sets
from parts import FATIGUE, MODULUS, VOLUME, criterion, part, risks, table, times

LAW = VOLUME.replace("100 MPa", "400 MPa")
HEADER = "time,element,volume,sxx,syy,szz,sxy,T [K]"
PROOF = [(5, 150, 0, 0, 300), (10, 20, 0, 0, 300)]
CYCLE = [(12, 110, 30, 0, 500), (50, 20, 100, 30, 1200), (60, 60, 0, 10, 800)]
HEATED = 'reference_volume = "1 mm^3"\nby_temperature = "law.csv"\n'


def field(rows):
    return table(HEADER, [(time, 1, 1, xx, yy, 0, xy, heat) for time, xx, yy, xy, heat in rows])


def written_out(cycle, period, repeats):
    return [(time + period * repeat, *rest) for repeat in range(repeats) for time, *rest in cycle]


def heated_law():
    rows = [(300, 10, 400, 30, 3000), (1300, 7, 380, 18, 300)]
    table("T [K],modulus,scale [MPa],exponent,B [MPa^2*s]", rows, "law.csv")
    return HEATED


@pytest.mark.parametrize("name", ["rankine", "nsa", "heated"])
def test_repeats_are_the_steps_written_out(name):
    law = heated_law() if name == "heated" else LAW + criterion(name) + FATIGUE
    law += times(8, 55, 60, 61, 110, 111, 1333, 1510, 3000)
    keys = 'time_unit = "s"\nproof_until = "10 s"\n'
    repeated = result("weakest-link", part(field(PROOF + CYCLE), law, keys + "repeat = 30"))
    written = result("weakest-link", part(field(PROOF + written_out(CYCLE, 50, 30)), law, keys))
    error = 5e-4 if name == "heated" else 1e-9
    assert risks(repeated["failure_by_time"][:-1]) == close(
        risks(written["failure_by_time"][:-1]), rel=error
    )
    one, other = repeated["proof_tests"][0], written["proof_tests"][0]
    assert any(one["survivor_failure_probability"][:-1])
    assert one["survivor_failure_probability"] == close(
        other["survivor_failure_probability"], rel=10 * error
    )
    assert one["survivor_life_s"] == close(other["survivor_life_s"], rel=1e-5 + 10 * error)


@pytest.mark.parametrize(
    ("key", "before", "period"), [("", [], 60), ('repeat_from = "10 s"', PROOF, 50)]
)
def test_the_period_starts_where_it_is_said_to(key, before, period):
    law = LAW + FATIGUE + times(30, 65, 200, 1000)
    keys = 'time_unit = "s"\n'
    repeated = result("weakest-link", part(field(before + CYCLE), law, f"{keys}repeat = 5\n{key}"))
    written = result("weakest-link", part(field(before + written_out(CYCLE, period, 5)), law, keys))
    assert repeated["failure_by_time"] == close(written["failure_by_time"], rel=1e-9)


def test_a_billion_repeats_on_a_residual_stress_have_the_closed_form():
    table("element,volume,sxx,syy,szz,sxy", [(1, 1, 40, 0, 0, 0)], "residual.csv")
    cycle = field([(0, -40, 0, 0, 300), (1, 60, 0, 0, 300), (2, -40, 0, 0, 300)])
    keys = 'time_unit = "s"\nrepeat = 1e9\nloads.residual = { file = "residual.csv" }'
    found = result("weakest-link", part(cycle, LAW + FATIGUE, keys))
    exact = ((2e9 * 100**30 / 31 / 320) ** (1 / 28) / 400) ** MODULUS
    assert found["times_s"] == [0, 1, 2, 2e9, None]
    assert risks(found["failure_by_time"][-2:]) == close([exact, exact], rel=1e-5)


def test_a_billion_repeats_between_two_laws_follow_their_equation():
    heated_law()
    holds = [(0, 60, 0, 0, 300), (1, 60, 0, 0, 300), (1, 25, 0, 0, 1300), (2, 25, 0, 0, 1300)]
    case = part(field([(step, *row[1:]) for step, row in enumerate(holds)]), HEATED + times(2e9))
    keys = sets(f"field.step_times={[f'{row[0]} s' for row in holds]}", "field.repeat=1e9")
    rank = risks(result("weakest-link", case, *keys)["failure_by_time"][1])
    # Each hold adds its damage to strength^(N - 2), so the cycles are an integral over ln rank.
    logs = np.linspace(np.log(rank) - 30, np.log(rank), 30001)
    rise = sum(
        modulus / (n - 2) * stress**n / constant / (scale * np.exp(logs / modulus)) ** (n - 2)
        for stress, modulus, scale, n, constant in ((60, 10, 400, 30, 3000), (25, 7, 380, 18, 300))
    )
    assert np.trapezoid(1 / rise, logs) == close(1e9, rel=2e-3)


def test_repeats_that_mean_nothing_are_refused():
    def refused(keys):
        return refusal("weakest-link", part(field(PROOF + CYCLE), LAW + FATIGUE, keys))

    clock = 'time_unit = "s"\n'
    assert "add time_unit" in refused("repeat = 2")
    assert "add time_unit" in refused('proof_until = "5 s"')
    assert "repeat" in refused(clock + "repeat = 2e9")
    assert "repeat" in refused(clock + 'repeat_from = "10 s"')
    assert "nothing can repeat" in refused(clock + 'repeat = 2\nrepeat_from = "60 s"')
    early = 'repeat = 2\nrepeat_from = "5 s"\nproof_until = "10 s"'
    assert "cannot repeat" in refused(clock + early)
