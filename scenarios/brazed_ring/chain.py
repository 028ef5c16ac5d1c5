"""From cooling to crack arrest: CalculiX, weakest link, stress along a line, K_I(x), run, report.

Usage: python scenarios/brazed_ring/chain.py FOLDER [--fissura PROGRAM] [-n REALISATIONS]
It needs ccx, NumPy and SciPy. `fissura example brazed-ring` has its last steps without them.
"""

import argparse
import json
import shutil
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from ring_model import INNER_RADIUS, INTERFACE, OUTER_RADIUS, input_deck
from scipy.interpolate import RegularGridInterpolator

SCENARIOS = Path(__file__).resolve().parents[1]
INITIATION = """[field]
file = "ring.dat"
stress_unit = "MPa"
length_unit = "mm"
volume_factor = 360 # CalculiX gives a 2° wedge, and this is the upper half.

[weibull] # Table 1 of the paper.
modulus = 10
scale = "200 MPa"
reference_volume = "1 mm^3"
"""


def printed(dat: Path, heading: str) -> NDArray[np.float64]:
    """The last block of that name, without element and point numbers."""
    rows = dat.read_text().split(heading)[-1].split("\n\n")[1].splitlines()
    return np.array([row.split()[2:] for row in rows], float)


def axial_stress(dat: Path) -> Any:
    """Interpolated between the integration points, which form a grid."""
    places, stresses = printed(dat, " global coordinates ("), printed(dat, " stresses (")
    one_side = places[:, 2] > 0
    (radii, columns), (heights, rows) = (
        np.unique(np.round(places[one_side, axis], 4), return_inverse=True) for axis in (0, 1)
    )
    grid = np.full((len(radii), len(heights)), np.nan)
    grid[columns, rows] = stresses[one_side, 1]
    return RegularGridInterpolator((radii, heights), grid, bounds_error=False, fill_value=None)


def write_profile(folder: Path, radius: float, height: float) -> None:
    """The crack starts at the nearer face and runs across the wall, beside the joint."""
    outside = radius > (INNER_RADIUS + OUTER_RADIUS) / 2
    depths = np.append(0, np.geomspace(0.005, 0.8 * (OUTER_RADIUS - INNER_RADIUS), 50))
    radii = OUTER_RADIUS - depths if outside else INNER_RADIUS + depths
    stresses = axial_stress(folder / "ring.dat")((radii, height))
    (folder / "brazed-ring.csv").write_text(
        "# Computed by brazed_ring/chain.py for an illustrative geometry: axial stress from the\n"
        f"# {'outer' if outside else 'inner'} face, {INTERFACE - height:.3f} mm below the braze.\n"
        "x [mm],stress [MPa]\n"
        + "".join(f"{x:.5f},{s:.2f}\n" for x, s in zip(depths, stresses, strict=True))
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--fissura", default=shutil.which("fissura") or SCENARIOS.parent / "build/fissura"
    )
    parser.add_argument("-n", default="1e6")
    options = parser.parse_args()
    folder: Path = options.folder
    folder.mkdir(parents=True, exist_ok=True)

    def fissura(*words: str) -> str:
        program = Path(options.fissura).resolve()
        return subprocess.check_output([program, *words], cwd=folder, text=True)

    (folder / "ring.inp").write_text(input_deck())
    with (folder / "ring.log").open("w") as log:
        subprocess.run(["ccx", "ring"], cwd=folder, stdout=log, check=True)
    (folder / "initiation.toml").write_text(INITIATION)
    print(fissura("weakest-link", "initiation.toml", "-o", "initiation.vtu", "--force"))
    riskiest = json.loads(fissura("weakest-link", "initiation.toml", "--json"))["riskiest"][0]
    write_profile(folder, riskiest["position_m"][0] * 1e3, riskiest["position_m"][1] * 1e3)

    shutil.copy(SCENARIOS / "brazed-ring.toml", folder)
    print(fissura("run", "brazed-ring.toml", "-n", options.n, "--force"))
    (folder / "k.csv").write_text(fissura("show", "brazed-ring.h5", "--csv", "k"))
    print(fissura("report", "brazed-ring.h5"))


if __name__ == "__main__":
    main()
