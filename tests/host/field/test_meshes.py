"""Files as CalculiX, meshio and VTK really write them."""

import subprocess

import meshio
import numpy as np
import pytest
import vtk
from helpers import (
    FIXTURES,
    close,
    external,
    fissura,
    measured,
    needs,
    refusal,
    result,
    sets,
    write,
)
from scipy import integrate
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy

CUBE = np.array(
    [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]], float
)


def case(file, *keys):
    law = '[weibull]\nmodulus = 10\nscale = "200 MPa"\nreference_volume = "1 mm^3"\n'
    return write(
        "case.toml",
        "\n".join(
            [law, "[field]", f'file = "{file}"', 'stress_unit = "MPa"', 'length_unit = "mm"', *keys]
        ),
    )


def turned(stress):
    """Uniaxial stress along (2, 3, 6)/7, so that a wrong order of shears shows."""
    return np.outer(stress, np.array([4, 9, 36, 6, 18, 12]) / 49)


def vtk_block(cell_type, stress_at):
    """The unit square or cube, meshed by VTK itself."""
    source = vtk.vtkCellTypeSource()
    source.SetCellType(cell_type)
    source.SetBlocksDimensions(2, 2, 2)
    source.SetOutputPrecision(vtk.vtkAlgorithm.DOUBLE_PRECISION)
    source.Update()
    grid = source.GetOutput()
    points = vtk_to_numpy(grid.GetPoints().GetData())
    points /= 2
    stress = numpy_to_vtk(turned(stress_at(points)), deep=True)
    stress.SetName("Stress")
    grid.GetPointData().AddArray(stress)
    writer = vtk.vtkXMLUnstructuredGridWriter()
    writer.SetInputData(grid)
    writer.SetFileName("block.vtu")
    return writer


@pytest.mark.parametrize("cell_type", [5, 9, 22, 23, 28, 10, 12, 13, 14, 24, 25, 26, 27, 29])
def test_nodal_stress_is_integrated_in_every_cell_type(cell_type):
    power = 2 if cell_type > 20 else 1
    vtk_block(cell_type, lambda points: 100 * ((points[:, 0] + points[:, 1]) / 2) ** power).Write()
    found = result("weakest-link", case("block.vtu"))
    n = 10 * power
    assert found["volume_m3"] == close(1e-9) and found["peak_stress_pa"] == close(1e8)
    assert found["heterogeneity"]["m"] == close(
        (4 - 2.0 ** (1 - n)) / ((n + 1) * (n + 2)), rel=3e-4
    )


def test_plane_cells_can_be_turned_about_the_axis():
    vtk_block(23, lambda points: 100 * points[:, 0]).Write()
    found = result("weakest-link", case("block.vtu", "axisymmetric = true"))
    assert (found["volume_m3"], found["heterogeneity"]["m"]) == close(
        (np.pi * 1e-9, 2 / 12), rel=1e-4
    )


@pytest.mark.parametrize(
    "options",
    [
        "SetDataModeToAscii",
        "SetDataModeToBinary",
        "SetDataModeToBinary SetCompressorTypeToNone SetHeaderTypeToUInt64",
        "SetDataModeToAppended EncodeAppendedDataOn SetByteOrderToBigEndian",
        "SetDataModeToAppended EncodeAppendedDataOn SetCompressorTypeToNone",
        "SetDataModeToAppended EncodeAppendedDataOff SetHeaderTypeToUInt64",
        "SetDataModeToAppended EncodeAppendedDataOff SetCompressorTypeToNone",
    ],
)
def test_every_encoding_of_vtk(options):
    writer = vtk_block(25, lambda points: 100 * points[:, 2])
    writer.SetBlockSize(512)
    for option in options.split():
        getattr(writer, option)()
    writer.Write()
    assert result("weakest-link", case("block.vtu"))["heterogeneity"]["m"] == close(
        1 / 11, rel=1e-4
    )


@pytest.mark.parametrize(
    "options", [{"binary": False}, {"compression": None}, {"compression": "zlib"}]
)
def test_cell_stress_from_meshio_and_the_map_back(options):
    cells = [("hexahedron", [range(8)]), ("wedge", [[0, 1, 3, 4, 5, 7]]), ("tetra", [[0, 1, 3, 4]])]
    meshio.Mesh(
        CUBE, cells, cell_data={"stress": [turned([100]), turned([150]), turned([200])]}
    ).write("part.vtu", **options)
    risks = np.array([0.5**10, 0.75**10 / 2, 1 / 6])
    assert result("weakest-link", case("part.vtu"), "-o", "risk.vtu")["risk"] == close(risks.sum())
    assert np.concatenate(
        meshio.read("risk.vtu").cell_data["failure_probability"]
    ).ravel() == close(-np.expm1(-risks))


def test_faulty_meshes_are_named():
    def refused(cells, name="S"):
        meshio.Mesh(CUBE, cells, point_data={name: turned(np.ones(8))}).write("part.vtu")
        return refusal("weakest-link", case("part.vtu"))

    assert "cell 0 is folded" in refused([("hexahedron", [[0, 1, 3, 2, 4, 5, 7, 6]])])
    assert "cell 0 has VTK type 3" in refused([("line", [[0, 1]])])
    assert "cell 1 is a shell" in refused([("tetra", [[0, 1, 3, 4]]), ("triangle", [[0, 1, 2]])])
    assert 'no stress array was found among "E"' in refused([("tetra", [[0, 1, 3, 4]])], "E")


@pytest.mark.parametrize("name", ["ascii.vtu", "zlib.vtu", "raw.vtu"])
@pytest.mark.parametrize("size", [b"NumberOfPoints", b"NumberOfCells"])
def test_false_sizes_take_no_memory(name, size):
    fissura("weakest-link", case(FIXTURES / name))
    write("false.vtu", (FIXTURES / name).read_bytes().replace(size + b'="', size + b'="400000000'))
    code, message, megabytes = measured("weakest-link", case("false.vtu"))
    assert code == 2 and "the mesh needs" in message and megabytes < 100


@needs("ccx")
@pytest.mark.parametrize("element", ["CAX8R", "CAX8"])
def test_a_calculix_tube_meets_the_closed_form(element):
    def node(column, row):
        return 1 + 3 * column + row

    lines = [
        "*NODE",
        *(
            f"{node(i, j)},{10 + i * 7.2 / 40},{j / 2}"
            for i in range(41)
            for j in range(3)
            if (i % 2, j) != (1, 1)
        ),
    ]
    corners = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]
    lines += [
        f"*ELEMENT,TYPE={element},ELSET=TUBE",
        *(f"{e + 1}," + ",".join(str(node(2 * e + i, j)) for i, j in corners) for e in range(20)),
    ]
    lines += [
        "*MATERIAL,NAME=M",
        "*ELASTIC",
        "330000,0.26",
        "*SOLID SECTION,ELSET=TUBE,MATERIAL=M",
        "*BOUNDARY",
        "1,2,2",
    ]
    for pressure in (20, 50):
        lines += [
            "*STEP",
            "*STATIC",
            "*DLOAD",
            f"1,P4,{pressure}",
            "*EL PRINT,ELSET=TUBE",
            "S,EVOL,COORD",
            "*END STEP",
        ]
    write("tube.inp", "\n".join(lines) + "\n")
    subprocess.run(["ccx", "tube"], check=True, capture_output=True)
    risk = integrate.quad(
        lambda r: 2 * np.pi * r * (50 * (1 + (17.2 / r) ** 2) / (1.72**2 - 1) / 200) ** 10, 10, 17.2
    )[0]
    found = result("weakest-link", case("tube.dat", "volume_factor = 180"), "-o", "map.vtu")
    assert found["risk"] == close(risk, rel=0.02) and found["riskiest"][0]["element"] == 1
    assert len(meshio.read("map.vtu").points) == 20
    assert result("weakest-link", "case.toml", *sets("field.step=1"))["risk"] == close(
        found["risk"] * 0.4**10, rel=1e-4
    )


def test_calculix_shear_order_and_missing_volumes():
    assert result("weakest-link", case(FIXTURES / "turned.dat"))["peak_stress_pa"] == close(49e6)
    write("cut.dat", (FIXTURES / "turned.dat").read_text().split(" volume")[0])
    assert "EVOL" in refusal("weakest-link", case("cut.dat"))


def test_the_public_calculix_beam_has_no_weights_and_is_refused():
    assert "50 integration points" in refusal("weakest-link", case(external("ccx_simplebeam.dat")))


def test_the_public_vtu_has_its_own_principal_stresses():
    file = external("ccx_static.vtu")
    mesh = meshio.read(file)
    found = result("weakest-link", case(file), *sets("field.stress_unit=Pa", "field.length_unit=m"))
    assert found["volume_m3"] == close(np.ptp(mesh.points, axis=0).prod())
    # Each node's ten components become a cell of unit volume, shifted into tension so that pia
    # weighs all three principal stresses.
    stress = mesh.point_data["S"].astype(float)
    stress[:, [0, 1, 2, 7, 8, 9]] += np.abs(stress[:, 7]).max()
    meshio.Mesh(CUBE, [("hexahedron", [range(8)] * len(stress))], cell_data={"S": [stress]}).write(
        "nodes.vtu"
    )
    for modulus in (1, 3, 10):
        changes = sets(
            "field.stress_unit=Pa", "weibull.criterion=pia", f"weibull.modulus={modulus}"
        )
        found = result("weakest-link", case("nodes.vtu"), *changes)["weibull_stress_pa"]
        assert found == close((stress[:, 7:] ** modulus).sum() ** (1 / modulus), rel=1e-6)
