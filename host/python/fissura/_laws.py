"""SciPy's distributions among the uncertain inputs."""

import sys
from collections.abc import Callable, Mapping
from typing import Any

from . import _core

Quantiles = dict[str, Callable[[float], float]]


def is_family(law: Any) -> bool:
    """With no parameters given, one such as `stats.norm` would pass for its standard member."""
    name = str(getattr(law, "name", ""))
    return getattr(sys.modules.get("scipy.stats"), name, None) is law


def quantile_function(law: Any, key: str) -> Callable[[float], float] | None:
    """SciPy's frozen distributions call it `ppf`, and its random variables `icdf`."""
    function = getattr(law, "ppf", None) or getattr(law, "icdf", None)
    if not callable(function):
        return None
    try:
        median = float(function(0.5))
    except TypeError:
        median = float("nan")
    if median != median or is_family(law):
        raise _core.InputError(
            f"uncertainty.{key}: this law has no single median; give it one valid value for each "
            "of its parameters, as in scipy.stats.norm(1, 0.05)"
        )
    return lambda share: float(function(share))


def take_laws(section: Mapping[str, Any], found: Quantiles, parent: str = "") -> dict[str, Any]:
    """Moves each law into `found`, and leaves the uniform share that it is a function of."""
    rest = {}
    for name, entry in section.items():
        key = f"{parent}{name}"
        with_unit = isinstance(entry, tuple) and len(entry) == 2 and isinstance(entry[1], str)
        law, unit = entry if with_unit else (entry, "")
        if quantile := quantile_function(law, key):
            found[key] = quantile
            low, high = (f"0 {unit}", f"1 {unit}") if unit else (0, 1)
            entry = {"distribution": "uniform", "min": low, "max": high}
        elif isinstance(entry, Mapping):
            entry = take_laws(entry, found, f"{key}.")
        rest[name] = entry
    return rest
