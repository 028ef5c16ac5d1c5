"""One crack under a history of loads, as plain data, and the scenario file that says the same.

K and toughness are in MPa√m, lengths along the path in grains, and all else in SI units.
"""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from random_scenarios import UNIT, Reals

ADDED_LOADS = ("residual", "thermal")
ROOM_KELVIN = 293.15
ACTIVATION_ENERGY = 80e3


@dataclass
class Toughness:
    keys: str
    values: Reals  # The CDF, with any deflection, is linear between these rows.
    shares: Reals
    deflection: float = 0
    table: str = ""  # The text of toughness.csv, if the keys name it.


@dataclass
class Growth:
    law: str
    threshold: float
    exponent: float
    speeds: list[float]  # A formula's velocity, or a table's speeds.
    ratios: list[float] = field(default_factory=list)


@dataclass
class Steps:
    """One `[[service]]` entry. Factors are by step and load."""

    durations: Reals
    factors: Reals
    ramp_to: Reals | None = None
    kelvin: Reals | None = None
    repeat: int = 1
    proof: bool = False
    record: bool = False

    @property
    def length(self) -> float:
        return float(self.durations.sum()) * self.repeat


@dataclass
class Case:
    kind: str
    toughness: Toughness
    growth: Growth
    grain: float
    positions: Reals
    k: Reals  # By load and position.
    service: list[Steps]  # The last lasts for ever.
    times: list[float]
    poisson: bool = False
    origin: float = 10
    flaw_keys: str = ""
    starts: Reals | None = None  # The chance that a flaw starts at each edge.
    flaws: float | None = None

    @property
    def proof_end(self) -> float | None:
        return self.service[0].length if self.service[0].proof else None


def listed(values: Reals) -> str:
    return str([float(value) for value in values])


def growth_keys(growth: Growth) -> str:
    if growth.law == "table":
        return f'ratio = {growth.ratios}\nspeed = {growth.speeds}\nspeed_unit = "m/s"'
    keys = f'velocity = "{growth.speeds[0]} m/s"\nexponent = {growth.exponent}'
    return keys + (f"\nthreshold_ratio = {growth.threshold}" if growth.threshold else "")


def step_keys(steps: Steps, step: int) -> list[str]:
    factors = [str(factor) for factor in steps.factors[step]]
    if steps.ramp_to is not None:
        ends = zip(factors, steps.ramp_to[step], strict=True)
        factors = [f"{{ from = {first}, to = {last} }}" for first, last in ends]
    keys = [f'duration = "{steps.durations[step]} s"', f"factor = {factors[0]}"]
    if added := ", ".join(map(" = ".join, zip(ADDED_LOADS, factors[1:], strict=False))):
        keys.append(f"factors = {{ {added} }}")
    return keys


def write_record(steps: Steps, path: Path) -> str:
    added = ADDED_LOADS[: steps.factors.shape[1] - 1]
    headings, rows = ["time [s]", "factor", *added], steps.factors
    if steps.kelvin is not None:
        headings, rows = [*headings, "temperature [K]"], np.c_[rows, steps.kelvin]
    table = np.c_[np.r_[0, np.cumsum(steps.durations)], np.r_[rows, rows[-1:]]]
    np.savetxt(path, table, "%.15g", ",", header=",".join(headings), comments="")
    columns = ", ".join(f'{name} = "{name}"' for name in added)
    factors = f", factors = {{ {columns} }}" if added else ""
    return f'record = {{ file = "{path.name}", factor = "factor"{factors} }}'


def service_entry(steps: Steps, folder: Path) -> str:
    if steps.record:
        keys = [write_record(steps, folder / "record.csv")]
    elif len(steps.durations) > 1:
        cycle = (", ".join(step_keys(steps, step)) for step in range(len(steps.durations)))
        return (
            f"repeat = {steps.repeat}\ncycle = [\n" + "".join(f"{{ {s} }},\n" for s in cycle) + "]"
        )
    else:
        keys = step_keys(steps, 0)
    keys += [f"repeat = {steps.repeat}"] * (steps.repeat > 1) + ["proof = true"] * steps.proof
    return "\n".join(keys)


def crack_keys(case: Case) -> str:
    lengths = listed((case.origin + case.positions) * case.grain)
    tables = [
        f'{{ length = {lengths}, length_unit = "m", k = {listed(k)}, k_unit = "{UNIT}" }}'
        for k in case.k
    ]
    keys = [f"table = {tables[0]}"]
    for name, table in zip(ADDED_LOADS, tables[1:], strict=False):
        keys.append(f"loads.{name} = {{ table = {table} }}")
    if case.flaw_keys:
        keys.append(f"start = {{ {case.flaw_keys} }}")
    if case.flaws:
        keys.append(f"flaws = {case.flaws}")
    return "\n".join(keys)


def write_case(case: Case, folder: Path) -> Path:
    if case.toughness.table:
        (folder / "toughness.csv").write_text(case.toughness.table)
    entries = [service_entry(steps, folder) for steps in case.service[:-1]]
    entries.append("\n".join(step_keys(case.service[-1], 0)[1:]))
    service = "".join(f"[[service]]\n{entry}\n" for entry in entries)
    heat = ""
    if any(steps.kelvin is not None for steps in case.service):
        heat = f'activation_energy = "{ACTIVATION_ENERGY} J/mol"\ntemperature = "{ROOM_KELVIN} K"'
    path = folder / "scenario.toml"
    path.write_text(f"""title = "Random and illustrative: {case.kind}"
[material]
grain_size = "{case.grain} m"
grain_lengths = "{"poisson" if case.poisson else "constant"}"
max_deflection = "{case.toughness.deflection} deg"
[material.toughness]
{case.toughness.keys}
[material.growth]
law = "{case.growth.law}"
{growth_keys(case.growth)}
{heat}
[[crack]]
name = "c"
{crack_keys(case)}
{service}[run]
times = {[f"{time} s" for time in case.times]}
""")
    return path
