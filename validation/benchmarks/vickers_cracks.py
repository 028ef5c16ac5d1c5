"""Vickers cracks as real tests give them, by code that shares nothing with the program."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

ALPHA, BETA, LARGEST = 2.8, 9.1, 5.31
MEAN = LARGEST * ALPHA / (ALPHA + BETA)
DEVIATION = LARGEST * (ALPHA * BETA / (ALPHA + BETA + 1)) ** 0.5 / (ALPHA + BETA)
GRAINS = 100
CASE = Path(__file__).resolve().parents[2] / "scenarios/fits/vickers.toml"


def simulated_cracks(
    load: float,
    count: int,
    generator: np.random.Generator,
    toughness: NDArray[np.float64] | None = None,
) -> NDArray[np.int64]:
    """Tips after 15 s, in µm. `toughness` is in MPa√m, by crack and grain."""
    k = 0.0676 * load / (2e-6 * np.arange(1, GRAINS + 1)) ** 1.5 / 1e6
    if toughness is None:
        toughness = LARGEST * generator.beta(ALPHA, BETA, (count, GRAINS))
    with np.errstate(all="ignore"):
        slow = 2e-6 / 2.1e-5 * ((toughness - k) / (k - 0.57 * toughness)) ** 7.2
    times = np.where(toughness <= k, 0, np.where(0.57 * toughness >= k, np.inf, slow))
    return np.asarray(2 * (times.cumsum(axis=1) <= 15).sum(axis=1))


@dataclass(frozen=True)
class Indents:
    """A test of so many cracks at each load. The last three members depart from the model."""

    loads: tuple[float, ...] = (3, 5, 10)
    cracks: int = 60
    noise: float = 0.1
    is_lognormal: bool = True  # Or else the noise is normal.
    rounding: float = 0.1  # In µm.
    extra_exponent: float = 0  # Of the load, in the lengths.
    outliers: float = 0  # The share of lengths that are doubled or halved.
    second_toughness: float = 1  # Over the first, in half of the cracks.

    def lengths(self, load: float, generator: np.random.Generator) -> NDArray[np.float64]:
        toughness = LARGEST * generator.beta(ALPHA, BETA, (self.cracks, GRAINS))
        toughness[::2] *= self.second_toughness
        tips = simulated_cracks(load, self.cracks, generator, toughness)
        errors = self.noise * generator.standard_normal(self.cracks)
        lengths = tips * (np.exp(errors) if self.is_lognormal else 1 + errors)
        lengths *= (load / self.loads[0]) ** self.extra_exponent
        strays = round(self.outliers * self.cracks)
        lengths[:strays] *= generator.choice([0.5, 2], strays)
        return np.asarray(np.round(lengths / self.rounding) * self.rounding)

    def table(self, seed: int) -> str:
        generator = np.random.default_rng(seed)
        rows = (f"{load},{x:.6g}\n" for load in self.loads for x in self.lengths(load, generator))
        return "load [N],length [um]\n" + "".join(rows)

    def fit(self, program: Path, folder: Path, seed: int, *keys: str) -> Any:
        """The JSON of a fit. `keys` change [indentation]."""
        file = folder.resolve() / "vickers.csv"
        file.write_text(self.table(seed))
        changes = [f"--set=indentation.{key}" for key in (f"file={file}", *keys)]
        command = [str(program), "fit", "toughness", str(CASE), "--json", *changes]
        return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
