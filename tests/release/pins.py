"""What release 0.1.0 is pinned on.

Run as a script, with FISSURA_BUILD naming a build of that release and tests/ on PYTHONPATH, it
records the archives and the JSON keys beside it.
"""

import json
import os
import tempfile
from pathlib import Path

from helpers import fissura, result, sets

HERE = Path(__file__).resolve().parent
STEPS = (
    'service=[{duration="1 s",factor=1.1,proof=true},'
    '{repeat=5,cycle=[{duration="10 min",factor=1.05},{duration="5 min",factor=0.7}]},{factor=1}]'
)
WALKERS = {
    "grain": ["--sampler", "grain"],
    "event": ["--sampler", "event"],
    "service": sets(STEPS),
    "poisson": sets("material.grain_lengths=poisson"),
}
RING = 'singularity={exponent=0.1,stress="150 MPa",angular_integral=2,front_length="3 mm",outer_radius="1 mm"}'
MESH = 'mesh={k="100 MPa√m",yield_stress="500 MPa",young_modulus="182 GPa",poisson_ratio=0.3}'
FIELD = 'field={file="field.csv"}'
SCENARIO = HERE / "walkers.toml"
COMMANDS = {
    "version": ["--version"],
    "examples": ["example"],
    "example": ["example", "joint"],
    "check": ["check", SCENARIO],
    "run": ["run", SCENARIO, "-o", "a.h5", "--keep", "5"],
    "run with steps": ["run", SCENARIO, "-o", "steps.h5", *sets(STEPS)],
    "run a shard": ["run", SCENARIO, "-o", "b.h5", "--first", "1e6"],
    "resume": ["resume", "a.h5", "-n", "3e4"],
    "merge": ["merge", "a.h5", "b.h5", "-o", "c.h5"],
    "show": ["show", "a.h5"],
    "show a table": ["show", "a.h5", "--csv", "k"],
    "solve": ["solve", SCENARIO, "-o", "solved.h5"],
    "solve with steps": ["solve", SCENARIO, *sets(STEPS)],
    "show a solution": ["show", "solved.h5"],
    "validate": ["validate", "a.h5"],
    "report": ["report", "a.h5"],
    "replay": ["replay", "a.h5", "3"],
    "sweep": ["sweep", SCENARIO, "--vary", "crack.scale=0.9,1"],
    "sweep by sampling": ["sweep", SCENARIO, "--vary", "crack.scale=0.9,1", "--sample"],
    "devices": ["devices"],
    "selftest": ["selftest"],
    "fit toughness": ["fit", "toughness", "vickers.toml", *sets("indentation.bootstrap=4")],
    "fit weibull": ["fit", "weibull", "lives.csv"],
    "fit beremin": ["fit", "beremin", "calibration.toml", *sets("calibration.subsets=100")],
    "weakest-link": ["weakest-link", "bend-bar-to-tube.toml", *sets(FIELD, RING)],
    "cleavage": ["cleavage", "cleavage.toml", *sets(MESH)],
    "composite life": [
        *("composite", "life", "composite.toml"),
        *sets("composite.lifetimes=lives.csv", "composite.scatter={fibres=500,tows=10,specimens=20}"),
    ],
    "composite design": ["composite", "design", "composite-design.toml"],
}  # fmt: skip


def run_walker(name, archive):
    fissura("run", SCENARIO, "-o", archive, "--force", "--keep", 100, *WALKERS[name])


def key_paths(value, path=""):
    """Every key at any depth, like cracks[].name."""
    if isinstance(value, list):
        return {found for item in value for found in key_paths(item, path + "[]")}
    if isinstance(value, dict):
        inner = {f"{path}.{key}".lstrip("."): item for key, item in value.items()}
        return set(inner).union(*(key_paths(item, key) for key, item in inner.items()))
    return set()


def keys_of_every_command():
    for name in ("vickers", "calibration", "bend-bar-to-tube", "cleavage", "composite"):
        fissura("example", name)
    fissura("example", "composite-design")
    Path("lives.csv").write_text("life [h]\n4000\n5500\n9000\n")
    Path("field.csv").write_text("volume [mm^3],s1 [MPa],s2 [MPa],s3 [MPa]\n1,300,0,0\n")
    return {name: sorted(key_paths(result(*words))) for name, words in COMMANDS.items()}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for walker in WALKERS:
            run_walker(walker, HERE / f"archives/{walker}.h5")
        keys = {name: " ".join(found) for name, found in keys_of_every_command().items()}
        (HERE / "json-keys.json").write_text(json.dumps(keys, indent=1) + "\n")
