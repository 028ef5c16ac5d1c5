"""Time and memory of whole commands: solving, ranks, checkpoints and large files."""

import os
import shutil
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from timed_program import SCENARIOS, fastest, timed

JOINT, LONG = SCENARIOS / "joint.toml", SCENARIOS / "long.toml"


def solving(program: Path) -> None:
    for label, words in (
        ("joint", [JOINT]),
        ("long", [LONG]),
        ("long with ten times the grains", [LONG, "--set", "material.grain_size=0.2 um"]),
    ):
        print(f"solve, {label}: {fastest(program, 'solve', *words).seconds:.2f} s")


def running(program: Path) -> None:
    run = [program, "run", JOINT, "--force", "--device", "cpu", "-n"]
    print(
        "Memory for 3e5 and 3e6 realisations:",
        *(f"{timed(*run, n).megabytes:.1f} MB" for n in ("3e5", "3e6")),
    )
    ways = {"1 thread": [*run, "5e6", "--threads", 1], "2 threads": [*run, "1e7", "--threads", 2]}
    if shutil.which("mpirun"):
        ways["2 ranks"] = ["mpirun", "--allow-run-as-root", "-np", 2, *run, "1e7", "--threads", 1]
    rates = dict.fromkeys([*ways, "2 processes"], 0.0)
    for _ in range(5):
        with ThreadPoolExecutor(2) as pool:
            pair = pool.map(lambda name: timed(*ways["1 thread"], "-o", name), ["a.h5", "b.h5"])
        together = sum(one.result["realisations_per_second"] for one in pair)
        rates["2 processes"] = max(rates["2 processes"], together)
        for way, words in ways.items():
            rates[way] = max(rates[way], timed(*words).result["realisations_per_second"])
    print(
        *(f"{way}: {rate / rates['1 thread']:.2f} times one thread" for way, rate in rates.items()),
        sep="\n",
    )

    # A run of one batch is little but its checkpoint, so this bounds the cost of one.
    words = [program, "run", LONG, "--force", "--device", "cpu", "-n", 64]
    print(f"Memory for long: {timed(*words).megabytes:.0f} MB")
    whole, set_up = fastest(*words).seconds, fastest(program, "check", LONG).seconds
    print(f"Set-up, a checkpoint and the summary of long: {(whole - set_up) / 0.6:.2f} % of 60 s")


def reading(program: Path) -> None:
    x = np.linspace(0, 2, 10**6)
    np.savetxt("path.csv", np.c_[x, 3 - x], "%.9g", ",", header="x [mm],K [MPa√m]", comments="")
    table = f"crack.table={Path('path.csv').resolve()}"
    print(f"A table of 1e6 rows: {fastest(program, 'check', JOINT, '--set', table).seconds:.2f} s")

    np.savetxt("rows.csv", np.random.default_rng(1).uniform(1, 99, (10**5, 7)), "%.6e", ",")
    rows = Path("rows.csv").read_text()
    law = '[weibull]\nmodulus = 10\nscale = "200 MPa"\nreference_volume = "1 mm^3"\n'
    Path("case.toml").write_text(
        law + '[field]\nfile = "field.csv"\nstress_unit = "MPa"\nlength_unit = "mm"\n'
    )
    for copies in (10, 100):
        with open("field.csv", "w") as file:
            file.writelines(["volume,sxx,syy,szz,sxy,syz,sxz\n", *[rows] * copies])
        found = fastest(program, "weakest-link", "case.toml")
        print(f"{copies * 1e5:.0e} points: {found.seconds:.1f} s in {found.megabytes:.0f} MB")


if __name__ == "__main__":
    fissura = Path(sys.argv[1]).resolve() / "fissura"
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for part in (solving, running, reading):
            part(fissura)
