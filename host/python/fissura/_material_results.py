"""The results of the fits that give a material."""

from typing import TYPE_CHECKING

from ._companion_results import CaseResult, FitResult
from ._record import Reals, Record
from ._result import frame

if TYPE_CHECKING:
    from pandas import DataFrame


class BetaToughness(Record):
    distribution: str
    alpha: float
    beta: float
    min_pa_sqrt_m: float
    max_pa_sqrt_m: float
    mean_pa_sqrt_m: float
    deviation_pa_sqrt_m: float
    constant: float


class IndentationLoad(Record):
    load_n: float
    cracks: int
    measured_median_m: float
    predicted_median_m: float
    largest_gap: float


class ToughnessFit(FitResult):
    """`noise` is the standard deviation of ln(measured length / true length)."""

    method: str
    toughness: BetaToughness
    constant: float
    noise: float
    intervals: dict[str, Reals | None]
    resamples: int
    shape_at_limit: bool
    loads: list[IndentationLoad]
    material_toml: str

    def to_pandas(self) -> "DataFrame":
        """A row for each load."""
        return frame(self.loads)


class GrowthFit(CaseResult):
    """What the data do not give is None."""

    test: str
    law: str
    samples: int
    censored: int
    exponent: float
    velocity_m_s: float | None
    threshold_ratio: float | None
    constant_pa2_s: float | None
    intervals: dict[str, Reals]
    resamples: int
    log_scatter: float
    threshold_p_value: float | None
    material_toml: str | None
    fatigue_toml: str | None

    def to_pandas(self) -> "DataFrame":
        """A row for each parameter, with its 95 % interval."""
        return frame(
            {"parameter": key, "estimate": self[key], "low": low, "high": high}
            for key, (low, high) in self.intervals.items()
        )
