"""An output never replaces a file that the package has read a mesh from."""

import shutil
from pathlib import Path

import fissura
import pytest
from meshes import CASES, case_of


@pytest.mark.parametrize(
    ("output", "cause"),
    [("fenicsx.xdmf", "this is also the input"), ("fenicsx.h5", "would not open as .h5")],
)
def test_an_xdmf_file_and_its_heavy_data(output, cause):
    for name in ("fenicsx.xdmf", "fenicsx.h5"):
        shutil.copyfile(CASES / name, name)
    with pytest.raises(fissura.InputError, match=cause):
        fissura.weakest_link(case_of("fenicsx.xdmf"), output=output, force=True)
    assert Path(output).read_bytes() == (CASES / output).read_bytes()
    fissura.weakest_link(case_of("fenicsx.xdmf"), output="map.vtu", force=True)
    assert Path("map.vtu").exists()
