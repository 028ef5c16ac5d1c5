"""`fit material` against `solve` on joint, and how often intervals hold the true law."""

import os
import sys
import tempfile
import warnings
from pathlib import Path

import fissura
import numpy as np
from markdown_table import print_head, print_row
from timed_program import SCENARIOS, fastest

SEEDS = 200
TRUTH = {"exponent": 7.2, "velocity_m_s": 2.1e-5, "threshold_ratio": 0.57}
GRAINS = (SCENARIOS / "fits/grain-law.toml").read_text().split("[fatigue]")[0]
SPECIMENS = 'toughness = "3.8 MPa*m^0.5"\ninert_strength = "420 MPa"\nshape_factor = 1.3\n'


def write_case(name: str, table: Path, keys: str, grains: str = GRAINS) -> Path:
    case = Path(f"{name}.toml")
    case.write_text(f'{grains}[fatigue]\nfile = "{table}"\n{keys}')
    return case


def write_table(name: str, heading: str, loads: np.ndarray, results: np.ndarray) -> Path:
    np.savetxt(name, np.c_[loads, results], delimiter=",", header=heading, comments="")
    return Path(name)


def print_costs(program: Path) -> None:
    stresses = np.resize([170.0, 190, 215, 240], 40)
    lives = 400 * (420 * np.random.default_rng(1).weibull(18, 40)) ** 20 / stresses**22
    held = write_table("lives.csv", "stress [MPa],life [s]", stresses, lives)
    rates = SCENARIOS / "fits/stress-rate.csv"
    poisson = GRAINS.replace("[material]\n", '[material]\ngrain_lengths = "poisson"\n')
    cases = {
        "Speeds": SCENARIOS / "fits/grain-law.toml",
        "Lives": write_case("lives", held, SPECIMENS),
        "Stress rates": write_case("rates", rates, SPECIMENS),
        "Stress rates, among Poisson grains": write_case("poisson", rates, SPECIMENS, poisson),
    }
    print_head("Tests", "Seconds", "Over solve on joint")
    for name, case in cases.items():
        unit = fastest(program, "solve", SCENARIOS / "joint.toml").seconds
        seconds = fastest(program, "fit", "material", case).seconds
        print_row(name, f"{seconds:.2f}", f"{seconds / unit:.1f}")


def true_speeds(k: np.ndarray) -> tuple[np.ndarray, float]:
    """The medians over 1 mm of the paper's alumina, and its toughness there, in MPa√m."""
    toughness = 5.31 * np.random.default_rng(0).beta(2.8, 9.1, (500, 100000))
    speeds = []
    for own in k:
        slowness = np.maximum(toughness - own, 0) / np.maximum(own - 0.57 * toughness, 1e-9)
        speeds.append(1e-3 / np.median(2e-6 / 2.1e-5 * (slowness**7.2).sum(axis=0)))
    return np.array(speeds), float(np.median(toughness.max(axis=0)))


def print_coverage() -> None:
    levels = np.linspace(2.1, 3.1, 10)
    medians, toughness = true_speeds(levels)
    hits = dict.fromkeys(TRUTH, 0)
    for seed in range(SEEDS):
        speeds = np.repeat(medians, 4) * np.random.default_rng(seed).lognormal(0, 0.4, 40)
        table = write_table("speeds.csv", "K [MPa*m^0.5],v [m/s]", np.repeat(levels, 4), speeds)
        keys = f'toughness = "{toughness} MPa*m^0.5"\nseed = {seed}\n'
        fit = fissura.fit_material(write_case("speeds", table, keys))
        for key, truth in TRUTH.items():
            hits[key] += fit.intervals[key][0] <= truth <= fit.intervals[key][1]
    print_head("Of the grains", f"95 % intervals that hold it, of {SEEDS}")
    for key, count in hits.items():
        print_row(key, count)


def print_coverage_by_region_two() -> None:
    """Of `fit growth`, for a power law of exponent 22 that levels off in several ways."""
    wide, short = np.linspace(1.6, 3.5, 30), np.linspace(1.6, 3.0, 15)
    law, short_law = (1e-2 * (k / 4) ** 22 for k in (wide, short))
    designs = {
        "Rounded, 30 speeds": (wide, 1 / (1 / law + 1e5)),
        "Sharp": (wide, np.minimum(law, 1e-5)),
        "Rising as K^4": (wide, 1 / (1 / law + 1e6 * (2.6 / wide) ** 4)),
        "Only just reached, 15 speeds": (short, 1 / (1 / short_law + 1e5)),
    }
    print_head("Region II", f"Exponent held, of {SEEDS}", "False thresholds")
    for name, (k, medians) in designs.items():
        hits = thresholds = 0
        for seed in range(SEEDS):
            speeds = medians * np.random.default_rng(seed).lognormal(0, 0.3, k.size)
            table = write_table("speeds.csv", "K [MPa*m^0.5],v [m/s]", k, speeds)
            keys = f'toughness = "4 MPa*m^0.5"\nseed = {seed}\n'
            fit = fissura.fit_growth(write_case("speeds", table, keys, grains=""))
            hits += fit.intervals["exponent"][0] <= 22 <= fit.intervals["exponent"][1]
            thresholds += fit.law != "power"
        print_row(name, hits, thresholds)


if __name__ == "__main__":
    build = Path(sys.argv[1]).resolve()
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        print_costs(build / "fissura")
        print_coverage()
        print_coverage_by_region_two()
