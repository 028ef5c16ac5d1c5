"""Added loads through the Python package."""

from pathlib import Path

import fissura
import meshio
import pytest
from helpers import close
from parts import LAW, MODULUS, RESIDUAL, SCALE, block, part, tensors


def test_added_loads_may_be_meshes():
    main, cooled = (meshio.read(block(lambda *_, s=s: [s, 0, 0, 0, 0, 0])) for s in (200, -40))
    found = fissura.weakest_link(
        part("unused.vtu", LAW),
        mesh=main,
        stress_unit="MPa",
        length_unit="mm",
        loads={"brazing": {"mesh": cooled, "scale": 2}},
    )
    assert found.added_loads == ["brazing"] and found.mean_strength_pa is None
    assert found.risk == close(48 * (120 / SCALE) ** MODULUS)


def test_the_file_of_an_added_load_is_never_written_over():
    before = Path(tensors([(-80,)], "residual.csv")).read_text()
    case = part(tensors([(200,)]), LAW, RESIDUAL)
    with pytest.raises(fissura.InputError, match="also the input"):
        fissura.weakest_link(case).write_page("residual.csv", force=True)
    assert Path("residual.csv").read_text() == before
