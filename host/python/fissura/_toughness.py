"""Frozen SciPy distributions as [material.toughness] sections."""

import math
from typing import Any

import numpy as np

from ._core import InputError


def parameters_of(frozen: Any) -> dict[str, float]:
    names = [*(frozen.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
    given = {"loc": 0, "scale": 1, **dict(zip(names, frozen.args, strict=False)), **frozen.kwds}
    return {name: float(value) for name, value in given.items()}


def tabulated(frozen: Any, unit: str) -> dict[str, Any]:
    """Linear between 8,001 quantiles that are even in log odds, out to 1e-15 in each tail."""
    tails = 1 / (1 + np.exp(np.linspace(34.5, 0, 4001)))
    values = np.concatenate([frozen.ppf(tails), frozen.isf(tails[-2::-1])])
    if not np.all(np.isfinite(values)) or values[0] < 0:
        raise InputError("the distribution gives negative or infinite toughness; truncate it")
    probabilities = np.concatenate([tails, 1 - tails[-2::-1]])
    probabilities[[0, -1]] = 0, 1
    return {
        "distribution": "cdf",
        "toughness": np.maximum.accumulate(np.maximum(values, 1e-30)),
        "toughness_unit": unit,
        "probability": probabilities,
    }


def toughness_section(frozen: Any, unit: str) -> dict[str, Any]:
    """The families that Fissura knows keep their formula; any other becomes a table."""
    if not hasattr(getattr(frozen, "dist", None), "pdf"):
        raise TypeError("toughness must be a dictionary or a frozen continuous SciPy distribution")
    given = parameters_of(frozen)
    low, scale = f"{given['loc']!r} {unit}", f"{given['scale']!r} {unit}"
    high = f"{given['loc'] + given['scale']!r} {unit}"
    match frozen.dist.name:
        case "beta":
            shapes = {"alpha": given["a"], "beta": given["b"]}
            return {"distribution": "beta", **shapes, "min": low, "max": high}
        case "uniform":
            return {"distribution": "uniform", "min": low, "max": high}
        case "weibull_min":
            return {"distribution": "weibull", "modulus": given["c"], "scale": scale, "min": low}
        case "norm":
            return {"distribution": "normal", "mean": low, "deviation": scale}
        case "lognorm" if math.isclose(given["loc"], 0):
            return {"distribution": "lognormal", "median": scale, "sigma": given["s"]}
    return tabulated(frozen, unit)
