"""Scenarios, from files, dictionaries or arrays."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._settings import Changes, FilePath, Source, settings_of
from ._toughness import toughness_section


class Scenario:
    """A checked problem.

    `source` is a TOML file, or a dictionary with the same keys whose file names start from
    `folder`. `changes` maps dotted keys to new values, like --set. `toughness` replaces the
    source's by a frozen SciPy distribution of values in `toughness_unit`. `tables` says what was
    taken of each table, and what was left.
    """

    def __init__(
        self,
        source: Source,
        changes: Changes = None,
        *,
        folder: FilePath = ".",
        toughness: Any = None,
        toughness_unit: str | None = None,
    ) -> None:
        if toughness is not None:
            if toughness_unit is None:
                raise _core.InputError('the unit is never guessed; add toughness_unit="UNIT"')
            section = toughness_section(toughness, toughness_unit)
            changes = {"material.toughness": section, **(changes or {})}
        settings = settings_of(source, changes, folder)
        self._scenario = _core.read_scenario(settings)
        self.tables: list[str] = settings.accounts()
        for warning in settings.warnings() + self._scenario.warnings():
            warnings.warn(warning, stacklevel=2)

    @classmethod
    def from_arrays(
        cls,
        length: ArrayLike,
        k: ArrayLike,
        *,
        length_unit: str,
        k_unit: str,
        grain_size: str,
        toughness: Any,
        growth: Mapping[str, Any],
        times: Sequence[str] = (),
        name: str = "crack",
    ) -> "Scenario":
        """One crack from K against length.

        `toughness` and `growth` are sections as in a file; `toughness` may also be a frozen SciPy
        distribution of values in `k_unit`.
        """
        if not isinstance(toughness, Mapping):
            toughness = toughness_section(toughness, k_unit)
        table = {"length": np.asarray(length, float), "k": np.asarray(k, float)}
        return cls(
            {
                "material": {"grain_size": grain_size, "toughness": toughness, "growth": growth},
                "crack": [
                    {"name": name, "table": {**table, "length_unit": length_unit, "k_unit": k_unit}}
                ],
                "run": {"times": list(times)},
            }
        )

    def __str__(self) -> str:
        return "\n".join([self._scenario.present().text(), *self.tables])


def core_scenario(scenario: Scenario | Source) -> _core.Scenario:
    return (scenario if isinstance(scenario, Scenario) else Scenario(scenario))._scenario


def examples() -> list[str]:
    """The names of the bundled examples."""
    return _core.example_names()


def example(name: str, folder: FilePath = ".") -> Path:
    """Writes an example with its files, and returns the path of its TOML file."""
    return _core.write_example(name, folder)
