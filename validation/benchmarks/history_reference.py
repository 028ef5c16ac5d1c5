"""Failure probabilities of a `Case`, with standard errors, from the program in reference/.

That program follows docs/model.md and shares no code with the product.
"""

import math
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from history_case import ACTIVATION_ENERGY, ROOM_KELVIN, Case, Steps
from random_scenarios import Reals
from scipy.constants import gas_constant

SOURCES = Path(__file__).resolve().parent / "reference"
GROWTH_LAWS = ("evans-wiederhorn", "power", "table")
MOST_LOADS = 3
FOR_EVER = 1e30
WORK = 2e7  # For one probability, in the units of `Service::work`.
# A probability that matters and is rougher than this is found afresh, with so much more work.
ROUGH, MORE_WORK, MATTERS = 0.03, 8, 1e-13
# Allowed for the tables of toughness and of ramps, relative to P and for each unit of 5 + |ln P|.
TABLE_ERROR = 2e-5


def by_load(rows: Reals) -> list[Reals]:
    return [*rows, *np.zeros((MOST_LOADS - len(rows), rows.shape[1]))]


def block_items(steps: Steps, start: float, last: bool) -> list[Any]:
    ends = np.c_[steps.factors, steps.factors if steps.ramp_to is None else steps.ramp_to]
    levels, level_of_step = np.unique(ends, axis=0, return_inverse=True)
    first_factors, last_factors = np.split(levels.T, 2)
    kelvin = np.full(len(ends), ROOM_KELVIN) if steps.kelvin is None else steps.kelvin
    paces = np.exp(ACTIVATION_ENERGY / gas_constant * (1 / ROOM_KELVIN - 1 / kelvin))
    edges = np.r_[0, FOR_EVER if last else np.cumsum(steps.durations)]
    timing = [start, steps.repeat, edges, paces, level_of_step]
    return timing + by_load(first_factors) + by_load(last_factors)


def problem_items(case: Case) -> list[Any]:
    """In the order in which the program reads them."""
    starts = case.starts
    if starts is None:
        starts = np.r_[1, np.zeros(math.ceil(case.positions[-1]))]
    growth = case.growth
    items: list[Any] = [case.toughness.values, case.toughness.shares]
    items += [case.poisson, starts, case.positions, *by_load(case.k)]
    items += [GROWTH_LAWS.index(growth.law), growth.threshold, growth.exponent, growth.ratios]
    items += [np.log(np.array(growth.speeds) / case.grain), len(case.service)]
    start = 0.0
    for steps in case.service:
        items += block_items(steps, start, steps is case.service[-1])
        start += steps.length
    return items


@dataclass
class Estimate:
    value: float
    error: float


def table_error(value: float) -> float:
    return TABLE_ERROR * value * (5 + abs(math.log(value))) if value > 0 else 0


def estimate(value: float, changes: Reals) -> Estimate:
    """`changes` holds the first-order change that each replica would make to the value."""
    error = float(np.std(changes, ddof=1)) / math.sqrt(len(changes))
    return Estimate(min(value, 1), math.hypot(error, table_error(value)))


def part_estimate(replicas: Reals, flaws: float | None) -> Estimate:
    mean = float(replicas.mean())
    if not flaws:
        return estimate(mean, replicas)
    return estimate(-math.expm1(-flaws * mean), flaws * math.exp(-flaws * mean) * replicas)


def survivor_estimate(later: Reals, lost: Reals, flaws: float | None) -> Estimate:
    if flaws:  # The flaws that outlast a test are still a Poisson count.
        return part_estimate(later, flaws)
    kept = 1 - float(lost.mean())
    if kept <= 3 * estimate(1, lost).error:
        return Estimate(0.5, 0.5)
    value = float(later.mean()) / kept
    found = estimate(value, (later + value * lost) / kept)
    return Estimate(value, math.hypot(found.error, value * table_error(1 - kept) / kept))


class Reference:
    def __init__(self, folder: Path) -> None:
        """Builds the program in this folder, unless it is there."""
        self.program = folder / "reference"
        if not self.program.exists():
            flags = ["-std=c++20", "-O3", "-march=native", "-ffast-math"]
            subprocess.run(["c++", *flags, SOURCES / "main.cpp", "-o", self.program], check=True)

    def ask(self, question: str, case: Case, *more: Any) -> Reals:
        lists = (np.ravel(item).astype(float).tolist() for item in [*problem_items(case), *more])
        text = "\n".join(" ".join(map(str, [len(values), *values])) for values in lists)
        done = subprocess.run(
            [self.program, question], input=text, capture_output=True, text=True, check=True
        )
        return np.loadtxt(done.stdout.splitlines(), ndmin=2)

    def load_scale(self, case: Case, time: float, probability: float) -> float:
        return float(self.ask("scale", case, time, probability)[0, 0])

    def pilot(self, case: Case, time: float) -> float:
        """A rough failure probability of one flaw."""
        return float(self.ask("pilot", case, 0, 0, -1, time)[0, 0])

    def replicas(self, case: Case, seed: int, window: tuple[float, float], closer: bool) -> Reals:
        if closer:
            return np.asarray(
                self.ask("chances", case, ~seed % 2**31, WORK * MORE_WORK, *window)[0]
            )
        found: Reals = self.ask("chances", case, seed, WORK, *window)[0]
        first = part_estimate(found, None)
        if first.value > MATTERS and first.error > ROUGH * first.value:
            found = self.ask("chances", case, seed + 1, WORK * MORE_WORK, *window)[0]
        return found

    def solve(self, case: Case, seed: int, closer: bool = False) -> dict[str, list[Estimate]]:
        """`failure` at each time; after a proof test, which they follow, `lost` and `survivors`."""
        windows = [(case.proof_end or -1.0, time) for time in case.times]
        if case.proof_end:
            windows.append((-1.0, case.proof_end))
        found = [
            self.replicas(case, 10 * seed + 2 * i, one, closer) for i, one in enumerate(windows)
        ]
        if not case.proof_end:
            return {"failure": [part_estimate(replicas, case.flaws) for replicas in found]}
        *later, lost = found
        return {
            "failure": [part_estimate(lost + replicas, case.flaws) for replicas in later],
            "lost": [part_estimate(lost, case.flaws)],
            "survivors": [survivor_estimate(replicas, lost, case.flaws) for replicas in later],
        }
