"""Files and dictionaries, as the C++ readers take them."""

import hashlib
import json
import math
import os
from collections.abc import Iterable, Mapping
from datetime import date, time, timedelta
from typing import Any

import numpy as np

from . import _core
from ._tables import (
    in_seconds,
    is_frame,
    is_pandas,
    one_column,
    text_of_table,
    timestamp_text,
    unmasked,
)

FilePath = str | os.PathLike[str]
Source = FilePath | Mapping[str, Any]
Changes = Mapping[str, Any] | None
Time = float | str | timedelta | np.timedelta64

# A number for one of these is in seconds, as results are.
TIME_KEYS = {"times", "duration", "hold", "step_times", "proof_until"}
# These take a table, which a DataFrame can be under any key.
TABLE_KEYS = {
    "file",
    "table",
    "record",
    "profile",
    "tests",
    "lifetimes",
    "draws",
    "toughness_scale",
}

# The text of tables, by the names that stand for them in the settings.
Tables = dict[str, bytes]


def is_table(value: Any, name: str) -> bool:
    is_array = isinstance(value, np.ndarray) and value.ndim == 2
    return is_frame(value) or (name in TABLE_KEYS and (is_array or is_pandas(value)))


def named_table(table: Any, key: str, tables: Tables) -> str:
    """The name depends on the content, so that a scenario made from another keeps its tables."""
    text = text_of_table(table, key)
    name = f"{type(table).__name__} {hashlib.sha256(text).hexdigest()[:12]}"
    tables[name] = text
    return name


def plain(value: Any, key: str, tables: Tables) -> Any:
    """The value of a dotted key in built-in types alone. Keys whose value is None are dropped."""
    *parents, name = key.split(".")
    if is_table(value, name):
        file = named_table(value, key, tables)
        return file if name == "file" else {"file": file}
    if isinstance(value, Mapping):
        return {
            own: plain(item, f"{key}.{own}".lstrip("."), tables)
            for own, item in value.items()
            if item is not None
        }
    # In a record, `duration` is a column, with a unit of its own. A load may have any name.
    is_time = name in TIME_KEYS and not {"record", "factors"} & set(parents)
    if isinstance(value, timedelta | np.timedelta64):
        return f"{seconds(value)!r} s"
    if isinstance(value, date | time | np.datetime64):
        if "record" not in parents:
            raise timestamp_error(key)
        return timestamp_text(value)
    if hasattr(value, "__array__"):
        array = unmasked(value, key)
        return plain(list(array) if array.dtype.kind in "mM" else array.tolist(), key, tables)
    if isinstance(value, list | tuple | range):
        # Endurance is always among the times.
        return [plain(item, key, tables) for item in value if not (is_time and is_for_ever(item))]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, str | int | float):
        return f"{value!r} s" if is_time and not isinstance(value, str) else value
    raise TypeError(f"a {type(value).__name__} cannot be a setting; give text, numbers or arrays")


def plain_for(settings: _core.Settings, value: Any, key: str) -> Any:
    """The same for a value that is to go into these settings, which then hold its tables."""
    tables: Tables = {}
    found = plain(value, key, tables)
    hold_tables(settings, tables)
    return found


def hold_tables(settings: _core.Settings, tables: Tables) -> None:
    for name, text in tables.items():
        settings.hold(name, text)


def is_for_ever(value: Any) -> bool:
    return isinstance(value, float | np.floating) and value == math.inf


def timestamp_error(name: str) -> _core.InputError:
    return _core.InputError(
        f"{name}: a timestamp is no length of time; subtract the start from it, to give a timedelta"
    )


def seconds(length: Time) -> float:
    if isinstance(length, timedelta):
        return length.total_seconds()
    if isinstance(length, np.timedelta64):
        return float(in_seconds(length))
    if isinstance(length, date | np.datetime64):
        raise timestamp_error(str(length))
    return _core.seconds(length) if isinstance(length, str) else float(length)


def as_toml(value: Any) -> str:
    if isinstance(value, dict):
        pairs = (f"{as_toml(key)} = {as_toml(item)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(as_toml(item) for item in value) + "]"
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return json.dumps(value, ensure_ascii=False)


def values_of_key(settings: _core.Settings, key: str, given: Any) -> list[str]:
    """Each of a list of values, as it would be written after --set key=."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError(f"{key}: give a list of values")
    if is_frame(given):
        given = one_column(given, key)
    items = [plain_for(settings, item, key) for item in given]
    return [item if isinstance(item, str) else as_toml(item) for item in items]


def settings_of(source: Source, changes: Changes = None, folder: FilePath = ".") -> _core.Settings:
    if isinstance(source, Mapping):
        tables: Tables = {}
        settings = _core.Settings.from_dict(plain(source, "", tables), folder)
        hold_tables(settings, tables)
    else:
        settings = _core.Settings.from_file(source)
    return changed(settings, changes)


def changed(settings: _core.Settings, changes: Changes) -> _core.Settings:
    for key, value in (changes or {}).items():
        settings.set(f"{key}={as_toml(plain_for(settings, value, key))}")
    return settings
