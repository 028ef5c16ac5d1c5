"""Running the built program as a user would."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[1]
BUILD = Path(os.environ.get("FISSURA_BUILD", ROOT / "build"))
PROGRAM = BUILD / "fissura"
SCENARIOS = ROOT / "scenarios"
FIXTURES = ROOT / "tests/fixtures"
INDENTATION, JOINT, LONG = (SCENARIOS / f"{name}.toml" for name in ("indentation", "joint", "long"))

ALUMINA = """[material]
grain_size = "2 um"
[material.toughness]
distribution = "beta"
alpha = 2.8
beta = 9.1
max = "5.31 MPa*m^0.5"
[material.growth]
velocity = "2.1e-5 m/s"
exponent = 7.2
threshold_ratio = 0.57
"""


def example_file(name):
    """The TOML file of an example, in whichever folder it is."""
    (file,) = SCENARIOS.rglob(f"{name}.toml")
    return file


def close(expected, rel=1e-6):
    """pytest.approx by relative error alone. Its default would let 0 pass for 1e-16."""
    return pytest.approx(expected, rel=rel, abs=0)


def command(*words):
    return [str(word) for word in (PROGRAM, *words)]


def fissura(*words, code=0, **options):
    done = subprocess.run(command(*words), capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == code, done.stdout + done.stderr
    return done


def result(*words, **options):
    return json.loads(fissura(*words, "--json", **options).stdout)


def refusal(*words, code=2):
    done = fissura(*words, code=code)
    assert done.stdout == "" and "HDF5-DIAG" not in done.stderr
    return done.stderr


def sets(*changes):
    return [word for change in changes for word in ("--set", change)]


def write(name, content):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def flat(k, grains):
    """A change that makes the only crack so many grains under a constant K."""
    table = f'length=[0,{2 * grains}],length_unit="um",k=[{k},{k}],k_unit="MPa√m"'
    return f'crack=[{{name="flat",table={{{table}}}}}]'


def counts(archive, group="/"):
    """Every histogram, raw sample and kept failure under a group, by its path."""
    found = {}

    def visit(name, item):
        is_kept = (
            name.endswith(("samples/arrest_length", "samples/arrest_time")) or "failures/" in name
        )
        if isinstance(item, h5py.Dataset) and (name.endswith("_counts") or is_kept):
            found[name] = item[()].tobytes()

    with h5py.File(archive) as file:
        file[group].visititems(visit)
    assert found
    return found


def sample(scenario, *words, output="out.h5"):
    """The reach probabilities of the first crack, by time and edge."""
    name = result("run", scenario, "-o", output, "--force", *words)["cracks"][0]["name"]
    with h5py.File(output) as file:
        beyond = file["cracks"][name]["tip_counts"][()][:, ::-1].cumsum(axis=1)[:, ::-1]
    return beyond / beyond[:, :1]


def solved(scenario, *words):
    name = result("solve", scenario, "-o", "solved.h5", "--force", *words)["cracks"][0]["name"]
    with h5py.File("solved.h5") as file:
        return {key: item[()] for key, item in file["cracks"][name]["reach"].items()}


def agree(sampled, exact, realisations):
    """Whether all are within five standard errors, with room for a few counts in the tails."""
    error = np.sqrt(np.maximum(exact * (1 - exact), 0) / realisations)
    return bool(np.all(np.abs(sampled - exact) <= 5 * error + 4 / realisations))


def steps_of(scenario):
    """The duration in seconds and the factor of each service step of a `fissura.Scenario`."""
    stored = json.loads(scenario._scenario.__getstate__())
    if "history" in stored:
        return list(zip(stored["history"]["duration"], stored["history"]["factor"], strict=True))
    return [(step["duration"], step["factor"]) for step in stored["service"]]


def external(name):
    """A file of public data. Once its folder is named, as it is in CI, the file must be there."""
    folder = os.environ.get("FISSURA_EXTERNAL_DATA")
    if not folder:
        pytest.skip("FISSURA_EXTERNAL_DATA does not name the folder of public data")
    file = Path(folder) / name
    if not file.exists():
        pytest.fail(f"{file} is missing; add it, or unset FISSURA_EXTERNAL_DATA")
    return file


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def measured(*words):
    """The exit code, standard error and peak memory in MB."""
    with subprocess.Popen(
        command(*words), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as process:
        peak = 0
        while process.poll() is None:
            for line in Path(f"/proc/{process.pid}/status").read_text().splitlines():
                peak = int(line.split()[1]) / 1024 if line.startswith("VmHWM") else peak
        return process.returncode, process.stderr.read(), peak
