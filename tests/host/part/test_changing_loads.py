"""Ramps, negative factors and records on a part, against sums worked out directly."""

import numpy as np
import pytest
from helpers import close, result, write
from parts import (
    FATIGUE,
    LAW,
    MODULUS,
    ON_FACES,
    RESIDUAL,
    SCALE,
    B,
    N,
    criterion,
    matrix,
    part,
    risk_of,
    risks,
    staircase,
    steps,
    table,
    tensors,
    times,
)


@pytest.mark.parametrize("header", ["volume,s1,s2,s3", "volume,sxx,syy,szz,sxy"])
def test_a_negative_factor_turns_compression_into_tension(header):
    rows = [(1, 50, 0, -150, 0), (1, 0, 0, -100, 0)]
    field = table(header, [row[: header.count(",") + 1] for row in rows])
    service = steps('duration = "100 s"\nfactor = 2', "factor = -1")
    found = result("weakest-link", part(field, LAW + FATIGUE + service + times(100, 1e4)))
    assert risks(found["failure_by_time"][1:3]) == close(
        [risk_of([[100]], 100), risk_of([[100, 0], [150, 100]], [100, 9900])], rel=1e-5
    )
    assert found["risk"] == close(risk_of([[50]], 0))


def test_a_reversed_bend_bar_is_at_risk_on_both_sides():
    bar = 'span = "40 mm"\nwidth = "4 mm"\nheight = "3 mm"\nstress = "200 MPa"'
    service = steps('duration = "1 s"\nfactor = 1', "factor = -1")
    law = LAW + ON_FACES + service + times(1, 2)
    case = write("bar.toml", f'[field]\nspecimen = "four-point"\n{bar}\n[weibull]\n{law}')
    found = result("weakest-link", case)
    assert risks(found["failure_by_time"][1:3]) == close([found["risk"], 2 * found["risk"]], 2e-3)


def test_compression_for_ever_breaks_nothing():
    field = tensors([(30, 30, 30, 30, 30, 30)])
    found = result("weakest-link", part(field, LAW + FATIGUE + steps("factor = -1")))
    assert not any(found["failure_by_time"]) and found["life_s"] is None


@pytest.mark.parametrize("constant", [B, 1e7])
@pytest.mark.parametrize("corners", [(0, 1.5, 0.2, 1), (-1, 1.5, -2, 1)])
def test_ramps_of_one_field_are_the_limit_of_staircases(corners, constant):
    durations, moments = (10, 3000, 50), (8, 10, 30, 3010, 3060)
    ramps = [
        f'duration = "{duration} s"\nfactor = {{ from = {start}, to = {end} }}'
        for start, end, duration in zip(corners, corners[1:], durations, strict=False)
    ]
    law = LAW + FATIGUE.replace("320", str(constant)) + steps(*ramps, "factor = 0")
    found = result("weakest-link", part(tensors([(100, -60)]), law + times(*moments)))
    for moment, probability in zip(moments, found["failure_by_time"][1:], strict=False):
        factors, spans = staircase(np.transpose([corners]), durations, moment, 100000)
        exact = risk_of(np.maximum(100 * factors, -60 * factors), spans, constant)
        assert risks(probability) == close(exact, rel=3e-4)


@pytest.mark.parametrize("fatigue", [True, False])
@pytest.mark.parametrize("name", ["rankine", "pia"])
def test_ramps_that_turn_the_stress_are_the_limit_of_staircases(name, fatigue):
    main, heat = (120, 0, 0, 20, 0, 10), (-30, 110, 20, 0, 15, 0)
    corners, durations, moments = [(0, -1), (1, 0), (0, 1), (1, 1)], (10, 500, 40), (7, 400, 550)
    ramps = [
        f'duration = "{duration} s"\nfactor = {{ from = {start[0]}, to = {end[0]} }}\n'
        f"factors.residual = {{ from = {start[1]}, to = {end[1]} }}"
        for start, end, duration in zip(corners, corners[1:], durations, strict=False)
    ]
    tensors([heat], "residual.csv")
    law = LAW + criterion(name) + FATIGUE * fatigue + steps(*ramps, "factor = 0") + times(*moments)
    found = result("weakest-link", part(tensors([main]), law, RESIDUAL))
    for moment, probability in zip(moments, found["failure_by_time"][1:], strict=False):
        mixes, spans = staircase(corners, durations, moment, 50000)
        principal = np.linalg.eigvalsh(np.tensordot(mixes, [matrix(main), matrix(heat)], 1))
        felt = principal if name == "pia" else principal[:, -1]
        assert risks(probability) == close(risk_of(felt, spans, B if fatigue else np.inf), 4e-4)


@pytest.mark.parametrize("residual", [0, -50])
def test_a_billion_ramps_have_the_closed_form(residual):
    tensors([(residual,)], "residual.csv")
    up, down = (
        f'{{ duration = "1 s", factor = {{ from = {start}, to = {1 - start} }} }}'
        for start in (0, 1)
    )
    law = LAW + FATIGUE + steps(f"repeat = 1e9\ncycle = [{up}, {down}]", "factor = 0")
    case = part(tensors([(100 - residual,)]), law + times(2e5, 3e9), RESIDUAL * (residual != 0))
    found = result("weakest-link", case)

    def exact(cycles):
        damage = 2 * cycles * 100 ** (N + 1) / (N + 1) / (100 - residual) / B
        return (damage ** (1 / (N - 2)) / SCALE) ** MODULUS

    assert risks(found["failure_by_time"][1:]) == close([exact(1e5), exact(1e9), exact(1e9)], 1e-4)
    assert exact(found["life_s"] / 2) == close(risks(1e-3), rel=1e-3)


def test_a_long_record_of_many_points_is_within_its_stated_error():
    random = np.random.default_rng(3)
    main, residual = random.uniform(0, 100, 3000), random.uniform(-40, 20, 3000)
    factors = random.uniform(0.2, 1.2, 12000).round(4)
    table("time [s],factor", enumerate([*factors, 0]), "record.csv")
    tensors(np.transpose([residual]), "residual.csv")
    law = LAW + FATIGUE + steps('record = "record.csv"') + times(777, 12000)
    found = result("weakest-link", part(tensors(np.transpose([main])), law, RESIDUAL))
    exact = [
        sum(
            risk_of(np.outer(factors[:rows], main[some]) + residual[some], 1)
            for some in np.array_split(np.arange(3000), 30)
        )
        for rows in (777, 12000)
    ]
    assert found["sampling_error"] < 0.03
    assert risks(found["failure_by_time"][1:3]) == close(exact, rel=found["sampling_error"] + 1e-3)


@pytest.mark.parametrize("has_heat", [False, True])
def test_a_linear_record_that_repeats_is_the_limit_of_staircases(has_heat):
    main, heat = (120, -70, 0, 20), (-30, 60, 20, 0, 15)
    corners, durations = [(0.2, 1), (1.1, -0.5), (-1.2, 0.3), (0.2, 1)], (10, 200, 40)
    rows = np.column_stack([np.cumsum([0, *durations]), corners])
    table("time [s],force,dT" if has_heat else "time [s],force", rows[:, : 2 + has_heat], "log.csv")
    tensors([heat], "residual.csv")
    keys = 'factors = { residual = "dT" }' if has_heat else 'negative = "keep"'
    record = f'record = {{ file = "log.csv", factor = "force", interpolate = "linear", {keys} }}'
    law = LAW + FATIGUE + steps(f"repeat = 3\n{record}", "factor = 0") + times(7, 190, 700)
    found = result("weakest-link", part(tensors([main]), law, RESIDUAL * has_heat))
    for moment, probability in zip((7, 190, 700), found["failure_by_time"][1:4], strict=True):
        mixes, spans = staircase(corners[:1] + corners[1:] * 3, durations * 3, moment, 20000)
        sums = np.tensordot(mixes, [matrix(main), matrix(heat) * has_heat], 1)
        assert risks(probability) == close(risk_of(np.linalg.eigvalsh(sums)[:, -1], spans), 4e-4)


def many_points(regions, count=40000):
    """A main and a residual field with these pairs of stresses, each scattered over many points."""
    scatter = np.random.default_rng(5).uniform(0.8, 1, (count, 1))
    stresses = np.resize(regions, (count, 2)) * scatter
    tensors(stresses[:, 1:], "residual.csv")
    tensors(stresses[:, :1])
    return stresses


def test_a_sample_finds_the_flaws_that_a_proof_test_misses():
    """The test covers the half of the points that has all but a millionth of the risk."""
    stresses = many_points([(90, 0), (0, 14)])
    service = steps(
        'duration = "1 s"\nfactor = 1.3\nfactors.residual = 0\nproof = true', "factor = 1"
    )
    case = part("field.csv", LAW + service + times(2), RESIDUAL)
    found = result("weakest-link", case, "--risk", "1e-7")
    survivors = found["proof_tests"][0]["survivor_failure_probability"][1]
    assert found["sampling_error"] < 0.02
    assert risks(survivors) == close(risk_of(stresses[None, :, 1], 0), rel=0.02)


def test_a_sample_finds_the_flaws_of_a_long_step_among_brief_extremes():
    """Those that both loads open have a millionth of the risk at the extremes, and most in the end."""
    modulus, stresses = 30, many_points([(200, -200), (-200, 200), (125, 125)])
    mixes = [(1, 0), (0, 1), *((0.1 * share, 0) for share in range(8)), (0.45, 0.45), (0, 0)]
    durations = [1e-6] * 10 + [1e9]
    entries = [f"factor = {main}\nfactors.residual = {other}" for main, other in mixes]
    timed = [f'duration = "{time} s"\n{own}' for time, own in zip(durations, entries, strict=False)]
    law = LAW.replace(str(MODULUS), str(modulus)) + FATIGUE + steps(*timed, entries[-1])
    found = result("weakest-link", part("field.csv", law + times(2e9), RESIDUAL))
    exact = risk_of(mixes[:-1] @ stresses.T, durations, modulus=modulus)
    assert found["sampling_error"] < 0.02
    assert risks(found["failure_by_time"][1]) == close(exact, rel=0.02)
