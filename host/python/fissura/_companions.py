"""The fits and the companion models. A case is a TOML file, or a dictionary with the same keys."""

import os
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._meshes import hold_foreign_files, hold_steps
from ._result import Result
from ._settings import Changes, FilePath, Source, plain, settings_of


def fit_weibull(
    values: ArrayLike | FilePath,
    censored: ArrayLike | str | None = None,
    *,
    column: str | int | None = None,
    where: Mapping[str, Any] | None = None,
    confidence: float = 0.9,
    **options: Any,
) -> Result:
    """Fits a Weibull law to an array, or to a column of a table.

    `censored` marks the specimens that did not break: an array for an array, a column for a table.
    A table takes the other options of `fissura fit weibull` too, such as `failed`, `count`,
    `origin` and `sheet`.
    """
    if not 0.5 <= confidence <= 0.999:
        raise _core.InputError(f"confidence = {confidence}: write a value from 0.5 to 0.999")
    if isinstance(values, str | os.PathLike):
        table = {"file": values, "column": column, "censored": censored, "where": where}
        return Result(_core.fit_weibull_table(settings_of(table | options), confidence))
    if options:
        raise TypeError(f"{', '.join(options)} describe a table, not an array")
    numbers = np.asarray(values, float).ravel()
    flags = np.broadcast_to(
        np.asarray(False if censored is None else censored, bool), numbers.shape
    )
    return Result(_core.fit_weibull(numbers.tolist(), flags.tolist(), confidence))


def fit_toughness(case: Source, changes: Changes = None) -> Result:
    """Grain toughness from Vickers crack lengths."""
    return Result(_core.fit_toughness(settings_of(case, changes)))


def fit_beremin(case: Source, changes: Changes = None) -> Result:
    """Beremin parameters from toughness tests and their fields."""
    return on_field(_core.fit_beremin, case, changes, None, {})


def on_field(
    model: Callable[[_core.Settings], _core.Presentation],
    case: Source,
    changes: Changes,
    mesh: Any,
    field: Mapping[str, Any],
) -> Result:
    settings = settings_of(case, changes)
    if mesh is not None:
        meshes = mesh if isinstance(mesh, list | tuple) else [mesh]
        hold_steps(settings, "mesh", list(enumerate(meshes, 1)))
        settings.set_section("field", plain({**field, "file": "mesh"}))
    elif field:
        raise TypeError(f"{', '.join(field)} describe a mesh; without one, use changes")
    hold_foreign_files(settings)
    return Result(model(settings))


def weakest_link(
    case: Source, changes: Changes = None, *, mesh: Any = None, **field: Any
) -> Result:
    """Weakest-link failure probability.

    A meshio `mesh`, or a list of them as steps, replaces the case's [field]; further keywords,
    such as `stress_unit` and `length_unit`, are then the keys of that section.
    """
    result = on_field(_core.weakest_link, case, changes, mesh, field)
    for warning in result["warnings"]:
        if warning not in result["table_warnings"]:
            warnings.warn(warning, stacklevel=2)
    return result


def cleavage(case: Source, changes: Changes = None, *, mesh: Any = None, **field: Any) -> Result:
    """Beremin's Weibull stress at each step. A `mesh` is taken as by `weakest_link`."""
    return on_field(_core.cleavage, case, changes, mesh, field)


def composite_life(case: Source, changes: Changes = None) -> Result:
    """Static-fatigue life along a SiC/SiC specimen."""
    return Result(_core.composite_life(settings_of(case, changes)))


def composite_design(case: Source, changes: Changes = None) -> Result:
    """The width profile that gives a wanted life."""
    return Result(_core.composite_design(settings_of(case, changes)))
