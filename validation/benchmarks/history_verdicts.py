"""Judges the intervals that `solve` states against reference values, and prints the totals."""

import math
from collections import Counter
from dataclasses import dataclass
from statistics import median
from typing import Any

ALLOWANCE = 3.6  # Standard errors from 16 replicas that are as rare as 3 of a normal law.
UNSEEN = 0.005  # The share of a value that may lie in weights too rare for any replica.
ROUGHEST = 0.05  # A reference with a larger relative error judges nothing.
SMALLEST = 1e-20  # Nor does one below this, unless the interval is far above it.
MATTERS = 1e-12
VERDICTS = ("holds", "misses", "rough", "tiny", "unstated")


@dataclass
class Check:
    name: str
    value: float
    error: float
    interval: list[float] | None

    @property
    def matters(self) -> bool:
        """A test that no part passes leaves 0.5 ± 0.5 for its survivors, which does not."""
        return self.value > MATTERS and self.error < self.value

    @property
    def gap(self) -> float:
        """From the interval to the nearest value that the reference allows."""
        low, high = self.interval or (0, 1)
        allowed = ALLOWANCE * self.error
        return max(low - self.value * (1 + UNSEEN) - allowed, self.value - allowed - high, 0)

    @property
    def verdict(self) -> str:
        if not self.interval:
            return "unstated"
        if self.value < SMALLEST:
            return "misses" if self.interval[0] > MATTERS else "tiny"
        if self.error > ROUGHEST * self.value:
            return "rough"
        return "misses" if self.gap else "holds"

    @property
    def misses_narrowly(self) -> bool:
        """The reference may be at fault: replicas that lack its rare, large weights run low."""
        return self.verdict == "misses" and self.gap < 2 * ALLOWANCE * self.error

    @property
    def widths_missed(self) -> float:
        if not self.interval or self.verdict != "misses":
            return 0
        width = self.interval[1] - self.interval[0]
        return self.gap / width if width else math.inf

    def known_within(self, share: float) -> bool:
        """Whether half the interval's width is at most this share of its middle."""
        low, high = self.interval or (0, 1)
        return high - low <= share * (high + low) and self.verdict != "misses"


@dataclass
class Outcome:
    seed: int
    kind: str
    poisson: bool
    seconds: float
    trouble: str
    checks: list[Check]


def stated_intervals(result: Any, name: str) -> Any:
    """Time 0 and endurance are left out."""
    if name == "failure":
        return result["assembly"]["failure_bounds"][1:-1]
    test = result["proof_tests"][0]
    return [test["lost_interval"]] if name == "lost" else test["survivor_failure_bounds"][1:-1]


def judge(values: Any, result: Any) -> list[Check]:
    checks = []
    for name, estimates in values.items():
        intervals = stated_intervals(result, name) if result else [None] * len(estimates)
        for index, (found, interval) in enumerate(zip(estimates, intervals, strict=True)):
            stated = interval if interval and None not in interval else None
            checks.append(Check(f"{name}[{index}]", found["value"], found["error"], stated))
    return checks


def describe(check: Check) -> str:
    stated = " to ".join(f"{end:.5g}" for end in check.interval or [])
    return f"{check.name} {check.value:.5g} ± {check.error:.2g}; {check.verdict}: {stated}"


def print_row(name: str, outcomes: list[Outcome], joint: float) -> None:
    checks = [check for outcome in outcomes for check in outcome.checks]
    verdicts = Counter(check.verdict for check in checks)
    large = [check for check in checks if check.matters]
    known = [sum(check.known_within(share) for check in large) for share in (0.02, 0.1)]
    costs = [outcome.seconds / joint for outcome in outcomes]
    cells = [len(outcomes), *(verdicts[verdict] for verdict in VERDICTS), len(large), *known]
    print(
        f"| {name} |", *(f"{cell} |" for cell in cells), f"{median(costs):.1f} | {max(costs):.1f} |"
    )


def print_offenders(outcomes: list[Outcome], joint: float) -> None:
    for outcome in outcomes:
        if outcome.trouble:
            print(f"Seed {outcome.seed} ({outcome.kind}): {outcome.trouble}")
        for check in outcome.checks:
            if check.verdict == "misses" or (check.verdict == "rough" and check.gap):
                print(f"Seed {outcome.seed} ({outcome.kind}): {describe(check)}")
    wide, rough = (
        [outcome.seed for outcome in outcomes if any(map(offends, outcome.checks))]
        for offends in (
            lambda check: check.matters and not check.known_within(0.1),
            lambda check: check.verdict == "rough",
        )
    )
    print(f"Seeds not known within 10 %: {wide}\nSeeds with too rough a reference: {rough}")
    print(
        f"Seeds over 60 times joint: {[one.seed for one in outcomes if one.seconds > 60 * joint]}"
    )


def report(outcomes: list[Outcome], joint_seconds: list[float]) -> None:
    joint = median(joint_seconds)
    print(
        f"\nTimes are CPU, over the {joint:.2f} s of joint. Not judged are: rough, where the",
        f"reference's error is over {ROUGHEST:.0%}; tiny, where it is 0 or under {SMALLEST:g} and",
        f"the interval starts under {MATTERS:g}; and unstated, where `solve` gave no interval.\n",
    )
    headings = ["History", "Scenarios", *map(str.capitalize, VERDICTS), f"Over {MATTERS:g}"]
    headings += ["Within 2 %", "Within 10 %", "Median time", "Longest"]
    print("|", " | ".join(headings), "|\n" + "| --- " * len(headings) + "|")
    groups: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        groups.setdefault(outcome.kind, []).append(outcome)
    groups["any, Poisson grains"] = [outcome for outcome in outcomes if outcome.poisson]
    for name, group in (groups | {"all": outcomes}).items():
        if group:
            print_row(name, group, joint)
    checks = [check for outcome in outcomes for check in outcome.checks]
    if judged := [check for check in checks if check.verdict in ("holds", "misses")]:
        held = sum(check.verdict == "holds" for check in judged) / len(judged)
        large = [check for check in checks if check.matters]
        errors = [check.error / check.value for check in judged if check.matters]
        print(
            f"\nOf {len(judged)} intervals judged, {100 * held:.1f} % hold. The worst miss is",
            f"{max(check.widths_missed for check in judged):.3g} of its own width.",
            f"Of {len(large)} probabilities over {MATTERS:g},",
            f"{sum(not check.known_within(0.1) for check in large)} are not known within 10 %.",
            f"The reference's median error is {100 * median(errors or [0]):.2f} %.\n",
        )
    print_offenders(outcomes, joint)
