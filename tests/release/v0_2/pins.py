"""What release 0.2.0 is pinned on, beyond the pins of 0.1.0 in the folder above.

Run as a script, with FISSURA_BUILD naming a build of that release and tests/ on PYTHONPATH, it
records the archives and the JSON keys beside it.
"""

import json
import os
import tempfile
from pathlib import Path

from helpers import ALUMINA, fissura, result, sets, write
from release.pins import SCENARIO, STEPS, key_paths, keys_of_every_command

HERE = Path(__file__).resolve().parent
LEAP = ["--sampler", "leap"]
ARRHENIUS = ('material.growth.activation_energy="80 kJ/mol"', 'material.growth.temperature="293 K"')
PROOF = '{duration="1 s",factor=1.1,proof=true}'
DAY = '[{duration="10 min",factor=1.05,temperature="330 K"},{duration="5 min",factor=0.7}]'


def heated(*steps):
    return sets(*ARRHENIUS, f"service=[{','.join(steps)},{{factor=1}}]")


# The first has too many repeats to be written out, and the second has cycles within a cycle.
LOOPED = heated(PROOF, f"{{repeat=100000,cycle={DAY}}}")
NESTED = heated(*[f"{{repeat=6,cycle={DAY}}}", PROOF] * 3)
WALKERS = {
    "leap": LEAP,
    "leap-service": [*LEAP, *sets(STEPS)],
    "leap-poisson": [*LEAP, *sets("material.grain_lengths=poisson")],
    "looped": ["--sampler", "grain", *LOOPED],
    "looped-leap": [*LEAP, *LOOPED],
    "nested": ["--sampler", "grain", *NESTED],
}
SOLUTIONS = {"looped-solution": LOOPED, "nested-solution": NESTED}

BAR = """[field]
file = "bar.csv"
[weibull]
modulus = 10
scale = "400 MPa"
reference_volume = "1 mm^3"
[line]
direction = [0, 1, 0]
"""
OWN_STEPS = 'field={file="steps.csv",time_unit="s",proof_until="1 s"}'
VOLUME_FLAWS = 'weibull={modulus=10,scale="400 MPa",reference_volume="1 mm^3",fatigue={exponent=30,constant="320 MPa^2*s"}}'
COMMANDS = {
    "check a history": ["check", SCENARIO, *LOOPED],
    "run a history": ["run", SCENARIO, "-o", "history.h5", "--risk", "0.1", *LEAP, *LOOPED],
    "continue": ["run", SCENARIO, "-o", "history.h5", "--continue", "-n", "3e4", *LOOPED],
    "replay a leap": ["replay", "history.h5", "3"],
    "validate a history": ["validate", "history.h5"],
    "solve a history": ["solve", SCENARIO, "-o", "history-solved.h5", *LOOPED],
    "report a solution": ["report", "history-solved.h5"],
    "rare": ["rare", SCENARIO, "-n", "1000", *sets(STEPS)],
    "sweep with a proof test": ["sweep", SCENARIO, "--vary", "crack.scale=0.9,1", *sets(STEPS)],
    "uncertainty": ["uncertainty", "uncertain-plate.toml", "--samples", "32"],
    "fit growth to speeds": ["fit", "growth", "crack-speeds.toml"],
    "fit growth to strengths": ["fit", "growth", "stress-rate.toml"],
    "fit weibull to series": ["fit", "weibull", "three-sizes.toml"],
    "fit weibull to origins": ["fit", "weibull", "origins.csv"],
    "weakest-link in service": ["weakest-link", "tube-in-service.toml"],
    "weakest-link by own steps": ["weakest-link", "bar.toml", *sets(OWN_STEPS, VOLUME_FLAWS)],
    "crack-line": ["crack-line", "bar.toml"],
}  # fmt: skip


def run_walker(name, archive, *words):
    fissura("run", SCENARIO, "-o", archive, "--keep", 100, *WALKERS[name], *words)


def write_inputs():
    """All are illustrative."""
    for name in ("uncertain-plate", "crack-speeds", "stress-rate", "three-sizes"):
        fissura("example", name)
    fissura("example", "tube-in-service")
    write("bar.toml", BAR + ALUMINA)
    stresses = ",".join(f"s{part} [MPa]" for part in ("xx", "yy", "zz", "xy", "yz", "xz"))
    rows = [
        f"1,{x},{y},{z},{300 - 30 * y},0,0,0,0,0\n"
        for x in range(3) for y in range(8) for z in range(3)
    ]  # fmt: skip
    write("bar.csv", f"volume [mm^3],x [mm],y [mm],z [mm],{stresses}\n" + "".join(rows))
    write(
        "steps.csv",
        "time [s],element,volume [mm^3],s1 [MPa],s2 [MPa],s3 [MPa]\n1,1,1,300,0,0\n9,1,1,280,0,0\n",
    )
    specimens = [f"{300 + 7 * row},{'pore' if row % 2 else 'edge'}\n" for row in range(10)]
    write("origins.csv", "strength [MPa],origin\n" + "".join(specimens))


def keys_of_all_commands():
    """The older commands have gained keys, so they are pinned again."""
    keys = keys_of_every_command()
    write_inputs()
    return keys | {name: sorted(key_paths(result(*words))) for name, words in COMMANDS.items()}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for walker in WALKERS:
            run_walker(walker, HERE / f"archives/{walker}.h5", "--force")
        for name, changes in SOLUTIONS.items():
            fissura("solve", SCENARIO, "-o", HERE / f"archives/{name}.h5", "--force", *changes)
        keys = {name: " ".join(found) for name, found in keys_of_all_commands().items()}
        (HERE / "json-keys.json").write_text(json.dumps(keys, indent=1) + "\n")
