"""Strengths or lives, and their censoring, from arrays."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _core
from ._tables import is_pandas, numbers_of, one_column


def column_beside(values: Any, size: int, name: str, given: Any) -> Any:
    """One entry for each of the values."""
    share_rows = is_pandas(values) and is_pandas(given) and {*values.index} == {*given.index}
    if share_rows and not values.index.equals(given.index):
        raise _core.InputError(
            f"values and {name} have their index in different orders; give "
            f"{name}.reindex(values.index), or arrays to pair them by position"
        )
    column = one_column(given, name)
    if name == "lower":
        if column.size != size:
            raise _core.InputError("lower must have a number for each of the values")
    elif column.size not in (1, size) or not np.isin(np.ma.compressed(column), [0, 1]).all():
        raise _core.InputError(f"{name} must be True or False for each of the values")
    return column if column.size == size else np.ma.repeat(column, size)


def refuse_any(faulty: Any, places: Any, fault: str) -> None:
    if faulty.any():
        raise _core.InputError(f"at position {places[faulty][0]}, {fault}")


def specimens_of(
    values: Any, beside: Mapping[str, Any]
) -> tuple[list[float], list[bool], list[float]]:
    """The values, whether each is a run-out, and the last value that each survived."""
    given = one_column(values, "values")
    columns = {name: column_beside(values, given.size, name, own) for name, own in beside.items()}
    kept = ~np.any([np.ma.getmaskarray(own) for own in (given, *columns.values())], axis=0)
    if not kept.all():
        warnings.warn(f"left out {np.sum(~kept)} of {kept.size} values, as masked", stacklevel=3)
    places = np.flatnonzero(kept)
    numbers = numbers_of(given[kept], "values")
    censored, left = (
        np.asarray(columns.get(name, np.zeros(kept.size))[kept], bool)
        for name in ("censored", "left")
    )
    lower = numbers
    if "lower" in columns:
        lower = numbers_of(columns["lower"][kept], "lower")
        is_open = np.isposinf(numbers)
        numbers, censored = np.where(is_open, lower, numbers), censored | is_open
        refuse_any(
            ~((lower >= 0) & (lower <= numbers)),
            places,
            "lower is not from 0 to the value; write 0 if the specimen survived none, and its "
            "value if it was seen to break",
        )
        refuse_any(
            censored & (lower > 0) & (lower < numbers),
            places,
            "a run-out has lower below its value; make them equal, or clear censored",
        )
    refuse_any(censored & left, places, "a run-out is marked as left; clear one of the two")
    lower = np.where(censored, numbers, np.where(left & (lower == numbers), 0, lower))
    return numbers.tolist(), censored.tolist(), lower.tolist()
