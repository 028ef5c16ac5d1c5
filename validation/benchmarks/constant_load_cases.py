"""Seeded scenarios under a constant load, each loaded for some failure probability at its time."""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import fissura
import numpy as np
from random_materials import smooth_law
from random_scenarios import UNIT, log_uniform
from scipy import optimize

SMOOTH_LAWS = ["beta", "weibull", "lognormal", "normal", "uniform"]
GRAIN_SIZE_UM = 2


@dataclass
class Case:
    scenario: fissura.Scenario  # It has one crack, and one time between 0 and endurance.
    law: str
    growth: str
    exponent: float
    grains: int


def toughness_section(random: np.random.Generator, law: str) -> dict[str, Any]:
    scatter = log_uniform(random, 0.02, 0.4)
    if law == "samples":
        values = 3 + 3 * scatter * random.uniform(-1.7, 1.7, random.choice([5, 12, 60]))
        return {"distribution": law, "toughness": values, "toughness_unit": UNIT}
    lines = smooth_law(random, law, scatter)[0].splitlines()
    pairs = (line.split(" = ") for line in lines)
    keys = {key: text.strip('"') if '"' in text else float(text) for key, text in pairs}
    return {"distribution": law, **keys}


def failure(scenario: fissura.Scenario) -> float:
    return float(fissura.solve(scenario).cracks["crack"].exact[1, -1])


def random_case(
    seed: int,
    laws: list[str] = SMOOTH_LAWS,
    growth: str = "evans-wiederhorn",
    most_grains: int = 3000,
    least_failure: float = 1e-12,
) -> Case:
    """Its exponent is 3 to 50, its time 1 s to 30 years, and its K varies by up to 30 %."""
    random = np.random.default_rng(seed)
    law = str(random.choice(laws))
    exponent, grains = log_uniform(random, 3, 50), round(log_uniform(random, 2, most_grains))
    speeds = {
        "law": growth,
        "velocity": f"{log_uniform(random, 1e-7, 1e-2)} m/s",
        "exponent": exponent,
        "threshold_ratio": random.uniform(0.25, 0.8),
    }
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The search tries loads that break every grain, or none.
        unloaded = fissura.Scenario.from_arrays(
            np.linspace(0, GRAIN_SIZE_UM * (grains - random.uniform(0, 0.5)), 4),
            3 * (1 + log_uniform(random, 0.003, 0.3) * random.uniform(-0.5, 0.5, 4)),
            length_unit="um",
            k_unit=UNIT,
            grain_size=f"{GRAIN_SIZE_UM} um",
            toughness=toughness_section(random, law),
            growth=speeds,
            times=[log_uniform(random, 1, 1e9)],
        )
        wanted = log_uniform(random, least_failure, 0.5)

        def loaded(scale: float) -> fissura.Scenario:
            return fissura.Scenario(unloaded, {"crack.scale": scale})

        def excess(log_scale: float) -> float:
            return math.log(max(failure(loaded(math.exp(log_scale))), 1e-300) / wanted)

        scale = math.exp(optimize.brentq(excess, -7, 2, xtol=1e-3))
        return Case(loaded(scale), law, growth, exponent, grains)
