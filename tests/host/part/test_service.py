"""Slow growth and proof tests over a field, and the line of a crack from it."""

from pathlib import Path

import numpy as np
import pytest
from helpers import ALUMINA, close, fissura, needs, refusal, result, sets
from parts import (
    FATIGUE,
    MODULUS,
    SURFACE,
    VOLUME,
    block,
    criterion,
    flaw_stresses,
    part,
    risks,
    spinning_disc,
    steps,
    table,
    times,
    uniaxial_mean,
)

N, B = 30, 320
LAW = VOLUME.replace("100 MPa", "400 MPa")


def strength(stresses, durations):
    """The least that survives these steps; the first axis is that of the steps."""
    stresses = np.asarray(stresses, float).T
    return np.max(stresses ** (N - 2) + np.cumsum(stresses**N * durations, -1) / B, -1) ** (
        1 / (N - 2)
    )


@pytest.mark.parametrize("name", ["rankine", "pia"])
def test_a_uniaxial_field_has_the_closed_form(name):
    field = table("volume,s1,s2,s3", [(2, 100, 0, 0), (50, 60, 0, 0)])
    found = result("weakest-link", part(field, LAW + criterion(name) + FATIGUE + times(1, 1e6)))

    def exact(time):
        return sum(
            volume * (strength([stress], time) / 400) ** MODULUS
            for volume, stress in ((2, 100), (50, 60))
        )

    assert found["times_s"] == [0, 1, 1e6, None] and found["failure_by_time"][-1] == 1
    assert risks(found["failure_by_time"][:3]) == close([exact(0), exact(1), exact(1e6)])
    assert exact(found["life_s"]) == close(risks(1e-3), rel=1e-5)


@pytest.mark.parametrize("name", ["nsa", "penny"])
def test_each_direction_grows_by_its_own_stress(name):
    states = np.sort(np.random.default_rng(5).uniform(-40, 100, (12, 3)))[:, ::-1]
    states = states[states[:, 0] > 0]
    service = steps('duration = "10 s"\nfactor = 1.3\nproof = true', "factor = 1")
    found = result(
        "weakest-link",
        part(
            table("volume,s1,s2,s3", [(1, *state) for state in states]),
            LAW + criterion(name) + FATIGUE + service + times(1e8),
        ),
    )
    felt = np.concatenate([flaw_stresses(np.diag(state), name) for state in states])
    lost, later = (
        len(states)
        * np.mean((strength([1.3 * felt, felt], [10, time]) / 400) ** MODULUS)
        / uniaxial_mean(name)
        for time in (0, 1e8 - 10)
    )
    proof = found["proof_tests"][0]
    assert risks(
        [proof["lost"], found["failure_by_time"][1], proof["survivor_failure_probability"][1]]
    ) == close([lost, later, later - lost], rel=5e-4)


def test_a_proof_test_at_the_service_load_leaves_no_risk_without_slow_growth():
    service = steps('duration = "1 s"\nfactor = 1\nproof = true', "factor = 1")
    case = part(
        block(lambda x, y, z: [40 * y, 10 * x, 0, 5 * z, 0, 0]),
        LAW + criterion("penny") + SURFACE.replace("100", "400") + service,
        'components = "xx yy zz xy yz xz"',
    )
    found = result("weakest-link", case)
    proof = found["proof_tests"][0]
    assert proof["lost"] == close(found["failure_probability"]) and proof["survivor_life_s"] is None
    assert not any(proof["survivor_failure_probability"])
    lower = result("weakest-link", case, *sets("service.1.factor=0.9"))["proof_tests"][0]
    assert risks(lower["survivor_failure_probability"][-1]) == close(
        found["risk"] * (1 - 0.9**MODULUS)
    )


@pytest.mark.parametrize("repeats", [40, 10**6])
def test_cycles_are_summed_without_being_written_out(repeats):
    cycle = f'repeat = {repeats}\ncycle = [{{ duration = "1 s", factor = 1.2 }}, {{ duration = "9 s", factor = 1 }}]'
    moments = [0.5, 25, 10 * repeats - 9.5, 10 * repeats + 100]
    found = result(
        "weakest-link",
        part(
            table("volume,s1", [(1, 100)]),
            LAW + FATIGUE + steps(cycle, "factor = 0") + times(*moments),
        ),
    )
    ends = np.cumsum(np.tile([1.0, 9.0], repeats))
    stresses = np.tile([120.0, 100.0], repeats)
    for moment, probability in zip(moments, found["failure_by_time"][1:], strict=False):
        durations = np.diff(np.minimum(ends, moment), prepend=0)
        assert risks(probability) == close(
            (strength(stresses[durations > 0], durations[durations > 0]) / 400) ** MODULUS
        )


def test_a_field_for_a_unit_load_keeps_its_risk():
    law = LAW.replace("7.65", "80") + steps("factor = 1e6")
    found = result("weakest-link", part(table("volume,s1", [(1, 380e-6)]), law))
    assert found["risk"] == 0 and risks(found["failure_by_time"][0]) == close(0.95**80)


def test_the_proof_load_meets_the_target():
    field = block(lambda x, y, z: [50 * y, 0, 0, 0, 0, 0])
    advice = result("weakest-link", part(field, LAW + FATIGUE + times(1e6)))["proof_load"]
    tested = steps(f'duration = "1e-15 s"\nfactor = {advice["factor"]}\nproof = true', "factor = 1")
    proof = result("weakest-link", part(field, LAW + FATIGUE + tested + times(1e6)))["proof_tests"][
        0
    ]
    assert proof["survivor_failure_probability"][1] == close(1e-3, rel=1e-3)
    assert proof["lost"] == close(advice["lost"], rel=1e-4) and proof["survivor_life_s"] == close(
        1e6, rel=1e-3
    )


def test_cracks_grow_where_it_is_hot():
    table("T [K],B [MPa^2*s]", [(300, 1e12), (1300, 1)], "law.csv")
    field = table("volume,s1,temperature [K]", [(1, 100, 300), (1, 70, 1300), (1, 80, 800)])
    law = LAW + 'by_temperature = "law.csv"\n[weibull.fatigue]\nexponent = 30\n' + times(1e6)
    exact = sum(
        (stress * (1 + stress**2 * 1e6 / constant) ** (1 / 28) / 400) ** MODULUS
        for stress, constant in ((100, 1e12), (70, 1), (80, 1e6))
    )
    assert risks(result("weakest-link", part(field, law))["failure_by_time"][1]) == close(exact)


HISTORY = {0: (0, 0, 0), 10: (130, 0, 0), 1000: (20, 100, 30), 5000: (20, 100, 30)}


@pytest.mark.parametrize("name", ["nsa", "griffith"])
def test_the_fields_own_steps_may_turn_the_load(name):
    field = table(
        "step,time,element,volume,sxx,syy,szz,sxy",
        [
            (number, time, 1, 1, xx, yy, 0, xy)
            for number, (time, (xx, yy, xy)) in enumerate(HISTORY.items())
        ],
    )
    found = result(
        "weakest-link",
        part(field, LAW + criterion(name) + FATIGUE, 'time_unit = "s"\nproof_until = "10 s"'),
    )
    assert found["times_s"] == [0, 10, 1000, 5000, None] and found["step"] == 10
    felt = [
        flaw_stresses([[xx, xy, 0], [xy, yy, 0], [0, 0, 0]], name)[::7]
        for xx, yy, xy in HISTORY.values()
    ]
    dose, needed, expected = 0, 0, []
    for before, after, span in zip(felt, felt[1:], np.diff(list(HISTORY)), strict=False):
        for share in np.linspace(0, 1, 401)[1:]:
            dose += (before + (after - before) * (share - 1 / 800)) ** N * span / 400 / B
            needed = np.maximum(needed, (before + (after - before) * share) ** (N - 2) + dose)
        expected.append(np.mean((needed ** (1 / (N - 2)) / 400) ** MODULUS) / uniaxial_mean(name))
    assert risks(found["failure_by_time"][1:4]) == close(expected, rel=2e-3)
    assert risks(found["proof_tests"][0]["survivor_failure_probability"][3]) == close(
        expected[2] - expected[0], rel=3e-3
    )


def test_own_steps_of_a_mesh_agree_with_service_steps():
    files = [
        block(
            lambda x, y, z, factor=factor: [factor * y, factor, 0, 0, 0, 0],
            (1, 2, 1),
            name=f"{index}.vtu",
        )
        for index, factor in enumerate([40, 40, 30, 30])
    ]
    law = LAW + criterion("penny") + SURFACE.replace("100", "400") + FATIGUE + times(1e9)
    part("0.vtu", law, 'step_times = ["0 s", "10 s", "10 s", "20 s"]')
    own = result("weakest-link", "part.toml", *sets(f"field.file={files}"))
    scaled = result(
        "weakest-link", part("0.vtu", law + steps('duration = "10 s"\nfactor = 1', "factor = 0.75"))
    )
    assert own["failure_by_time"][:2] == close(scaled["failure_by_time"][:2], rel=5e-4)


def test_a_sample_of_the_flaws_is_within_its_stated_error():
    states = np.random.default_rng(6).normal(30, 30, (20000, 4))
    header = "time,element,volume,sxx,syy,szz,sxy"
    rows = [
        (time, number, 1e-4, *(factor * state))
        for time, factor in ((0, 1.1), (10, 1.1), (10.00001, 1))
        for number, state in enumerate(states)
    ]
    law = LAW + criterion("penny") + FATIGUE + times(10, 1e6)
    own = result(
        "weakest-link", part(table(header, rows), law, 'time_unit = "s"\nproof_until = "10 s"')
    )
    service = steps('duration = "10 s"\nfactor = 1.1\nproof = true', "factor = 1")
    whole = result("weakest-link", part("field.csv", law + service, "step_number = 3"))
    assert 0 < own["sampling_error"] < 0.02 and whole["sampling_error"] == 0
    for key, pick in (
        ("failure_by_time", lambda found: found),
        ("survivor_failure_probability", lambda found: found["proof_tests"][0]),
    ):
        assert risks(pick(own)[key][:3]) == close(
            risks(pick(whole)[key][:3]), rel=own["sampling_error"] + 5e-4
        )


def test_a_flaw_keeps_its_rank_as_the_temperature_changes():
    table("T [K],modulus,scale [MPa]", [(300, 10, 400), (1300, 6, 200)], "law.csv")
    field = table(
        "time,volume,s1,T [K]", [(1, 1, 150, 300), (1, 0, 0, 300), (2, 1, 60, 1300), (2, 0, 0, 300)]
    )
    law = 'reference_volume = "1 mm^3"\nby_temperature = "law.csv"\n'
    found = result("weakest-link", part(field, law, 'step_times = ["1 s", "1 s"]'))
    assert risks(found["failure_by_time"][-1]) == close(0.3**6)


def test_a_part_that_heats_as_it_is_unloaded():
    table("T [K],scale [MPa],B [MPa^2*s]", [(300, 400, 1e6), (1300, 200, 1)], "law.csv")
    field = table("time,volume,s1,T [K]", [(0, 1, 120, 300), (1000, 1, 80, 1300)])
    law = 'modulus = 8\nreference_volume = "1 mm^3"\nby_temperature = "law.csv"\n[weibull.fatigue]\nexponent = 30\n'
    found = result("weakest-link", part(field, law, 'time_unit = "s"'))
    needed = 0  # The strength over the scale, followed backwards.
    for share in np.linspace(1, 0, 20001):
        stress, scale = 120 - 40 * share, 400 - 200 * share
        power = max(needed * scale, stress) ** 28 + stress**30 * 0.05 / 1e6 ** (1 - share)
        needed = power ** (1 / 28) / scale
    assert risks(found["failure_by_time"][1]) == close(needed**8, rel=0.02)


def test_histories_that_could_mean_two_things_are_refused():
    field = table("time,element,volume,s1", [(1, 1, 1, 100), (2, 1, 1, 50)])
    assert "time_unit" in refusal("weakest-link", part(field, LAW + FATIGUE))
    assert "already" in refusal(
        "weakest-link", part(field, LAW + FATIGUE + steps("factor = 1"), 'time_unit = "s"')
    )
    assert "2 steps" in refusal("weakest-link", part(field, LAW + FATIGUE, 'step_times = ["1 s"]'))
    assert "no threshold" in refusal(
        "weakest-link", part(field, LAW + 'threshold = "1 MPa"\n' + FATIGUE)
    )
    in_minutes = table("time [min],element,volume,s1", [(1, 1, 1, 100), (2, 1, 1, 50)])
    assert "min" in refusal("weakest-link", part(in_minutes, LAW + FATIGUE, 'time_unit = "s"'))


def test_a_line_from_a_bent_bar_is_a_scenario_that_runs():
    field = block(
        lambda x, y, z: [(150 - 5 * abs(x - 4)) * (2 * y / 3 - 1), 0, 0, 0, 0, 0], (8, 6, 2)
    )
    Path("out").mkdir()
    table("toughness [MPa*m^0.5]", [(value,) for value in np.linspace(0.5, 2.5, 30)], 'gra"ins.csv')
    material = (
        ALUMINA.split("[material.toughness]")[0]
        + '[material.toughness]\ndistribution = "samples"\nfile = \'gra"ins.csv\'\n[material.growth]'
        + ALUMINA.split("[material.growth]")[1]
    )
    line = result("crack-line", part(field, LAW + material + times(3600)), "-o", "out/crack.toml")
    assert (
        line["direction"] == [0, -1, 0]
        and abs(line["normal"][0]) == 1
        and line["geometry"] == "surface"
    )
    assert line["from_m"][:2] == close([4e-3, 3e-3]) and line["way_across_m"] == close(3e-3)
    np.testing.assert_allclose(
        line["stresses_pa"], 150e6 * (1 - np.array(line["lengths_m"]) / 1.5e-3), atol=2e6
    )
    assert result("run", "out/crack.toml", "-n", "1e4")["times_s"] == [0, 3600, None]


def test_a_line_is_not_guessed():
    uniform = part(block(lambda *_: [100, 0, 0, 0, 0, 0]), LAW + ALUMINA)
    assert "give direction" in refusal("crack-line", uniform)
    chosen = sets('line.from=["4 mm", "0 mm", "1 mm"]', "line.direction=[0, 1, 0]")
    assert result("crack-line", uniform, *chosen)["stresses_pa"] == close([100e6] * 81)
    assert "[material]" in refusal("crack-line", part("block.vtu", LAW))


@needs("ccx")
def test_the_line_of_a_spinning_disc_runs_out_from_its_bore():
    for file in (spinning_disc(), "disc.dat"):
        fissura("crack-line", part(file, LAW + ALUMINA))
        line = result("crack-line", "part.toml")
        assert np.hypot(*line["from_m"][:2]) == close(6.35e-3, rel=0.005)
        radii = np.hypot(
            *(np.array(line["from_m"]) + np.outer(line["lengths_m"], line["direction"])).T[:2]
        )
        inner, outer = 6.35e-3**2, 41.275e-3**2
        hoop = (
            3.219
            / 8
            * 3250
            * (70000 * np.pi / 30) ** 2
            * (inner + outer + inner * outer / radii**2 - 1.657 / 3.219 * radii**2)
        )
        assert radii[-1] > 0.02
        np.testing.assert_allclose(line["stresses_pa"], hoop, rtol=0.01)


def test_a_coefficient_counts_in_the_fields_own_steps():
    law = LAW.replace("modulus = 7.65", "terms = [{ coefficient = 0.01, exponent = 7.65 }]")
    field = table("time,element,volume,s1", [(5, 1, 1, 150), (10, 1, 1, 20)])
    found = result("weakest-link", part(field, law, 'time_unit = "s"'))
    assert risks(found["failure_by_time"][-1]) == close(0.01 * (150 / 400) ** MODULUS, rel=1e-5)
