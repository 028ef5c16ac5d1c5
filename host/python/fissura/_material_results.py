"""The results of the fits that give a material."""

from typing import TYPE_CHECKING

from ._companion_results import FitResult
from ._record import Reals, Record
from ._result import frame
from ._strength_results import LongCrack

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


class SpecimenLife(Record):
    stress_pa: float
    median_s: float
    interval_s: Reals


class GrowthFit(FitResult):
    """What the data do not give is None."""

    test: str
    law: str
    samples: int
    censored: int
    exponent: float
    velocity_m_s: float | None
    threshold_ratio: float | None
    constant_pa2_s: float | None
    plateau_speed_m_s: float | None
    plateau_strength_pa: float | None
    straight_line_exponent: float | None
    inert_statistic: str
    geometric_mean_inert_strength_pa: float | None
    life_modulus: float | None
    life_modulus_interval: Reals | None
    lives: list[SpecimenLife]
    residuals: Reals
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


class Reproduction(Record):
    """Medians in SI. The load of the inert test is 0."""

    load: float
    tested: float
    simulated: float


class MaterialFit(FitResult):
    """The growth law is that of single grains."""

    test: str
    law: str
    samples: int
    toughness_scale: float
    exponent: float
    velocity_m_s: float
    threshold_ratio: float | None
    intervals: dict[str, Reals]
    inert: Reproduction
    reproduced: list[Reproduction]
    residuals: Reals
    long_crack: LongCrack
    resamples: int
    material_toml: str
    specimen_toml: str | None

    def to_pandas(self) -> "DataFrame":
        """A row for each load that was simulated."""
        return frame(self.reproduced)
