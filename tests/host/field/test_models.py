"""Weakest link and cleavage, on tables and built-in specimens."""

import numpy as np
import pytest
from helpers import close, external, fissura, refusal, result, sets, write
from scipy import integrate, special

UNITS = 'stress_unit = "MPa"\nlength_unit = "mm"\n'
LAWS = """[weibull]
modulus = 10
scale = "200 MPa"
reference_volume = "1 mm^3"
poisson_ratio = 0.26
[beremin]
modulus = 20
scale = "2900 MPa"
reference_volume = "1 mm^3"
"""


def case(field):
    return write("case.toml", f"[field]\n{field}\n{LAWS}")


def table(text):
    return case(f'file = "{write("field.csv", text)}"\n{UNITS}')


def specimen(name, **sizes):
    return case(
        f'specimen = "{name}"\nstress = "100 MPa"\n'
        + "".join(f'{key} = "{size} mm"\n' for key, size in sizes.items())
    )


BAR = {"span": 40, "width": 4, "height": 3}


@pytest.mark.parametrize(
    ("name", "sizes", "factor"),
    [
        ("tension", {"length": 9, "diameter": 2}, lambda n: 1),
        ("torsion", {"length": 9, "diameter": 2}, lambda n: 2 / (n + 2)),
        ("pure-bending", BAR, lambda n: 1 / (2 * (n + 1))),
        ("four-point", BAR, lambda n: (n + 2) / (4 * (n + 1) ** 2)),
        ("three-point", BAR, lambda n: 1 / (2 * (n + 1) ** 2)),
    ],
)
def test_the_heterogeneity_table(name, sizes, factor):
    found = result("weakest-link", specimen(name, **sizes), *sets("weibull.modulus=50"))
    assert list(found["heterogeneity"].values()) == close(
        [factor(1), factor(2), factor(50)], rel=1e-6
    )
    effective = found["volume_m3"] * 1e9 * factor(50)
    assert found["failure_probability"] == close(effective * 0.5**50, rel=1e-6)
    assert found["mean_strength_pa"] == close(
        2e8 * effective**-0.02 * special.gamma(1.02), rel=1e-6
    )


@pytest.mark.parametrize(
    ("ratio", "first", "second"), [(1.72, 0.667, 0.462), (4.64, 0.187, 0.057), (6.93, 0.101, 0.024)]
)
def test_the_tubes_of_that_table(ratio, first, second):
    found = result("weakest-link", specimen("tube", length=9, inner_radius=1, outer_radius=ratio))[
        "heterogeneity"
    ]
    assert (found["1"], found["2"]) == pytest.approx((first, second), abs=1e-3)


def test_a_measured_strength_sets_the_scale():
    measured = 'weibull={modulus=10,reference_volume="1 mm^3",measured={specimen="three-point",span="40 mm",width="4 mm",height="3 mm",stress="660 MPa"}}'
    found = result(
        "weakest-link", specimen("tension", length=40, width=4, height=3), *sets(measured)
    )
    assert found["mean_strength_pa"] == close(660e6 * (1 / 242) ** 0.1)


def test_the_four_criteria():
    def mean_over_directions(v, u):
        return (
            (u * u + (1 - u * u) * (0.8 * np.cos(v) ** 2 + 0.3 * np.sin(v) ** 2)) ** 10 * 2 / np.pi
        )

    expected = {
        "rankine": 1,
        "pia": (1 + 0.8**10 + 0.3**10) ** 0.1,
        "nsa": (21 * integrate.dblquad(mean_over_directions, 0, 1, 0, np.pi / 2)[0]) ** 0.1,
        "damage": np.sqrt(1.26 * (1 + 0.64 + 0.09) - 0.26 * 2.1**2),
    }
    for criterion, ratio in expected.items():
        for row, stress in (("30,100,80", 1e8 * ratio), ("100,0,0", 1e8)):
            found = result(
                "weakest-link",
                table(f"volume,s1,s2,s3\n1,{row}\n"),
                *sets(f"weibull.criterion={criterion}"),
            )
            assert found["weibull_stress_pa"] == close(stress, rel=1e-6)


@pytest.mark.parametrize(
    ("change", "density"),
    [
        ("weibull.threshold=60 MPa", lambda s: (np.maximum(s - 60, 0) / 200) ** 10),
        (
            'weibull={terms=[{coefficient=0.01,exponent=2},{coefficient=3,exponent=9}],scale="200 MPa",reference_volume="1 mm^3"}',
            lambda s: 0.01 * (s / 200) ** 2 + 3 * (s / 200) ** 9,
        ),
    ],
)
def test_thresholds_and_flaw_populations(change, density):
    def risk(factor):
        return np.dot([2, 30], density(factor * np.array([150, 110])))

    found = result("weakest-link", table("volume,s1\n2,150\n30,110\n"), *sets(change))
    assert found["failure_probability"] == close(-np.expm1(-risk(1)))
    assert -np.expm1(-risk(found["load_factor"])) == close(1e-3)
    assert found["mean_strength_pa"] == close(
        150e6 * integrate.quad(lambda factor: np.exp(-risk(factor)), 0, 4)[0], rel=1e-6
    )


def test_singularities():
    field = table("volume,s1\n" + "".join(f"1,{300 / n**0.3}\n" for n in range(100, 0, -1)))
    ring = 'singularity={exponent=0.1,stress="150 MPa",angular_integral=2,front_length="3 mm",outer_radius="1 mm",inner_radius="0.1 mm"}'
    assert "depends on the mesh" in fissura("weakest-link", field).stderr
    for exponent, radial in ((0.1, 0.9), (0.2, np.log(10)), (0.3, 9)):
        found = result("weakest-link", field, *sets(ring, f"singularity.exponent={exponent}"))
        assert found["singularity"]["ring_probability"] == close(-np.expm1(-6 * 0.75**10 * radial))
        assert (
            found["singularity"]["certain"] == (exponent >= 0.2)
            and found["riskiest"][0]["element"] == 100
        )


STEPS = """step,element,point,volume,s1,s2,s3,p
2,1,2,3,1500,900,600,0.3
1,1,1,2,2000,0,0,0.001
2,1,1,2,1800,600,0,0.01
1,1,2,3,1000,0,0,0.01
"""


@pytest.mark.parametrize(
    ("changes", "stresses", "weights"),
    [
        ([], [2000, 1500], [2, 3]),
        (["beremin.history=current"], [1800, 1500], [2, 3]),
        (["beremin.history=since-yield"], [1800, 1500], [2, 3]),
        (["beremin.min_stress=1600 MPa"], [2000], [2]),
        (["beremin.strain_tolerance=1"], [2000, 1500 * np.exp(-0.1)], [2, 3]),
        (["beremin.strain_tolerance=0"], [2000], [2]),
        (
            ["beremin.strain_tolerance=1", "beremin.critical_strain=0.25"],
            [2000, 1500 * np.exp(-0.05)],
            [2, 3],
        ),
        (["beremin.average_pressure=true", "beremin.history=current"], [1900, 1400], [2, 3]),
        (["field.thickness=20 mm"], [2000, 1500], [40, 60]),
        (
            ["beremin.strain_correction=stress", "beremin.nucleation_rate=200"],
            [2000 * (1 - np.exp(-2)), 1500],
            [2, 3],
        ),
        (
            ["beremin.strain_correction=integrand", "beremin.nucleation_rate=200"],
            [2000, 1500],
            [2 * (1 - np.exp(-2)), 3],
        ),
    ],
)
def test_each_cleavage_option(changes, stresses, weights):
    first, second = result(
        "cleavage", table(STEPS), *sets("beremin.plastic_threshold=0.002", *changes)
    )["steps"]
    expected = np.dot(weights, np.array(stresses, float) ** 20) ** 0.05
    assert second["weibull_stress_pa"] == close(expected * 1e6, rel=1e-9)
    assert second["failure_probability"] == close(-np.expm1(-((expected / 2900) ** 20)))
    assert first["peak_stress_pa"] < 1.3e9


def test_mesh_advice():
    advice = write(
        "mesh.toml",
        '[mesh]\nk = "100 MPa√m"\nyield_stress = "500 MPa"\nyoung_modulus = "182 GPa"\npoisson_ratio = 0.3\n',
    )
    found = result("cleavage", advice)["mesh"]
    assert [
        found["opening_m"],
        found["notch_radius_m"],
        found["refined_zone_m"],
        *found["element_size_m"],
    ] == close([50e-6, 5e-6, 300e-6, 1.5e-6, 2.5e-6])


def test_faulty_tables_are_named():
    assert "field.csv:3: the volume is negative" in refusal(
        "weakest-link", table("volume,s1\n1,5\n-1,5\n")
    )
    assert "columns.sxz" in refusal(
        "weakest-link", table("volume,sxx,syy,szz,sxy,syz\n1,1,1,1,1,1\n")
    )
    assert "plastic strain" in refusal(
        "cleavage", table("volume,s1\n1,5\n"), *sets("beremin.plastic_threshold=0.002")
    )
    assert "stress_unit" in refusal(
        "weakest-link", case(f'file = "{write("f.csv", "volume [mm^3],s1" + chr(10) + "1,5")}"')
    )


def test_the_compact_tension_field():
    field = case(
        f'file = "{external("ct91_ehis-10.txt")}"\n{UNITS}columns = {{ volume = 5, s1 = 6, s2 = 7, s3 = 8, p = 12 }}'
    )
    law = sets(
        "beremin.reference_volume=4.18879e-6 mm^3",
        "beremin.plastic_threshold=0.002",
        "beremin.min_stress=1189.756 MPa",
    )
    assert result("cleavage", field, *law)["steps"][0]["weibull_stress_pa"] == close(
        2467.000361e6, rel=1e-7
    )


def test_the_spinning_disc():
    stresses = np.loadtxt(external("Spinning_disk_90k.csv"), delimiter=",", skiprows=1)[
        :, 1:
    ].reshape(-1, 8, 6)
    volumes = np.broadcast_to(np.loadtxt(external("volumes_8.csv")), stresses.shape[:2])
    rows = np.dstack([stresses / np.sqrt([1, 1, 1, 2, 2, 2]), volumes])[-1]
    field = table(
        "sxx,syy,szz,syz,sxz,sxy,volume\n" + "\n".join(",".join(map(str, row)) for row in rows)
    )
    law = sets(
        'weibull={criterion="pia",modulus=7.65,scale="74.79 MPa",reference_volume="1 m^3"}',
        "field.volume_factor=24",
    )
    assert result("weakest-link", field, *law)["failure_probability"] == close(
        0.111131533, rel=1e-7
    )
