"""The model as a researcher would first write it, in NumPy and in Numba. Both return tip counts."""

from collections.abc import Callable
from typing import cast

import numba
import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
ALPHA, BETA, TOUGHEST, THRESHOLD, EXPONENT = 2.8, 9.1, 5.31e6, 0.57, 7.2
GRAIN_TIME = 2e-6 / 2.1e-5


def numpy_loop(k: Reals, times: Reals, count: int) -> Reals:
    """Every crack that is still growing takes each grain together."""
    generator = np.random.default_rng(1)
    reach = np.zeros((len(times), len(k) + 2))
    reach[:, 0] = count
    clock = np.zeros(count)
    for grain, drive in enumerate(k):
        toughness = TOUGHEST * generator.beta(ALPHA, BETA, len(clock))
        alive = THRESHOLD * toughness < drive
        clock, toughness = clock[alive], toughness[alive]
        slow = toughness > drive
        ratio = (toughness[slow] - drive) / (drive - THRESHOLD * toughness[slow])
        clock[slow] += GRAIN_TIME * ratio**EXPONENT
        reach[:, grain + 1] = (clock <= times[:, None]).sum(axis=1)
        if not len(clock):
            break
    return reach[:, :-1] - reach[:, 1:]


def python_loop(k: Reals, times: Reals, count: int) -> Reals:
    tips = np.zeros((len(times), len(k) + 1))
    for _ in range(count):
        clock, edge, observed = 0.0, 0, 0
        while edge < len(k):
            toughness = TOUGHEST * np.random.beta(ALPHA, BETA)
            if THRESHOLD * toughness >= k[edge]:
                break
            if toughness > k[edge]:
                ratio = (toughness - k[edge]) / (k[edge] - THRESHOLD * toughness)
                clock += GRAIN_TIME * ratio**EXPONENT
                while clock > times[observed]:
                    tips[observed, edge] += 1
                    observed += 1
            edge += 1
        tips[observed:, edge] += 1
    return tips


numba_loop = cast(Callable[[Reals, Reals, int], Reals], numba.njit(python_loop))
