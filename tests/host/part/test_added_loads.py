"""Fields that add, against sums worked out directly."""

import numpy as np
import pytest
from helpers import close, fissura, refusal, result
from parts import (
    FATIGUE,
    HEADER,
    LAW,
    MODULUS,
    ON_FACES,
    RESIDUAL,
    SCALE,
    N,
    block,
    criterion,
    flaw_stresses,
    matrix,
    part,
    risk_of,
    risks,
    steps,
    table,
    tensors,
    times,
    uniaxial_mean,
)
from scipy.integrate import quad
from scipy.optimize import brentq


def test_residual_compression_stays_while_tension_comes_and_goes():
    tensors([(-80,), (30,)], "residual.csv")
    service = steps('duration = "10 s"\nfactor = 1.2\nproof = true', "factor = 1")
    case = part(tensors([(200,), (60,)]), LAW + FATIGUE + service + times(1e7), RESIDUAL)
    found = result("weakest-link", case)

    def exact(time):
        return risk_of([[160, 102], [120, 90]], [10, time - 10])

    def at_once(factor):
        return risk_of([[200 * factor - 80, 60 * factor + 30]], 0)

    proof = found["proof_tests"][0]
    assert found["added_loads"] == ["residual"] and found["sampling_error"] < 1e-12
    assert found["risk"] == close(at_once(1)) and found["peak_stress_pa"] == close(120e6)
    assert risks(found["failure_by_time"][:2]) == close([at_once(1.2), exact(1e7)], rel=1e-5)
    assert risks(proof["lost"]) == close(exact(10), rel=1e-5)
    assert risks(proof["survivor_failure_probability"][1]) == close(exact(1e7) - exact(10), 1e-5)
    assert exact(proof["survivor_life_s"]) - exact(10) == close(risks(1e-3), rel=1e-4)
    assert at_once(found["load_factor"]) == close(risks(1e-3), rel=1e-4)
    assert found["mean_strength_pa"] is None and "no mean strength" in found["notes"][-1]
    assert "Factor on the main load" in fissura("weakest-link", case, "--plot", "part.html").stdout


def test_the_proof_load_multiplies_the_main_load():
    tensors([(-80,), (30,)], "residual.csv")
    law = LAW + FATIGUE + times(1e6)
    case = part(tensors([(200,), (60,)]), law, RESIDUAL)
    advice = result("weakest-link", case)["proof_load"]
    tested = steps(f'duration = "1e-15 s"\nfactor = {advice["factor"]}\nproof = true', "factor = 1")
    again = result("weakest-link", part("field.csv", law + tested, RESIDUAL))
    proof = again["proof_tests"][0]
    assert proof["survivor_failure_probability"][1] == close(1e-3, rel=1e-3)
    assert proof["lost"] == close(advice["lost"], rel=1e-4)
    assert again["proof_load"] == close(advice)


def test_figures_that_the_main_load_cannot_reach_say_so():
    tensors([(0,), (300,)], "residual.csv")
    found = result("weakest-link", part(tensors([(100,), (0,)]), LAW + FATIGUE, RESIDUAL))
    notes = " ".join(found["notes"])
    assert found["load_factor"] == 0 and "added loads alone" in notes
    assert "proof_load" not in found and "no proof load" in notes


@pytest.mark.parametrize("name", ["rankine", "pia", "nsa", "penny"])
def test_tensors_add_before_the_criterion(name):
    main, heat, braze = (90, -20, 10, 30, 0, 15), (-40, 70, 0, -25, 20, 0), (0, 10, -30, 0, 5, 20)
    tensors([heat], "heat.csv")
    tensors([np.array(braze) / 2], "braze.csv")
    loads = 'loads.heat = { file = "heat.csv" }\nloads.braze = { file = "braze.csv", scale = 2 }'
    service = steps(
        'duration = "10 s"\nfactor = 1.3\nfactors = { heat = 0 }',
        'duration = "1000 s"\nfactor = -0.5\nfactors = { heat = 1.5, braze = -1 }',
        "factor = 1",
    )
    law = LAW + criterion(name) + FATIGUE + service + times(1e5)
    found = result("weakest-link", part(tensors([main]), law, loads))
    mixes = [(1.3, 0, 1), (-0.5, 1.5, -1), (1, 1, 1)]
    sums = np.tensordot(mixes, [matrix(row) for row in (main, heat, braze)], 1)
    durations = [10, 1000, 1e5 - 1010]
    if name in ("rankine", "pia"):
        principal = np.linalg.eigvalsh(sums)
        exact = risk_of(principal if name == "pia" else principal[:, -1], durations)
    else:
        felt = np.array([flaw_stresses(tensor, name) for tensor in sums])
        exact = risk_of(felt, durations) / felt.shape[1] / uniaxial_mean(name)
    assert risks(found["failure_by_time"][1]) == close(exact, 1e-5 if name == "pia" else 3e-3)


@pytest.mark.parametrize("name", ["rankine", "penny"])
def test_loads_in_proportion_give_the_answer_of_one_field(name):
    def field(factor, file):
        return block(
            lambda x, y, z: np.array([40 * y, 5 * x, 0, 5 * z, 0, 0]) * factor, (2, 2, 1), name=file
        )

    def service(added):
        def factors(value):
            return f"factor = {value}" + (f", factors.half = {value}" if added else "")

        cycle = f'{{ duration = "1 s", {factors(1.1)} }}, {{ duration = "9 s", {factors(0.5)} }}'
        return steps(
            'duration = "1 s"\nproof = true\n' + factors(1.3).replace(", ", "\n"),
            f"repeat = 1e9\ncycle = [{cycle}]",
            factors(0).replace(", ", "\n"),
        )

    law = LAW + criterion(name) + ON_FACES + FATIGUE + times(1e6, 1e11)
    one = result("weakest-link", part(field(1, "whole.vtu"), law + service(False)))
    field(0.25, "quarter.vtu")
    loads = 'loads.half = { file = "quarter.vtu", scale = 2 }'
    two = result("weakest-link", part(field(0.5, "half.vtu"), law + service(True), loads))
    error = two["sampling_error"] + 1e-3
    assert error < 0.02
    for key in ("volume_risk", "surface_risk", "peak_stress_pa", "effective_volume_m3"):
        assert two[key] == close(one[key], rel=1e-4)
    assert risks(two["failure_by_time"]) == close(risks(one["failure_by_time"]), rel=error)
    survivors = [found["proof_tests"][0]["survivor_failure_probability"] for found in (one, two)]
    assert risks(survivors[1]) == close(risks(survivors[0]), rel=error)


def test_a_mesh_is_refined_for_the_sum():
    """Each load alone is uniform or compressive. Their sum is in tension in a thin layer."""
    block(lambda x, y, z: [-1000 * y, 0, 0, 0, 0, 0], (1, 1, 1), name="residual.vtu")
    main = block(lambda *_: [200, 0, 0, 0, 0, 0], (1, 1, 1))
    service = steps('duration = "1 s"\nfactor = { from = 0, to = 1.5 }', "factor = 0")
    case = part(main, LAW + service + times(1), 'loads.residual = { file = "residual.vtu" }')
    found = result("weakest-link", case, "-o", "risk.vtu")

    def exact(stress):
        return 16 * stress / 1000 * (stress / SCALE) ** MODULUS / (MODULUS + 1)

    assert found["risk"] == close(exact(200), rel=3e-4)
    assert risks(found["failure_by_time"][1]) == close(exact(300), rel=2e-3)
    assert exact(200 * found["load_factor"]) == close(risks(1e-3), rel=1e-3)


def test_a_load_may_be_another_step_or_unit_of_the_same_file():
    rows = [(1, 1, 1, -0.05, 0, 0, 0), (2, 1, 1, 200, 0, 0, 0)]
    field = table("step,element,volume,sxx,syy,szz,sxy", rows)
    loads = 'step = 2\nloads.cooling = { step = 1, stress_unit = "GPa" }'
    assert result("weakest-link", part(field, LAW, loads))["peak_stress_pa"] == close(150e6)


def test_a_threshold_and_a_temperature_see_the_sum():
    tensors([(-50,)], "residual.csv")
    found = result(
        "weakest-link", part(tensors([(250,)]), LAW + 'threshold = "80 MPa"\n', RESIDUAL)
    )
    assert found["risk"] == close(0.3**MODULUS)
    allowed = brentq(lambda factor: ((250 * factor - 130) / SCALE) ** MODULUS - risks(1e-3), 1, 2)
    assert found["load_factor"] == close(allowed, rel=1e-5)
    table("T [K],B [MPa^2*s]", [(300, 1e12), (1300, 1)], "law.csv")
    hot = table(HEADER + ",T [K]", [(1, 1, 150, 0, 0, 0, 0, 0, 800)])
    ramp = steps('duration = "1e6 s"\nfactor = { from = 0, to = 1 }', "factor = 0")
    law = LAW + 'by_temperature = "law.csv"\n[weibull.fatigue]\nexponent = 30\n' + ramp + times(1e6)
    damage = quad(lambda share: (150 * share - 50) ** N, 1 / 3, 1)[0]
    assert risks(result("weakest-link", part(hot, law, RESIDUAL))["failure_by_time"][1]) == close(
        ((100 ** (N - 2) + damage) ** (1 / (N - 2)) / SCALE) ** MODULUS, rel=1e-4
    )


def test_a_table_of_faces_has_loads_of_its_own():
    header = "element,area,sxx,syy,szz,sxy,nx,ny,nz"
    table(header, [(1, 2, 150, 0, 0, 0, 0, 0, 1)], "faces.csv")
    table(header, [(1, 2, -30, 0, 500, 0, 0, 0, 1)], "cooled.csv")
    tensors([(-30,)], "residual.csv")
    faces = '[weibull.surface.field]\nfile = "faces.csv"\nstress_unit = "MPa"\nlength_unit = "mm"\n'
    law, service = LAW + ON_FACES + faces, steps("factor = 2")
    assert "lack the load" in refusal("weakest-link", part(tensors([(100,)]), law, RESIDUAL))
    law += 'loads.residual = { file = "cooled.csv" }\n'
    found = result("weakest-link", part("field.csv", law + service, RESIDUAL))
    assert found["surface_risk"] == close(2 * 0.3**MODULUS)
    assert risks(found["failure_by_time"][0]) == close(risk_of([[170, 270, 270]], 0), rel=1e-5)


def test_fields_that_cannot_be_added_are_refused():
    def refused(loads=RESIDUAL, main="field.csv", service=""):
        return refusal("weakest-link", part(main, LAW + service, loads))

    tensors([(100,), (50,)])
    tensors([(10,)], "residual.csv")
    assert "part.toml:5" in refused() and "lacks point 0 of element 2" in refused()
    tensors([(10,)] * 3, "residual.csv")
    assert "it has 3 points" in refused()
    table(HEADER, [(1, 1, *[0] * 6), (2, 2, *[0] * 6)], "residual.csv")
    assert "another volume" in refused()
    table("element,volume,s1,s2,s3", [(1, 1, 1, 0, 0), (2, 1, 1, 0, 0)], "residual.csv")
    assert "export the stress tensor" in refused()
    assert "export the stress tensor" in refused('loads.a.file = "field.csv"', "residual.csv")
    for name, x in (("here.csv", 0), ("there.csv", 1)):
        table(HEADER + ",x,y,z", [(1, 1, *[1] * 6, x, 0, 0)], name)
    assert "lies elsewhere" in refused('loads.a.file = "there.csv"', "here.csv")
    only_s1 = table("volume,s1", [(1, 100)], "s1.csv")
    assert "only s1" in refused("", only_s1, steps("factor = -1"))

    mesh = block(lambda *_: [100, 0, 0, 0, 0, 0])
    assert "it is a mesh" in refused(f'loads.a.file = "{mesh}"')
    assert "that is a mesh" in refused('loads.a.file = "field.csv"', mesh)
    block(lambda *_: [1, 0, 0, 0, 0, 0], (2, 2, 2), name="other.vtu")
    assert "its cells" in refused('loads.a.file = "other.vtu"', mesh)
    block(lambda *_: [1, 0, 0, 0, 0, 0], sides=(8, 3, 2.1), name="other.vtu")
    assert "0.1 mm" in refused('loads.a.file = "other.vtu"', mesh)

    assert "four loads" in refused("\n".join(f"loads.{name}.scale = 1" for name in "abcd"))
    assert "a name and a field" in refused('loads.file = "field.csv"')
    assert "loads" in refused("load.a.scale = 1") and "scale" in refused("loads.a.scal = 1")
    assert "settles this" in refused("loads.a.volume_factor = 2")
    assert "one step" in refused('loads.a.time_unit = "s"')
    assert "heat" in refused("loads.heat.scale = 1", service=steps("factors.haet = 2"))
