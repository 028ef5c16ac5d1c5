"""JSON objects as typed Python objects."""

import math
import types
import typing
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Wholes = NDArray[np.int64]
Flags = NDArray[np.bool_]
ARRAYS = {Reals: float, Wholes: int, Flags: bool}


class Record(dict[str, Any]):
    """Values by key or by attribute. A subclass declares them, and each is converted to its type.

    An unlimited time is infinity. A number that is not known is NaN, or None if its type allows.
    """

    def __init__(self, values: dict[str, Any]) -> None:
        kinds = declared(type(self))
        super().__init__({key: converted(item, kinds.get(key)) for key, item in values.items()})

    if not TYPE_CHECKING:  # So that a type checker notices a misspelt name.

        def __getattr__(self, key):
            if key in self or key in declared(type(self)):
                return self.get(key)
            raise AttributeError(f"{type(self).__name__} has no {key}; it has {', '.join(self)}")

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *declared(type(self)), *filter(str.isidentifier, self)})


declared: Callable[[type], dict[str, Any]] = cache(typing.get_type_hints)


def converted(value: Any, kind: Any) -> Any:
    if typing.get_origin(kind) in (types.UnionType, typing.Union):
        missing = value is None or (isinstance(value, float) and math.isnan(value))
        return None if missing else converted(value, typing.get_args(kind)[0])
    if kind is float:
        return math.nan if value is None else float(value)
    if kind in ARRAYS:
        return np.array(value, ARRAYS[kind])
    if typing.get_origin(kind) is list:
        return [converted(item, typing.get_args(kind)[0]) for item in value]
    if typing.get_origin(kind) is dict:
        return {key: converted(item, typing.get_args(kind)[1]) for key, item in value.items()}
    return kind(value) if isinstance(kind, type) and issubclass(kind, Record) else value
