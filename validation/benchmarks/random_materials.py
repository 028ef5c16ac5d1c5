"""Seeded toughness and growth laws for random_histories.py. Toughness is near 3 MPa√m."""

import math
from typing import Any

import numpy as np
from history_case import Growth, Toughness
from random_scenarios import LAWS, UNIT, Reals, log_uniform
from scipy import special, stats

LOG_ODDS = np.arange(-70, 34, 0.01)  # Of the rows of a smooth law's table.


def smooth_law(random: np.random.Generator, name: str, scatter: float) -> tuple[str, Any]:
    low, high = 3 * (1 - 1.7 * scatter), 3 * (1 + 1.7 * scatter)
    if name == "beta":
        alpha, beta = log_uniform(random, 0.8, 10), log_uniform(random, 0.8, 10)
        low = 0 if random.random() < 0.4 else low
        keys = f'alpha = {alpha}\nbeta = {beta}\nmin = "{low} {UNIT}"\nmax = "{high} {UNIT}"'
        return keys, stats.beta(alpha, beta, low, high - low)
    if name == "weibull":
        modulus = 1.2 / scatter
        return f'modulus = {modulus}\nscale = "3 {UNIT}"', stats.weibull_min(modulus, scale=3)
    if name == "lognormal":
        return f'median = "3 {UNIT}"\nsigma = {scatter}', stats.lognorm(scatter, scale=3)
    if name == "normal":
        keys = f'mean = "3 {UNIT}"\ndeviation = "{3 * scatter} {UNIT}"'
        return keys, stats.truncnorm(-1 / scatter, np.inf, 3, 3 * scatter)
    return f'min = "{low} {UNIT}"\nmax = "{high} {UNIT}"', stats.uniform(low, high - low)


def tabulated(law: Any) -> tuple[Reals, Reals]:
    values = np.unique(law.ppf(special.expit(LOG_ODDS)))
    values = values[np.isfinite(values) & (values > 1e-12)]
    return values, np.r_[0, np.maximum.accumulate(law.cdf(values[1:-1])), 1]


def deflected(values: Reals, shares: Reals, degrees: float) -> tuple[Reals, Reals]:
    """The table of Kc/cos²(θ/2), by the midpoint rule over the angles that can matter."""
    widest = math.radians(degrees)
    stretch = 1 / math.cos(widest / 2) ** 2
    beyond_least = values[0] * (1 + np.geomspace(1e-12, stretch - 1, 2000))
    rows = np.unique(np.r_[values, values[::2] * stretch, values[-1] * stretch, beyond_least])
    rows = np.union1d(rows, np.linspace(rows[0], rows[-1], 4000))

    def angle(toughness: float) -> Reals:
        return np.asarray(
            np.minimum(2 * np.arccos(np.sqrt(np.minimum(toughness / rows, 1))), widest)
        )

    if values[0] == values[1]:  # Equally likely atoms.
        found = np.mean([angle(atom) for atom in values[::2]], axis=0) / widest
    else:
        first, last = angle(values[-1]), angle(values[0])
        points = (np.arange(300) + 0.5) / 300
        angles = first[:, None] + np.outer(last - first, points)
        inside = np.interp(rows[:, None] * np.cos(angles / 2) ** 2, values, shares).mean(axis=1)
        found = (first + (last - first) * inside) / widest
    return rows, np.r_[0, np.minimum(np.maximum.accumulate(found[1:-1]), 1), 1]


def random_toughness(random: np.random.Generator) -> Toughness:
    name = str(random.choice(LAWS, p=[0.2, 0.2, 0.14, 0.1, 0.12, 0.04, 0.1, 0.1]))
    scatter, table = log_uniform(random, 0.015, 0.4), ""
    rows = np.sort(3 + 3 * scatter * random.uniform(-1.7, 1.7, random.choice([5, 12, 60])))
    keys = 'file = "toughness.csv"'
    if name == "constant":
        keys, values, shares = f'value = "3 {UNIT}"', np.array([3.0, 3.0]), np.array([0.0, 1.0])
    elif name == "samples":
        values, shares = rows.repeat(2), np.linspace(0, 1, len(rows) + 1).repeat(2)[1:-1]
        table = f"toughness [{UNIT}]\n" + "".join(f"{value}\n" for value in rows)
    elif name == "cdf":
        values, shares = rows, np.linspace(0, 1, len(rows))
        lines = (f"{value},{share}\n" for value, share in zip(values, shares, strict=True))
        table = f"toughness [{UNIT}],probability\n" + "".join(lines)
    else:
        keys, law = smooth_law(random, name, scatter)
        values, shares = tabulated(law)
    deflection = round(random.uniform(5, 60), 1) if random.random() < 0.15 else 0
    if deflection:
        values, shares = deflected(values, shares, deflection)
    return Toughness(f'distribution = "{name}"\n{keys}', values, shares, deflection, table)


def random_growth(random: np.random.Generator) -> Growth:
    exponent, velocity = log_uniform(random, 2, 80), log_uniform(random, 1e-7, 1e-1)
    threshold, choice = random.uniform(0.25, 0.8), random.random()
    if choice < 0.4:
        return Growth("evans-wiederhorn", threshold, exponent, [velocity])
    if choice < 0.8:
        return Growth("power", threshold if choice < 0.55 else 0, exponent, [velocity])
    # Three regions, of which the middle one is flatter, and sometimes a plateau.
    ratios = threshold + (1 - threshold) * np.array([0, random.uniform(0.3, 0.6), 0.8, 1])
    rises = np.diff(np.log(ratios)) * exponent * [1, random.choice([0, 0.1, 0.5]), 1.5]
    speeds = velocity * np.exp(np.r_[0, np.cumsum(rises)] - rises.sum())
    return Growth("table", threshold, exponent, speeds.tolist(), [*ratios[:-1].tolist(), 1.0])
