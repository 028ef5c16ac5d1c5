"""Batdorf's criterion against Rankine's on a million points, and against srlife on its disc.

The disc is read from the folder that FISSURA_EXTERNAL_DATA names.
"""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from timed_program import fastest

MODULUS, SCALE, EXPONENT, CONSTANT, SHEAR, POISSON = 7.65, 1122.83, 30.0, 320.0, 0.82, 0.219
BATDORF = f'criterion = "batdorf"\nshear_constant = {SHEAR}\npoisson_ratio = {POISSON}\n'
MODELS = {
    "PIAModel": 'criterion = "pia"\n',
    "WNTSAModel": 'criterion = "nsa"\n',
    "SMMModelGriffithFlaw": BATDORF + 'flaw = "griffith"\n',
    "SMMModelPennyShapedFlaw": BATDORF + 'flaw = "penny"\n',
}
FATIGUE = f'[weibull.fatigue]\nexponent = {EXPONENT}\nconstant = "{CONSTANT} MPa^2*s"\n'
SECONDS = 100.0
Reals = NDArray[np.float64]


def write_field(stresses: Reals, volumes: Reals) -> None:
    header = "sxx,syy,szz,syz,sxz,sxy,volume"
    np.savetxt(
        "field.csv", np.column_stack([stresses, volumes]), "%.8g", ",", header=header, comments=""
    )


def case(law: str) -> str:
    Path("case.toml").write_text(
        '[field]\nfile = "field.csv"\nstress_unit = "MPa"\nlength_unit = "mm"\n'
        f'[run]\ntimes = ["{SECONDS} s"]\n'
        f'[weibull]\nmodulus = {MODULUS}\nscale = "{SCALE} MPa"\nreference_volume = "1 mm^3"\n{law}'
    )
    return "case.toml"


def million_points(program: Path) -> None:
    write_field(np.random.default_rng(1).normal(20, 30, (10**6, 6)), np.full(10**6, 1e-3))
    plain = fastest(program, "weakest-link", case(""))
    print(f"a million points, rankine: {plain.seconds:.2f} s, {plain.megabytes:.0f} MB")
    for name, law in (("batdorf", BATDORF), ("batdorf with slow growth", BATDORF + FATIGUE)):
        own = fastest(program, "weakest-link", case(law))
        print(f"  {name}: {own.seconds / plain.seconds:.2f} times that, {own.megabytes:.0f} MB")


def srlife_risk(
    model: str, stresses: Reals, volumes: Reals, directions: int = 0
) -> tuple[float, float]:
    """The risk of a load held for SECONDS, and the time that its calculation alone takes."""
    sys.path.insert(0, os.getcwd())
    if not hasattr(np, "trapz"):
        vars(np)["trapz"] = vars(np)["trapezoid"]
    from srlife import damage, solverparams

    def constant(value: float, temperatures: Reals) -> Reals:
        return np.full(np.shape(temperatures), value)

    values = {
        "threshold_vol": 0,
        "strength_vol": SCALE,
        "modulus_vol": MODULUS,
        "Nv": EXPONENT,
        "Bv": CONSTANT,
        "nu": POISSON,
        "c_bar": SHEAR,
    }
    material = SimpleNamespace(**{key: partial(constant, value) for key, value in values.items()})
    options = solverparams.ParameterSet()
    options["shear_sensitive"] = True
    if directions:
        options["nalpha"] = options["nbeta"] = directions
    calculator: Any = getattr(damage, model)(options)
    mandel = np.stack([stresses * np.sqrt([1, 1, 1, 2, 2, 2])] * 2)
    start = time.perf_counter()
    risk = 0.0
    for first in range(0, len(volumes), 200):  # It holds every direction of every element at once.
        part = mandel[:, first : first + 200]
        risk -= np.sum(
            calculator.calculate_volume_flaw_element_log_reliability(
                np.array([0, SECONDS]),
                part,
                np.zeros(part.shape[:2]),
                volumes[first : first + 200],
                material,
                SECONDS,
            )
        )
    return risk, time.perf_counter() - start


def seconds_of(words: list[str]) -> float:
    def once() -> float:
        start = time.perf_counter()
        subprocess.run(words, check=True, capture_output=True)
        return time.perf_counter() - start

    return min(once() for _ in range(3))


def against_srlife(program: Path, data: Path) -> None:
    mandel = np.loadtxt(data / "Spinning_disk_90k.csv", delimiter=",", skiprows=1)[-1, 1:]
    sector, volumes = (
        mandel.reshape(8, 6) / np.sqrt([1, 1, 1, 2, 2, 2]),
        np.loadtxt(data / "volumes_8.csv"),
    )
    for copies in (1, 500):
        stresses, sizes = np.tile(sector, (copies, 1)), np.tile(volumes * 24 / copies, copies)
        write_field(stresses, sizes)
        print(f"the disc as {len(sizes)} elements")
        for model, law in MODELS.items():
            theirs, seconds = srlife_risk(model, stresses, sizes)
            words = [str(program), "weakest-link", case(law + FATIGUE)]
            risk = -np.log1p(-fastest(*words).result["failure_by_time"][1])
            own, script = (
                seconds_of(words),
                seconds_of([sys.executable, __file__, "--srlife", model]),
            )
            line = (
                f"  {model}: risk over srlife's {risk / theirs:.5f}; speed over its script's "
                f"{script / own:.3g}, and over that of its sums alone {seconds / own:.3g}"
            )
            if copies == 1:
                finer = srlife_risk(model, stresses, sizes, 961)[0]
                line += f"; risk over that with 961 angles each way {risk / finer:.5f}"
            print(line)


if __name__ == "__main__" and sys.argv[1] == "--srlife":
    rows = np.loadtxt("field.csv", delimiter=",", skiprows=1)
    print(srlife_risk(sys.argv[2], rows[:, :6], rows[:, 6]))
elif __name__ == "__main__":
    fissura = Path(sys.argv[1]).resolve() / "fissura"
    external = os.environ.get("FISSURA_EXTERNAL_DATA")
    disc = Path(external).resolve() if external else None
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        million_points(fissura)
        if disc is None:
            sys.exit("set FISSURA_EXTERNAL_DATA to the folder with srlife's disc")
        # Its other dependencies are for its own finite elements.
        install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", "."]
        subprocess.run([*install, "srlife==2.0.2", "multiprocess", "dill"], check=True)
        against_srlife(fissura, disc)
