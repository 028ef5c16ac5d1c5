"""Checks on the keywords that several functions take."""

import math

from . import _core
from ._progress import Progress, progress_function
from ._settings import Time, seconds


def whole(name: str, value: float, least: int, most: int) -> int:
    if not least <= value <= most or value != int(value):
        raise _core.InputError(f"{name} = {value}: write a whole number from {least} to {most}")
    return int(value)


def checked_count(realisations: float | None) -> int | None:
    return None if realisations is None else whole("realisations", realisations, 1, 2**63)


def checked_seed(seed: int | None) -> int | None:
    return None if seed is None else whole("seed", seed, 0, 2**64 - 1)


def checked_risk(risk: float) -> float:
    if not 0 < risk < 1:
        raise _core.InputError(f"risk = {risk}: write a value between 0 and 1, both excluded")
    return risk


def checked_time(name: str, time: Time) -> float:
    if not seconds(time) >= 0:
        raise _core.InputError(f"{name} = {time}: write a time of 0 or more")
    return seconds(time)


def sitting(
    device: str,
    isa: str,
    threads: int | None,
    progress: Progress | bool | None = False,
    max_time: Time | None = None,
    checkpoint_every: Time = 60,
) -> _core.Sitting:
    return _core.Sitting(
        device,
        isa,
        0 if threads is None else whole("threads", threads, 1, 4096),
        math.inf if max_time is None else checked_time("max_time", max_time),
        checked_time("checkpoint_every", checkpoint_every),
        progress_function(progress),
    )
