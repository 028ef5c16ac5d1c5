"""Batdorf's criterion, surface flaws, and laws that vary with the temperature."""

from pathlib import Path

import meshio
import numpy as np
import pytest
import vtk
from helpers import close, fissura, needs, refusal, result, sets, write
from parts import (
    FATIGUE,
    MODULUS,
    SURFACE,
    VOLUME,
    block,
    criterion,
    flaw_stresses,
    part,
    spinning_disc,
    table,
    uniaxial_mean,
)
from scipy import integrate
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy


def risk(file, law, field="", key="risk"):
    return result("weakest-link", part(file, law, field))[key]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("nsa", [4.98307, 16.3, 0.69570]),
        ("griffith", [2.33550, 2.92676, 3.93843]),
        ("penny", [2.07062, 1.96541, 5.28889]),
    ],
)
def test_the_check_values(name, expected):
    states = [(100, 100, 0), (100, 100, 100), (100, 0, -100), (100, 0, 0), (0, -50, -100)]
    found = [
        risk(table("volume,s1,s2,s3", [(1, *state)]), VOLUME + criterion(name)) for state in states
    ]
    assert found == close([*expected, 1, 0], rel=1e-4)


@pytest.mark.parametrize("modulus", [2, 7.65, 30, 100])
def test_any_state_against_a_lattice_of_directions(modulus):
    random = np.random.default_rng(4)
    for lesser in 1 - np.sort(random.exponential(1, (6, 2)) ** 2, axis=1):
        law = VOLUME.replace("7.65", str(modulus)) + criterion("penny")
        expected = np.mean(
            flaw_stresses(np.diag([1, *lesser]), "penny") ** modulus
        ) / uniaxial_mean("penny", modulus)
        assert risk(table("volume,s1,s2,s3", [(1, 100, *(100 * lesser))]), law) == close(
            expected, rel=1e-3
        )


@pytest.mark.parametrize(
    ("name", "expected"), [("nsa", 4.98307), ("semicircular", 2.15079), ("pia", 2), ("rankine", 1)]
)
def test_an_equibiaxial_face(name, expected):
    free = table("area,sxx,syy,szz,sxy,syz,sxz", [(1, 100, 0, 100, 0, 0, 0)])
    assert risk(free, SURFACE + criterion(name), key="surface_risk") == close(expected, rel=1e-5)
    pressed = table(
        "area,nx,ny,nz,sxx,syy,szz,sxy,syz,sxz", [(1, 0, 2, 0, 100, -500, 100, 0, 0, 0)]
    )
    assert risk(pressed, SURFACE + criterion(name)) == close(expected, rel=1e-5)


def test_a_face_under_pressure_needs_its_normal():
    pressed = table("area,sxx,syy,szz,sxy,syz,sxz", [(1, 100, -500, 100, 0, 0, 0)])
    assert "nx, ny and nz" in fissura("weakest-link", part(pressed, SURFACE)).stderr


def bent(x, y, z):
    return [100 * y / 3, 0, 0, 0, 0, 0]


def test_the_faces_of_a_mesh_less_its_planes():
    share = 1 / (MODULUS + 1)
    whole = result("weakest-link", part(block(bent), VOLUME + SURFACE), "-o", "map.vtu")
    assert whole["surface"]["area_m2"] == close(92e-6)
    assert whole["surface_risk"] == close(16 + 48 * share, rel=1e-4)
    assert whole["volume_risk"] == close(48 * share, rel=1e-4)
    assert whole["risk"] == close(whole["surface_risk"] + whole["volume_risk"])
    arrays = meshio.read("map.vtu").cell_data
    assert [np.sum(arrays[key]) for key in ("volume_risk", "surface_risk")] == close(
        [whole["volume_risk"], whole["surface_risk"]]
    )
    planes = (
        'exclude = [{ z = "0 mm" }, { normal = [0, 5, 0], through = ["1 mm", "3 mm", "0 mm"] }]'
    )
    assert risk("block.vtu", SURFACE + planes, "volume_factor = 2") == close(48 * share, rel=1e-4)
    assert "no outer face" in refusal(
        "weakest-link", part("block.vtu", SURFACE + 'exclude = [{ x = "4 mm" }]')
    )
    assert (
        "exclude" in fissura("weakest-link", part("block.vtu", SURFACE, "volume_factor = 2")).stderr
    )


@pytest.mark.parametrize("kind", [10, 13, 14, 24, 25, 26, 27, 71, 5, 9, 23])
def test_the_faces_of_every_kind_of_cell(kind):
    source = vtk.vtkCellTypeSource()
    source.SetCellType(kind)
    source.SetBlocksDimensions(2, 2, 2)
    source.Update()
    grid = source.GetOutput()
    points = vtk_to_numpy(grid.GetPoints().GetData())
    stress = numpy_to_vtk(np.outer(points[:, 1] * 50, [1, 0, 0, 0, 0, 0]), deep=True)
    stress.SetName("Stress")
    grid.GetPointData().AddArray(stress)
    writer = vtk.vtkXMLUnstructuredGridWriter()
    writer.SetInputData(grid)
    writer.SetFileName("cells.vtu")
    writer.Write()
    found = result(
        "weakest-link", part("cells.vtu", SURFACE, 'thickness = "2 mm"' * (kind in (5, 9, 23)))
    )
    assert found["surface"]["area_m2"] == close(24e-6, rel=1e-5)
    assert found["risk"] == close(4 + 8 / (MODULUS + 1), rel=2e-4)


def test_the_faces_of_a_body_of_revolution():
    points = np.array([[2, 0, 0], [3, 0, 0], [3, 5, 0], [2, 5, 0]], float)
    meshio.Mesh(
        points, [("quad", [[0, 1, 2, 3]])], {"stress": np.tile([0, 100.0, 0, 0, 0, 0], (4, 1))}
    ).write("ring.vtu")
    found = result("weakest-link", part("ring.vtu", SURFACE, "axisymmetric = true"))
    assert found["surface"]["area_m2"] == close(60e-6 * np.pi) and found["risk"] == close(
        50 * np.pi
    )


def test_bend_bars_convert_by_area():
    bar = 'specimen = "four-point"\nspan = "40 mm"\nwidth = "4 mm"\nheight = "3 mm"\nstress = "380 MPa"\n'
    rod = '[field]\nspecimen = "tension"\nlength = "30 mm"\ndiameter = "6 mm"\nstress = "1 MPa"\n'
    law = '[weibull.surface]\nmodulus = 10\nreference_area = "1 mm^2"\n[weibull.surface.measured]\n'
    area = 20 * (4 + 3 / 11) * 12 / 11
    assert result("weakest-link", write("rod.toml", rod + law + bar))["mean_strength_pa"] == close(
        380e6 * (area / (180 * np.pi)) ** 0.1
    )


def test_faces_can_come_from_a_table_of_their_own():
    table("area,x,y,z,s1", [(2, 0, 0, 0, 100), (1, 1, 0, 0, 50)], "faces.csv")
    faces = 'field = { file = "faces.csv", stress_unit = "MPa", length_unit = "mm" }'
    found = result("weakest-link", part(block(bent), VOLUME + SURFACE + faces), "-o", "map.vtu")
    assert found["surface_risk"] == close(2 + 0.5**MODULUS)
    assert sum(map(np.sum, meshio.read("map.vtu").cell_data["surface_risk"])) == close(
        found["surface_risk"]
    )
    assert "area" in refusal("weakest-link", part(table("volume,s1", [(1, 100)]), VOLUME + SURFACE))


def test_the_load_factor_is_for_volume_and_surface_together():
    law = VOLUME + SURFACE.replace("7.65", "4")
    found = result("weakest-link", part(block(bent), law), "--risk", "0.01")
    factor = found["load_factor"]
    assert found["volume_risk"] * factor**MODULUS + found["surface_risk"] * factor**4 == close(
        -np.log(0.99)
    )


HEAT = 'reference_volume = "1 mm^3"\nby_temperature = "law.csv"\n'


@pytest.mark.parametrize("name", ["rankine", "penny"])
def test_a_law_follows_the_temperature(name):
    table("T [°C],modulus,scale [MPa]", [(20, 12, 300), (1020, 7, 150)], "law.csv")
    block(lambda *_: [100, 100, 0, 0, 0, 0], (2, 1, 1), T=lambda x, y, z: 20 + 125 * x)
    found = result(
        "weakest-link", part("block.vtu", HEAT + criterion(name), 'temperature_unit = "°C"')
    )

    def expected(factor):
        def density(x):
            modulus = 12 - 5 * x / 8
            gain = (
                1
                if name == "rankine"
                else np.mean(flaw_stresses(np.diag([1, 1, 0]), name) ** modulus)
                / uniaxial_mean(name, modulus)
            )
            return 6 * gain * (100 * factor / (300 - 150 * x / 8)) ** modulus

        return integrate.fixed_quad(np.vectorize(density), 0, 8, n=12)[0]

    assert found["risk"] == close(expected(1), rel=3e-4)
    assert expected(found["load_factor"]) == close(-np.log(0.999), rel=1e-3)


def test_temperatures_are_never_guessed():
    table("T [°C],modulus,scale [MPa]", [(20, 12, 300), (1020, 7, 150)], "law.csv")
    hot = table("volume,s1,T [K]", [(1, 100, 1400)])
    assert "1400.0 K" in refusal("weakest-link", part(hot, HEAT))
    assert "temperature_unit" in refusal(
        "weakest-link", part(table("volume,s1,T", [(1, 100, 400)]), HEAT)
    )
    assert "temperature_unit" in refusal("weakest-link", part(block(bent), HEAT))
    assert "by_temperature gives this too" in refusal(
        "weakest-link", part("block.vtu", HEAT + "modulus = 3")
    )


@needs("ccx")
def test_the_disc_from_calculix():
    frd = spinning_disc()
    law = VOLUME.replace("100 MPa", "1122.83 MPa")
    sector = f"volume_factor = {72 * 38}"
    for file in (frd, "disc.dat"):
        for name, expected in {
            "rankine": 1.906e-3,
            "pia": 1.918e-3,
            "nsa": 2.406e-3,
            "griffith": 1.773e-3,
            "penny": 1.687e-3,
        }.items():
            assert risk(file, law + criterion(name), sector, "failure_probability") == close(
                expected, rel=0.005
            )
        timed = part(
            file, law + criterion("pia") + FATIGUE + '[run]\ntimes = ["1 s", "100 s"]', sector
        )
        assert result("weakest-link", timed)["failure_by_time"][1:3] == close(
            [6.903e-3, 0.02402], rel=0.005
        )
    fissura("weakest-link", "part.toml", *sets(f"field.file={frd}"), "--plot", "disc.html")
    page = Path("disc.html").read_text()
    assert all(
        title in page
        for title in (
            "Where the risk lies, seen along z",
            "Failure against load",
            "Failure against time",
            "The proof load",
        )
    )
