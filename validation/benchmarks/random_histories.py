"""Seeded, plausible cases over every law and kind of history. All their figures are illustrative.

Loads are scaled for a failure probability from 0.5 to 1e-14 at one of three times. Records are
rounded, as a logger's are, which leaves up to some hundreds of distinct loads.
"""

import math

import numpy as np
from history_case import ROOM_KELVIN, Case, Steps
from history_reference import Reference
from random_materials import random_growth, random_toughness
from random_scenarios import Reals, log_uniform
from scipy import stats

HOUR, DAY, YEAR = 3600, 86400, 365 * 86400
MOST_PILOTS = 10
KINDS = (
    "constant",
    "few steps",
    "many steps",
    "proof test",
    "short cycle",
    "day of hours",
    "year of days",
    "year of hours",
    "proof, record",
    "ramps",
    "added loads",
    "flaws",
)
# Those that added loads and flaws are put through.
PLAIN_KINDS = ("few steps", "proof test", "short cycle", "day of hours", "proof, record", "ramps")


def random_factors(random: np.random.Generator, steps: int, loads: int) -> Reals:
    main = random.uniform(random.choice([0.2, 0.7, 0.9]), 1.1, steps)
    return np.asarray(
        np.c_[main, np.ones(steps), random.uniform(-0.5, 1.5, steps)][:, :loads].round(4)
    )


def level(duration: float, factors: Reals) -> Steps:
    return Steps(np.array([duration]), np.atleast_2d(factors))


def random_steps(random: np.random.Generator, count: int, loads: int) -> list[Steps]:
    typical = log_uniform(random, 60, YEAR)
    return [
        level(math.ceil(typical * log_uniform(random, 0.03, 3)), factors)
        for factors in random_factors(random, count, loads)
    ]


def random_record(random: np.random.Generator, rows: int, interval: int, loads: int) -> Steps:
    phase = 2 * np.pi * np.arange(rows) / rows
    season = np.sin(phase + random.uniform(0, 2 * np.pi))
    days = np.sin(phase * 365) if rows > 365 else 0
    swing, resolution = log_uniform(random, 0.02, 0.15), random.choice([0.001, 0.002, 0.005])
    main = 1 + swing * (season + 0.7 * days + random.uniform(0.1, 0.6) * random.normal(size=rows))
    if loads > 1:
        resolution = 0.02
    main = np.maximum(np.round(main / resolution), 0) * resolution
    factors = np.c_[main, np.ones(rows), np.round(2 * season) / 2][:, :loads].round(4)
    steps = Steps(np.full(rows, float(interval)), factors, record=True)
    if random.random() < 0.6:
        warmth = 15 * np.sin(phase + random.uniform(0, 2 * np.pi)) + 3 * random.normal(size=rows)
        steps.kelvin = (ROOM_KELVIN + warmth).round(2)
    if rows == 24:
        steps.repeat = math.ceil(log_uniform(random, 30, 1e4))
    elif random.random() < 0.6:
        steps.repeat = int(random.integers(2, 31))
    return steps


def random_cycle(random: np.random.Generator, loads: int, ramps: bool) -> Steps:
    count = int(random.integers(2, 5))
    durations = np.ceil([log_uniform(random, 1, 3000) for _ in range(count)])
    steps = Steps(durations, random_factors(random, count, loads))
    steps.repeat = math.ceil(log_uniform(random, 3, 1e6))
    steps.ramp_to = np.roll(steps.factors, -1, axis=0) if ramps else None
    return steps


def random_proof(random: np.random.Generator, loads: int, peak: float, ramp: bool) -> Steps:
    factors = np.r_[round(peak * (1 + log_uniform(random, 0.02, 0.6)), 4), np.ones(loads - 1)]
    steps = level(math.ceil(log_uniform(random, 1, HOUR)), factors)
    steps.proof = True
    if ramp:
        steps.ramp_to, steps.factors = steps.factors, steps.factors * (np.arange(loads) > 0)
    return steps


def random_ramps(random: np.random.Generator, loads: int) -> list[Steps]:
    choice = random.random()
    if choice < 0.35:
        return [random_cycle(random, loads, ramps=True)]
    if choice < 0.6:
        return [random_proof(random, loads, 1, ramp=True)]
    service = random_steps(random, int(random.integers(1, 5)), loads)
    for steps in service:
        steps.ramp_to = random_factors(random, 1, loads)
    return service


def random_service(random: np.random.Generator, kind: str, loads: int) -> list[Steps]:
    """Without the last step."""
    records = {
        "day of hours": (24, HOUR),
        "year of days": (365, DAY),
        "year of hours": (8760, HOUR),
    }
    match kind:
        case "constant":
            return []
        case "few steps":
            return random_steps(random, int(random.integers(1, 5)), loads)
        case "many steps":
            return random_steps(random, int(log_uniform(random, 10, 100)), loads)
        case "proof test":
            return [random_proof(random, loads, 1, ramp=False)]
        case "short cycle":
            return [random_cycle(random, loads, ramps=False)]
        case "ramps":
            return random_ramps(random, loads)
        case "proof, record":
            record = random_record(random, *list(records.values())[random.integers(3)], loads)
            return [random_proof(random, loads, record.factors[:, 0].max(), ramp=False), record]
    return [random_record(random, *records[kind], loads)]


def random_times(random: np.random.Generator, service: list[Steps]) -> list[float]:
    tested = service[0].length if service and service[0].proof else 0
    span = sum(steps.length for steps in service) - tested
    span = span * random.uniform(0.6, 1.3) if span else log_uniform(random, HOUR, 50 * YEAR)
    waits = span / np.cumprod([1, log_uniform(random, 1.3, 30), log_uniform(random, 1.3, 100)])
    if tested:
        waits[-1] = min(waits[-1], tested * log_uniform(random, 0.03, 30))
    return sorted(float(f"{tested + wait:.7g}") for wait in waits)


def random_path(random: np.random.Generator, loads: int, flaws: bool) -> Reals:
    along = np.linspace(0, 1, 5)
    change = log_uniform(random, 0.02, 0.6)
    flat, rising, falling = 0 * along, along, -along / 2
    valley = np.array([1, 0.3, 0, 0.4, 1]) * random.uniform(0.7, 1.3, 5)
    main = 1 + change * (flat, rising, falling, valley)[random.integers(4)]
    if flaws:
        main = np.sqrt(1 + along * random.uniform(1, 10))
    added = [random.uniform(-0.3, 0.5) * np.linspace(1, random.random(), 5) for _ in range(2)]
    return np.array([main, added[0], added[1] / 2][:loads])


def add_flaws(random: np.random.Generator, case: Case, wanted: float) -> None:
    """A flaw that spans the whole path is rarer than the wanted failure."""
    spanning = wanted * log_uniform(random, 1e-4, 0.1)
    sizes = case.origin + np.arange(math.ceil(case.positions[-1]))
    least, name = case.origin * case.grain, random.choice(["lognormal", "pareto", "uniform"])
    if name == "lognormal":
        median = case.origin * (sizes[-1] / case.origin) ** 0.15
        sigma = math.log(sizes[-1] / median) / stats.norm.isf(spanning)
        keys = f'median = "{median * case.grain} m", sigma = {sigma}'
        larger = stats.lognorm(sigma, scale=median).sf(sizes)
    elif name == "pareto":
        exponent = math.log(spanning) / math.log(case.origin / sizes[-1])
        keys, larger = f"exponent = {exponent}", (case.origin / sizes) ** exponent
    else:
        spread = (sizes[-1] - case.origin) * random.uniform(0.2, 0.9)
        keys = f'max = "{(case.origin + spread) * case.grain} m"'
        larger = stats.uniform(case.origin, spread).sf(sizes)
    case.flaw_keys = f'distribution = "{name}", min = "{least} m", {keys}'
    case.starts = -np.diff(np.r_[1, larger, 0])
    case.flaws = round(log_uniform(random, 0.3, 10), 2) if random.random() < 0.5 else None


def scale_loads(case: Case, time: float, wanted: float, reference: Reference) -> None:
    """Searches outwards from a rough scale, and then by halving, until a pilot is near enough."""
    unscaled, low, high, stride = case.k, 0.0, math.inf, 1.05
    scale = reference.load_scale(case, time, wanted)
    for _ in range(MOST_PILOTS):
        case.k = unscaled * scale
        found = reference.pilot(case, time)
        if wanted / 30 < found < min(30 * wanted, 0.9):
            return
        low, high = (scale, high) if found < wanted else (low, scale)
        if low and high < math.inf:
            scale = math.sqrt(low * high)
        else:
            scale, stride = low * stride if low else high / stride, min(stride**2, 2)
    case.k = unscaled * min(high, 2 * scale)


def telling_time(case: Case, time: float, anchor: float, reference: Reference) -> float:
    """Moves a time towards the anchor while failure by then is all but impossible or certain."""
    tested = case.proof_end or 0
    for _ in range(3):
        if time == anchor or 1e-16 < reference.pilot(case, time) < 0.97:
            break
        wait = (anchor - tested) * ((time - tested) / (anchor - tested)) ** 0.3
        time = float(f"{tested + wait:.9g}")
    return time


def random_case(seed: int, reference: Reference) -> Case:
    random = np.random.default_rng(seed)
    kind = KINDS[seed % len(KINDS)]
    loads = int(random.integers(2, 4)) if kind == "added loads" else 1
    flaws = kind == "flaws"
    history = str(random.choice(PLAIN_KINDS)) if flaws or loads > 1 else kind
    service = random_service(random, history, loads)
    grains = round(log_uniform(random, 8 if flaws else 2, 400))
    if random.random() < 0.04:
        grains = int(random.integers(1000, 2500))
    last_cut_short = random.uniform(0.1, 0.9) if random.random() < 0.5 else 0
    case = Case(
        kind,
        random_toughness(random),
        random_growth(random),
        grain=log_uniform(random, 1e-6, 3e-5),
        positions=np.linspace(0, grains - last_cut_short, 5),
        k=random_path(random, loads, flaws),
        service=[*service, level(0, np.ones(loads))],
        times=random_times(random, service),
        poisson=not flaws and random.random() < 0.16,
    )
    wanted = 0.5 * 10 ** -(13.7 * random.random() ** 1.3)
    if flaws:
        add_flaws(random, case, wanted)
    time = case.times[random.integers(3)]
    scale_loads(case, time, wanted, reference)
    # Listed toughness makes the probability jump, and the scale would sit on the very jump.
    case.k *= random.uniform(1.0002, 1.001)
    case.times = sorted({telling_time(case, other, time, reference) for other in case.times})
    return case
