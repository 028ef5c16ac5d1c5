"""Files and dictionaries, as the C++ readers take them."""

import json
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _core

FilePath = str | os.PathLike[str]
Source = FilePath | Mapping[str, Any]
Changes = Mapping[str, Any] | None


def plain(value: Any) -> Any:
    """The value in built-in types alone. Keys whose value is None are dropped."""
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, str | int | float):
        return value
    raise TypeError(f"a {type(value).__name__} cannot be a setting; give text, numbers or arrays")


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
    for key, value in (changes or {}).items():
        settings.set(f"{key}={as_toml(plain(value))}")
    return settings
