"""Seeded random scenarios that mix all that describes a real part, and a plain simulator of them.

The simulator reads the scenario's own dictionary and follows docs/model.md, so it shares nothing
with the readers, the kernels or the solver. Lengths are in µm, and K is in MPa√m.
"""

import json
from itertools import pairwise

import numpy as np
from scipy import special

GRAIN = 5.0
UNIT = "MPa*m^0.5"
ADDED = ("residual", "thermal", "wind")


def as_toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {as_toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_toml, value)) + "]"
    return json.dumps(value)


def scenario_text(scenario):
    return "".join(f"{key} = {as_toml(value)}\n" for key, value in scenario.items())


def k_table(length, k):
    return {"length": list(length), "length_unit": "um", "k": list(k), "k_unit": UNIT}


def random_crack(random, loads):
    end = 10 + GRAIN * random.uniform(12, 24)

    def path(low, high):
        lengths = [10.0, *np.sort(random.uniform(10, end, 2)), end]
        return k_table(lengths, random.uniform(low, high, 4))

    crack = {"name": "c", "table": path(1.3, 2.1)}
    if loads:
        crack["loads"] = {name: {"table": path(-0.3, 0.5)} for name in loads}
    if random.random() < 0.6:
        jump = random.uniform(20, end - 10)
        crack["toughness_scale"] = {
            "length": [10.0, jump, jump, end],
            "length_unit": "um",
            "scale": list(random.uniform(0.85, 1.2, 4)),
        }
    laws = [
        {"distribution": "lognormal", "median": "25 um", "sigma": 0.6, "min": "10 um"},
        {"distribution": "weibull", "modulus": 1.5, "scale": "20 um", "min": "10 um"},
        {"distribution": "pareto", "exponent": 2.5, "min": "10 um"},
        {"distribution": "uniform", "min": "10 um", "max": "47 um"},
    ]
    if random.random() < 0.7:
        crack["start"] = laws[random.integers(len(laws))]
    return crack


def random_step(random, loads, duration):
    def factor(low, high):
        if duration is not None and random.random() < 0.4:
            return {"from": random.uniform(low, high), "to": random.uniform(low, high)}
        return random.uniform(low, high)

    step = {"factor": factor(-0.4, 1.2) if random.random() < 0.25 else factor(0.6, 1.2)}
    if named := [name for name in loads if random.random() < 0.7]:
        step["factors"] = {name: factor(-1.2, 1.2) for name in named}
    return step if duration is None else {"duration": f"{duration} s", **step}


def random_scenario(seed):
    """Every fourth has Poisson grains, and every third a cycle."""
    random = np.random.default_rng(seed)
    loads = ADDED[: random.integers(4)]
    durations = [float(f"{10 ** random.uniform(-1, 4):.2g}") for _ in range(3)]
    service = [random_step(random, loads, duration) for duration in durations]
    repeats = 7 if seed % 3 == 0 else 1
    if repeats > 1:
        service[1:] = [{"repeat": repeats, "cycle": service[1:]}]
    service.append(random_step(random, loads, None))
    total = durations[0] + repeats * sum(durations[1:])
    times = [0.6 * durations[0], durations[0] + 0.7 * durations[1], 0.999 * total, 30 * total]
    return {
        "material": {
            "grain_size": f"{GRAIN} um",
            "grain_lengths": "poisson" if seed % 4 == 1 else "constant",
            "toughness": {
                "distribution": "weibull",
                "modulus": random.uniform(3, 6),
                "scale": f"1.6 {UNIT}",
            },
            "growth": {
                "law": "power" if random.random() < 0.3 else "evans-wiederhorn",
                "velocity": "2e-5 m/s",
                "exponent": random.uniform(4, 12),
                "threshold_ratio": random.uniform(0.45, 0.65),
            },
        },
        "crack": [random_crack(random, loads)],
        "service": service,
        "run": {"times": [f"{time} s" for time in times]},
    }


def number(text):
    return float(text.split()[0])


class GrowthLaw:
    """Speeds in µm/s against x = K/Kc, and their integral over x."""

    def __init__(self, keys):
        self.keys, self.threshold = keys, keys["threshold_ratio"]
        self.x = self.threshold + (1 - self.threshold) * special.expit(np.linspace(-20, 20, 80001))
        slices = self.speed((self.x[1:] + self.x[:-1]) / 2) * np.diff(self.x)
        self.integral = np.r_[0, np.cumsum(slices)]

    def speed(self, x):
        x = np.clip(x, 0, 1 - 1e-15)
        base = x if self.keys["law"] == "power" else np.abs(x - self.threshold) / (1 - x)
        speed = 1e6 * number(self.keys["velocity"]) * base ** self.keys["exponent"]
        return np.where(x > self.threshold, speed, 0)

    def advance(self, now, last, room, left):
        """While x goes evenly from `now` to `last` in the time `room`, for tips with so much of a
        grain left: how long they need, which is infinite if that is too long, and how far they get.
        """
        level = np.abs(last - now) < 1e-9
        start, end = (np.interp(x, self.x, self.integral) for x in (now, last))
        with np.errstate(divide="ignore", invalid="ignore"):
            rate, speed = (last - now) / room, self.speed(now)
            moved = np.where(level, np.where(speed > 0, speed * room, 0), (end - start) / rate)
            at_exit = np.interp(start + rate * left, self.integral, self.x)
            needed = np.where(level, left / speed, (at_exit - now) / rate)
        gets_out = (moved >= left) | (last >= 1)
        return np.where(now >= 1, 0, np.where(gets_out, np.clip(needed, 0, room), np.inf)), moved


def felt_terms(crack, low, high):
    """By load and grain, K/s where the sum of them is least."""
    tables = [crack["table"], *(load["table"] for load in crack.get("loads", {}).values())]
    scale = crack.get("toughness_scale", {"length": [0, 1], "scale": [1, 1]})
    knots = np.concatenate([table["length"] for table in (*tables, scale)])
    places = np.r_[knots - 1e-9, knots + 1e-9, -np.inf, np.inf]
    places = np.clip(places[:, None], low + 1e-10, high - 1e-10)
    terms = np.array([np.interp(places, table["length"], table["k"]) for table in tables])
    terms /= np.interp(places, scale["length"], scale["scale"])
    return terms[:, terms.sum(axis=0).argmin(axis=0), np.arange(len(low))]


def flaw_sizes(random, law, count):
    least = number(law["min"])
    match law["distribution"]:
        case "lognormal":
            return number(law["median"]) * random.lognormal(0, law["sigma"], count)
        case "weibull":
            return least + number(law["scale"]) * random.weibull(law["modulus"], count)
        case "pareto":
            return least * (1 + random.pareto(law["exponent"], count))
    return random.uniform(least, number(law["max"]), count)


def stretches(scenario):
    """The service, cut at each observation: duration, factors at both ends, and whether it is seen."""
    names = list(scenario["crack"][0].get("loads", {}))
    times = [number(time) for time in scenario["run"]["times"]]
    yield 0, *[next(factors_of(scenario["service"][0], names))] * 2, True
    clock = 0.0
    for entry in scenario["service"]:
        for step in entry.get("cycle", [entry]) * entry.get("repeat", 1):
            first, last = factors_of(step, names)
            duration = number(step.get("duration", "inf"))
            seen = [time - clock for time in times if clock < time <= clock + duration]
            for start, end in pairwise([0, *seen, duration]):
                shares = (start / duration, end / duration) if duration < np.inf else (0, 0)
                ends = [first + share * (last - first) for share in shares]
                yield end - start, *ends, end in seen or end == np.inf
            clock += duration


def factors_of(step, names):
    own = [step.get("factor", 1), *(step.get("factors", {}).get(name, 1) for name in names)]
    for end in ("from", "to"):
        yield np.array([factor[end] if isinstance(factor, dict) else factor for factor in own])


def simulate(scenario, count, seed):
    """The share of tips at or beyond each edge, at time 0, the scenario's times and endurance."""
    random = np.random.default_rng(seed)
    material, crack = scenario["material"], scenario["crack"][0]
    growth, end = GrowthLaw(material["growth"]), crack["table"]["length"][-1]
    edges = np.r_[np.arange(10, end, GRAIN), end]
    tip = np.full(count, edges[0])
    if "start" in crack:
        sizes = np.minimum(flaw_sizes(random, crack["start"], count), end)
        tip = edges[np.searchsorted(edges, sizes)]
    ahead, left = np.zeros(count), np.zeros(count)
    ratios = np.zeros((1 + len(crack.get("loads", {})), count))

    def draw_grains(tips):
        is_poisson = material["grain_lengths"] == "poisson"
        lengths = random.exponential(GRAIN, len(tips)) if is_poisson else GRAIN
        ahead[tips] = np.minimum(tip[tips] + lengths, end)
        left[tips] = ahead[tips] - tip[tips]
        law = material["toughness"]
        toughness = number(law["scale"]) * random.weibull(law["modulus"], len(tips))
        ratios[:, tips] = felt_terms(crack, tip[tips], ahead[tips]) / toughness

    draw_grains(np.flatnonzero(tip < end))
    reach = []
    for duration, first, last, is_seen in stretches(scenario):
        tips = np.flatnonzero(tip < end)
        clock = np.zeros(len(tips))
        while len(tips):
            start, finish = first @ ratios[:, tips], last @ ratios[:, tips]
            now = start + (finish - start) * clock / max(duration, 1e-300)
            needed, moved = growth.advance(now, finish, duration - clock, left[tips])
            out = needed < np.inf
            left[tips[~out]] -= moved[~out]
            tips, clock = tips[out], clock[out] + needed[out]
            tip[tips] = ahead[tips]
            tips, clock = tips[tip[tips] < end], clock[tip[tips] < end]
            draw_grains(tips)
        if is_seen:
            reach.append((tip[:, None] >= edges - 1e-9).mean(axis=0))
    return np.array(reach)
