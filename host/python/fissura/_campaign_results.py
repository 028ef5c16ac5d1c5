"""What `show` and `validate` print for a campaign. docs/campaigns.md explains the keys."""

from typing import TYPE_CHECKING, Any

from ._record import Reals, Record, Wholes
from ._result import Result, frame

if TYPE_CHECKING:
    from pandas import DataFrame


class CampaignPoint(Record):
    """Lists follow the campaign's `times_s`. Those of a proof test are None if it has none."""

    point: int
    si_values: list[Any]
    seed: int
    sampler: str
    realisations: int
    realisations_requested: int
    failure_probability: Reals
    failure_interval: Reals
    life_s: float
    life_known: bool
    life_interval_s: Reals
    proof_end_s: float | None
    lost: float | None
    lost_interval: Reals | None
    survivor_failure_probability: Reals | None
    survivor_failure_interval: Reals | None
    survivor_life_s: float | None
    survivor_life_known: bool | None
    survivor_life_interval_s: Reals | None

    def _row(self, time: int) -> dict[str, Any]:
        row = {
            "failure_probability": self.failure_probability[time],
            "failure_low": self.failure_interval[time, 0],
            "failure_high": self.failure_interval[time, 1],
            "life_s": self.life_s,
        }
        if self.survivor_failure_probability is not None:
            row |= {
                "lost": self.lost,
                "survivor_failure_probability": self.survivor_failure_probability[time],
                "survivor_life_s": self.survivor_life_s,
            }
        return row


class CampaignSummary(Result):
    title: str
    units: list[str]
    times_s: Reals
    risk: float
    finished: bool
    points_finished: int
    realisations: int
    realisations_requested: int
    tags: dict[str, str]
    passed: bool | None
    verdict: str | None
    points: list[CampaignPoint]

    def to_pandas(self) -> "DataFrame":
        """A row for each point and time, with the keys in SI."""
        return frame(
            {
                "point": point.point,
                **dict(zip(self["keys"], point.si_values, strict=True)),
                "realisations": point.realisations,
                "time_s": time,
                **point._row(index),
            }
            for point in self.points
            for index, time in enumerate(self.times_s)
        )


class PointError(Record):
    name: str
    against: str
    signed_gap: float
    gap_time_s: float
    least_failure_ratio: float
    most_failure_ratio: float
    safe: bool | None
    distinguishable: bool


class PointValidation(Record):
    point: int
    tests: int
    passed: bool | None
    p_value: float
    worst_test: str
    fit_p_value: float
    unchecked: list[str]
    approximations: list[PointError]


class PooledTest(Record):
    histogram: str
    time_s: float | None
    points: int
    statistic: float
    degrees_of_freedom: int
    p_value: float
    passed: bool


class FormulaOverPoints(Record):
    name: str
    points: int
    median_gap: float
    signed_gap: float
    gap_point: int
    least_failure_ratio: float
    most_failure_ratio: float
    unsafe_points: Wholes
    distinguishable_points: Wholes


class CampaignValidation(Result):
    passed: bool
    verdict: str
    false_alarm_rate: float
    finished: bool
    realisations: int
    realisations_requested: int
    point_threshold: float
    failed_points: Wholes
    pooled_tests: list[PooledTest]
    fit_p_value_counts: Wholes
    approximations: list[FormulaOverPoints]
    points: list[PointValidation]

    def to_pandas(self) -> "DataFrame":
        """A row for each point, with its keys as they were written and each formula's error."""
        rows = []
        for point in self.points:
            row = {"point": point.point, **dict(zip(self["keys"], point["values"], strict=True))}
            row |= {key: point[key] for key in ("passed", "p_value", "fit_p_value")}
            for error in point.approximations:
                for key in ("signed_gap", "least_failure_ratio", "most_failure_ratio", "safe"):
                    row[f"{error.name}_{key}"] = error[key]
            rows.append(row)
        return frame(rows)
