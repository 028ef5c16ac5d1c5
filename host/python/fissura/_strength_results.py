"""What a laboratory would measure of a scenario's parts and of its material."""

from typing import TYPE_CHECKING

from ._record import Reals, Record
from ._result import Result, frame

if TYPE_CHECKING:
    from pandas import DataFrame


class LongCrack(Record):
    gauge_length_m: float
    toughness_pa_sqrt_m: float
    toughness_interval_pa_sqrt_m: Reals
    k_pa_sqrt_m: Reals
    speed_m_s: Reals
    speed_intervals_m_s: Reals


class StrengthTest(Record):
    """The rate of the inert test is infinite, as is the factor of a share that never fails."""

    rate_per_s: float
    factor_quantiles: Reals
    factor_intervals: Reals
    modulus: float | None
    sampled: bool


class ApparentExponent(Record):
    rates_per_s: Reals
    exponent: float | None
    interval: Reals


class Strength(Result):
    title: str
    levels: Reals
    tests: list[StrengthTest]
    exponents: list[ApparentExponent]
    notes: list[str]
    warnings: list[str]

    def to_pandas(self) -> "DataFrame":
        """A row for each test and level."""
        return frame(
            {"rate_per_s": test.rate_per_s, "level": level, "factor": factor}
            | {"low": low, "high": high}
            for test in self.tests
            for level, factor, (low, high) in zip(
                self.levels, test.factor_quantiles, test.factor_intervals, strict=True
            )
        )
