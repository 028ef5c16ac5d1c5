"""Seeded, plausible scenarios under constant load, for benchmarks and property tests.

They cover every toughness and growth law, exponents from 1 to 80, scatter from 1 % to 40 %, and
every regime from all grains fast to all slow. Toughness is near 3 MPa√m.
"""

import math
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]

UNIT = "MPa*m^0.5"
GRAIN = 2e-6
VELOCITY = 1e-5
LAWS = ("beta", "weibull", "lognormal", "uniform", "normal", "constant", "samples", "cdf")


def log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    return math.exp(random.uniform(math.log(low), math.log(high)))


def toughness(random: np.random.Generator, law: str, table: Path) -> tuple[str, Reals]:
    """The keys of a toughness law, and some draws from it."""
    scatter, size = log_uniform(random, 0.01, 0.4), 4000
    low, high = 3 * (1 - 1.7 * scatter), 3 * (1 + 1.7 * scatter)
    if law == "beta":
        alpha, beta = log_uniform(random, 0.7, 10), log_uniform(random, 0.7, 10)
        keys = f'alpha = {alpha}\nbeta = {beta}\nmin = "{low} {UNIT}"\nmax = "{high} {UNIT}"'
        return keys, low + (high - low) * random.beta(alpha, beta, size)
    if law == "weibull":
        modulus = 1.2 / scatter
        return f'modulus = {modulus}\nscale = "3 {UNIT}"', 3 * random.weibull(modulus, size)
    if law == "lognormal":
        return f'median = "3 {UNIT}"\nsigma = {scatter}', 3 * random.lognormal(0, scatter, size)
    if law == "uniform":
        return f'min = "{low} {UNIT}"\nmax = "{high} {UNIT}"', random.uniform(low, high, size)
    if law == "normal":
        keys = f'mean = "3 {UNIT}"\ndeviation = "{3 * scatter} {UNIT}"'
        return keys, np.abs(random.normal(3, 3 * scatter, size))
    if law == "constant":
        return f'value = "3 {UNIT}"', np.full(size, 3.0)
    values = np.sort(random.uniform(low, high, random.choice([5, 5, 12, 60])))
    if law == "samples":
        np.savetxt(table, values, header="Kc [MPa√m]", comments="")
        return f'file = "{table.name}"', random.choice(values, size)
    shares = np.linspace(0, 1, len(values))
    np.savetxt(table, np.c_[values, shares], "%.12g", ",", header="Kc [MPa√m],F", comments="")
    return f'file = "{table.name}"', np.interp(random.random(size), shares, values)


def growth(random: np.random.Generator, threshold: float, ratios: Reals) -> tuple[str, Reals]:
    """The keys of a growth law, and its speeds at these values of K/Kc."""
    exponent = log_uniform(random, 1, 80)
    law = random.choice(["evans-wiederhorn", "evans-wiederhorn", "power", "table"])
    keys = f'velocity = "{VELOCITY} m/s"\nexponent = {exponent}\nthreshold_ratio = {threshold}'
    speeds = VELOCITY * ratios**exponent
    if law == "table":
        rows = [threshold, (1 + threshold) / 2, 1.0]
        listed = [VELOCITY * ratio**exponent for ratio in rows]
        keys = f'ratio = {rows}\nspeed = {listed}\nspeed_unit = "m/s"'
    elif law == "evans-wiederhorn":
        speeds = VELOCITY * ((ratios - threshold) / (1 - ratios)) ** exponent
    return f'law = "{law}"\n{keys}', speeds


def write_scenario(seed: int, most_grains: float, folder: Path = Path()) -> Path:
    """The observation times lie about the time that the crack takes to cross its grains."""
    random = np.random.default_rng(seed)
    law = LAWS[seed % len(LAWS)]
    toughness_keys, draws = toughness(random, law, folder / f"random-{seed}.csv")
    grains = math.ceil(log_uniform(random, 2, most_grains) if seed % 3 else most_grains)
    threshold = random.uniform(0.3, 0.8)
    deflection = random.uniform(5, 40) if random.random() < 0.15 else 0
    draws = draws / np.cos(np.radians(deflection) * random.random(len(draws)) / 2) ** 2
    # From where the toughest of the grains arrests the crack to where it breaks at once.
    toughest = float(np.quantile(draws, 1 - 0.5 / grains))
    k = toughest * random.uniform(0.99 * threshold, 1.02)
    k_at_end = k
    if random.random() >= 0.4:
        k_at_end *= 1 + random.choice([-1, 1]) * log_uniform(random, 1e-3, 0.3)
    ratios = np.linspace(k, k_at_end, len(draws)) / draws
    growth_keys, speeds = growth(random, threshold, ratios[(ratios > threshold) & (ratios < 1)])
    times = np.r_[GRAIN / np.maximum(speeds, 1e-30), np.zeros(len(draws) - len(speeds))]
    typical = np.median(random.choice(times, (9, min(grains, 2000))).mean(axis=1)) * grains
    seen = np.clip(typical, 1e-9, 1e15) * np.array([1e-3, 0.5, 0.99, 1.1, 30])
    path = folder / f"random-{seed}.toml"
    path.write_text(f"""[material]
grain_size = "{GRAIN} m"
max_deflection = "{deflection} deg"
[material.toughness]
distribution = "{law}"
{toughness_keys}
[material.growth]
{growth_keys}
[[crack]]
name = "c"
[crack.table]
length = [0, {grains * GRAIN}]
length_unit = "m"
k = [{k}, {k_at_end}]
k_unit = "{UNIT}"
[run]
times = {[f"{time:.4g} s" for time in seen]}
""")
    return path
