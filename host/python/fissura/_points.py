"""The points of a campaign, from a DataFrame, lists or a file."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from . import _core
from ._settings import values_of_key
from ._tables import cell_text, columns_of, is_frame, is_pandas, telling_levels, unmasked


def columns_from(points: Any) -> list[tuple[str, list[Any]]]:
    if is_pandas(points) and any(level.name is None for level in telling_levels(points)):
        raise _core.InputError(
            'the index of the points has no name; name it after a key, such as "title", or drop it '
            "with reset_index(drop=True)"
        )
    if is_frame(points):
        # Each column keeps its own type, so that a seed is not rounded by way of a float.
        return [(str(key), list(unmasked(column, str(key)))) for key, column in columns_of(points)]
    if isinstance(points, Mapping):
        return list(points.items())
    rows = list(points)
    if not all(isinstance(row, Mapping) for row in rows):
        raise TypeError(
            "points is a DataFrame, a dictionary of lists, a list of dictionaries or a file"
        )
    keys = dict.fromkeys(key for row in rows for key in row)
    return [(key, [row.get(key) for row in rows]) for key in keys]


def cells_of(settings: _core.Settings, key: str, values: Any) -> list[str]:
    """A value that is missing becomes an empty cell, which the library refuses by its row."""
    if isinstance(values, Iterable) and not isinstance(values, str):
        values = ["" if cell_text(value) == "" else value for value in values]
    return values_of_key(settings, key, values)


def points_from(
    settings: _core.Settings, points: Any, vary: Mapping[str, Iterable[Any]] | None
) -> tuple[_core.Points, _core.Settings]:
    """Also gives the settings by which a file of points was read, for their log.

    The scenario's `settings` come to hold any tables that are among the values.
    """
    if points is None and not vary:
        raise _core.InputError("a campaign needs points; give a table of them, or a grid as vary")
    is_file = isinstance(points, str | os.PathLike)
    reading = _core.Settings.from_dict(
        {"points": {"file": os.fspath(points)}} if is_file else {}, ""
    )
    listed = None
    if is_file:
        listed = _core.read_points(reading)
    elif points is not None:
        columns = columns_from(points)
        cells = [cells_of(settings, key, values) for key, values in columns]
        listed = _core.listed_points([key for key, _ in columns], cells)
    grid = {key: values_of_key(settings, key, values) for key, values in (vary or {}).items()}
    return _core.with_grid(listed, list(grid), list(grid.values())), reading
