"""Probabilities without sampling."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._plots import Chart, draw
from ._result import Result
from ._scenario import Scenario, core_scenario
from ._settings import Source

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Reals = NDArray[np.float64]


@dataclass(frozen=True)
class SolvedCrack:
    """Reach probabilities by time and edge. An approximation is NaN where it does not apply."""

    name: str
    edges: Reals
    k: Reals
    exact: Reals
    exact_error: Reals
    paper: Reals
    paper_grains: Reals
    bound: Reals


class Solution:
    """The exact solution and its approximations. Rows of each crack's arrays follow `times`."""

    def __init__(self, solution: _core.Solution, risk: float | None = None) -> None:
        self._solution = solution
        self._risk = risk or solution.risk or 1e-6
        self.times: Reals = np.array(solution.scenario.times)
        self.cracks = {crack["name"]: SolvedCrack(**crack) for crack in solution.cracks()}

    @cached_property
    def summary(self) -> Result:
        """What `fissura solve` prints."""
        return Result(self._solution.present(self._risk))

    def __repr__(self) -> str:
        return repr(self.summary)

    def plot(self) -> "Figure":
        """Reach against length: exact with its error as a band, and the paper's formula dashed."""
        return draw([self._chart(crack) for crack in self.cracks.values()])

    def _chart(self, crack: SolvedCrack) -> Chart:
        series = []
        for row, time in enumerate(self.times):
            exact, error, x = crack.exact[row], crack.exact_error[row], crack.edges * 1e3
            series += [
                ("endurance" if np.isinf(time) else f"{time:g} s", "line", row, x, exact, exact),
                ("", "band", row, x, exact - error, exact + error),
                ("", "dashed", row, x, crack.paper[row], exact),
            ]
        return {
            "title": crack.name,
            "x": ("Crack length (mm)", False, np.nan, np.nan),
            "y": ("P(tip at or beyond)", False, 0, 1),
            "series": series,
            "patches": [],
        }


def checked_risk(risk: float) -> float:
    if not 0 < risk < 1:
        raise _core.InputError(f"risk = {risk}: write a value between 0 and 1, both excluded")
    return risk


def solve(
    scenario: Scenario | Source, *, mu_factor: str | float = "printed", risk: float = 1e-6
) -> Solution:
    """Solves a scenario. The summary gives the life at a failure probability of `risk`."""
    checked_risk(risk)
    return Solution(_core.solve(core_scenario(scenario), str(mu_factor)), risk)
