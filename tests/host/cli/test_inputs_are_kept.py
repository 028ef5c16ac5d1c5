"""No output replaces an input or another output, even by force."""

import os
import shutil
from pathlib import Path

import fissura as package
import meshio
import numpy as np
import pytest
from fields import CASES, field_case
from helpers import JOINT, SCENARIOS, fissura, refusal, write


def contents():
    return {file: file.read_bytes() for file in Path().rglob("*") if file.is_file()}


def collection(*files):
    entries = "".join(f'<DataSet timestep="{at}" file="{own}"/>' for at, own in enumerate(files))
    return write("all.pvd", f"<VTKFile><Collection>{entries}</Collection></VTKFile>")


@pytest.mark.parametrize("listed", [False, True])
@pytest.mark.parametrize("output", ["parallel_0.vtu", "parallel.pvtu", "first.vtu", "case.toml"])
def test_a_step_that_is_not_even_read_is_kept(listed, output):
    for name in ("parallel.pvtu", "parallel_0.vtu"):
        shutil.copyfile(CASES / name, name)
    files = ["parallel.pvtu", "first.vtu", "last.vtu"]
    for name in files[1:]:
        shutil.copyfile(CASES / "scalars.vtu", name)
    case = field_case(files if listed else collection(*files))
    before = contents()
    for option in ("-o", "--plot"):
        assert "also the input" in refusal("weakest-link", case, option, output, "--force")
    with pytest.raises(package.InputError, match="also the input"):
        package.weakest_link(case, output=output, force=True)
    assert contents() == before
    fissura("weakest-link", case, "-o", "map.vtu", "--force")


def test_the_arrays_of_an_xdmf_file_are_kept():
    corners = np.vstack([np.zeros(3), np.eye(3)])
    meshio.Mesh(corners, [("tetra", [range(4)])], {"S": np.ones((4, 6))}).write("part.xdmf")
    # No map may end in .h5, so the arrays get a name that one could have.
    Path("part.h5").rename("part.dat")
    Path("part.xdmf").write_text(Path("part.xdmf").read_text().replace("part.h5", "part.dat"))
    with pytest.raises(package.InputError, match="also the input"):
        package.weakest_link(field_case("part.xdmf"), output="part.dat", force=True)


@pytest.mark.parametrize(
    "other", ["x.html", "./x.html", "in/../x.html", "link.html", "here/x.html"]
)
def test_two_outputs_are_not_one_file(other):
    Path("in").mkdir()
    Path("link.html").symlink_to("x.html")
    Path("here").symlink_to(".")
    # The case is not there, so this is before any work.
    for first, second in (("-o", "--draws"), ("--plot", "--draws"), ("-o", "--plot")):
        words = ("fit", "growth", "none.toml", first, "x.html", second, other, "--force")
        assert "a name of its own" in refusal(*words)
    with pytest.raises(package.InputError, match="a name of its own"):
        package.fit_growth({}, output="x.html", draws=other, force=True)
    assert not Path("x.html").exists()


def test_outputs_of_a_fit_by_hard_links_and_by_names_of_their_own():
    case = package.example("crack-speeds")
    os.link(write("a", "kept"), "b")
    assert "of its own" in refusal("fit", "growth", case, "-o", "a", "--draws", "b", "--force")
    before = contents()
    assert "the input" in refusal("fit", "growth", case, "-o", case, "--draws", "c", "--force")
    with pytest.raises(package.InputError, match="also the input"):
        package.fit_growth(case, output="c", draws=case, force=True)
    assert contents() == before
    fissura("fit", "growth", case, "-o", "a", "--draws", "c", "--force")
    assert Path("a").read_text() != Path("c").read_text()


@pytest.mark.parametrize("output", ["joint.toml", "joint.csv"])
def test_runs_solutions_and_sweeps_keep_their_scenario(output):
    shutil.copy(JOINT, ".")
    shutil.copy(SCENARIOS / "joint.csv", ".")
    before = contents()
    changed = package.Scenario(package.Scenario("joint.toml"), {"run.realisations": 10})
    for command in (package.run, package.solve):
        for scenario in ("joint.toml", changed):
            with pytest.raises(package.InputError, match="also the input"):
                command(scenario, output=output, force=True)
    sweep = ("sweep", "joint.toml", "--vary", "material.growth.exponent=7,8")
    assert "also the input" in refusal(*sweep, "-o", output, "--force")
    assert contents() == before


def test_a_merge_replaces_a_part_only_if_that_loses_nothing():
    for seed in (1, 2):
        package.run(JOINT, 10, seed, output=f"{seed}.h5", keep=5)
    before = contents()
    assert "also the input" in refusal("merge", "1.h5", "2.h5", "-o", "./2.h5", "--force")
    with pytest.raises(package.InputError, match="also the input"):
        package.merge(["1.h5", "2.h5"], "2.h5", force=True)
    assert contents() == before
    package.run(JOINT, 10, 3, output="3.h5")
    package.merge(["1.h5", "3.h5"], "1.h5", force=True)
    assert package.load("1.h5").realisations == 20


@pytest.mark.parametrize("output", ["whole.frd", "whole.inp"])
def test_the_files_beside_a_dat_are_kept(output):
    case = field_case(shutil.copyfile(CASES / "whole.dat", "whole.dat"))
    write("whole.frd", "    1C\n 9999\n")
    write("whole.inp", "*HEADING\n")
    before = contents()
    assert "also the input" in refusal("weakest-link", case, "-o", output, "--force")
    with pytest.raises(package.InputError, match="also the input"):
        package.weakest_link(case, output=output, force=True)
    assert contents() == before
    package.weakest_link(case, output="map.vtu")
    assert Path("map.vtu").exists()
