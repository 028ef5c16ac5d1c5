"""Files and dictionaries, as the C++ readers take them."""

import json
import math
import os
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

import numpy as np

from . import _core

FilePath = str | os.PathLike[str]
Source = FilePath | Mapping[str, Any]
Changes = Mapping[str, Any] | None
Time = float | str | timedelta | np.timedelta64

# A number for one of these is in seconds, as results are.
TIME_KEYS = {"times", "duration", "hold", "step_times", "proof_until"}


def plain(value: Any, key: str = "") -> Any:
    """The value of a key in built-in types alone. Keys whose value is None are dropped."""
    if isinstance(value, Mapping) or hasattr(value, "columns"):
        return {name: plain(item, name) for name, item in value.items() if item is not None}
    if isinstance(value, timedelta | np.timedelta64):
        return f"{seconds(value)!r} s"
    if hasattr(value, "__array__"):
        array = np.asarray(value)
        return plain(list(array) if array.dtype.kind == "m" else array.tolist(), key)
    is_time = key.rsplit(".", 1)[-1] in TIME_KEYS
    if isinstance(value, list | tuple | range):
        # Endurance is always among the times.
        return [plain(item, key) for item in value if not (is_time and item == math.inf)]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, str | int | float):
        return f"{value!r} s" if is_time and not isinstance(value, str) else value
    raise TypeError(f"a {type(value).__name__} cannot be a setting; give text, numbers or arrays")


def seconds(time: Time) -> float:
    if isinstance(time, timedelta):
        return time.total_seconds()
    if isinstance(time, np.timedelta64):
        return float(time / np.timedelta64(1, "s"))
    return _core.seconds(time) if isinstance(time, str) else float(time)


def as_toml(value: Any) -> str:
    if isinstance(value, dict):
        pairs = (f"{as_toml(key)} = {as_toml(item)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(as_toml(item) for item in value) + "]"
    return json.dumps(value, ensure_ascii=False)


def settings_of(source: Source, changes: Changes = None, folder: FilePath = ".") -> _core.Settings:
    if isinstance(source, Mapping):
        settings = _core.Settings.from_dict(plain(source), folder)
    else:
        settings = _core.Settings.from_file(source)
    return changed(settings, changes)


def changed(settings: _core.Settings, changes: Changes) -> _core.Settings:
    for key, value in (changes or {}).items():
        settings.set(f"{key}={as_toml(plain(value, key))}")
    return settings
