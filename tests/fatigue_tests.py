"""Fatigue tests of a known material, simulated by code that shares nothing with the program."""

import numpy as np
from helpers import write
from scipy import stats

EXPONENT, VELOCITY, TOUGHNESS, SHAPE, STRENGTH, MODULUS = 22, 2e-3, 3.8, 1.3, 420, 18
B = 2 * TOUGHNESS**2 / (VELOCITY * SHAPE**2 * (EXPONENT - 2))
PLATEAU_SPEED = 3e-6
KEYS = f'toughness = "{TOUGHNESS} MPa*m^0.5"\n'
FLAWS = (
    f'inert_strength = "{STRENGTH} MPa"\ninert_statistic = "geometric-mean"\n'
    f"shape_factor = {SHAPE}\n"
)
SPEEDS = "K [MPa*m^0.5],v [m/s]"
RATES = "stress rate [MPa/s],strength [MPa]"
LIVES = "stress [MPa],life [s],runout"


def fatigue(header, rows, keys=""):
    write("tests.csv", header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))
    return write("case.toml", f'[fatigue]\nfile = "tests.csv"\nbootstrap = 400\n{keys}')


def inert_strengths(random, count):
    """Their geometric mean is the stated strength."""
    return STRENGTH * random.weibull(MODULUS, count) * np.exp(np.euler_gamma / MODULUS)


MEDIAN_STRENGTH = STRENGTH * np.log(2) ** (1 / MODULUS) * np.exp(np.euler_gamma / MODULUS)


def strength_at(rate, inert):
    """The root of S^(n-2) = σ^(n-2) + σ^(n+1)/(B (n + 1) rate), by halving."""
    low, high = np.zeros_like(inert * rate), inert + 0 * rate
    for _ in range(50):
        middle = (low + high) / 2
        used = (middle / inert) ** (EXPONENT - 2) * (1 + middle**3 / (B * (EXPONENT + 1) * rate))
        low, high = np.where(used < 1, middle, low), np.where(used < 1, high, middle)
    return low


def life_at(stress, inert):
    return B * inert ** (EXPONENT - 2) / stress**EXPONENT


def speeds(random, size):
    k = random.uniform(2, 3.6, size)
    speed = VELOCITY * (k / TOUGHNESS) ** EXPONENT * np.exp(random.normal(0, 0.4, size))
    return fatigue(SPEEDS, zip(k, speed, strict=True), KEYS + 'law = "power"')


def levelled_speeds(random, size, region_three=0):
    """Region II, and a region III that has this speed at the toughness."""
    k = random.uniform(2.1, 3.6, size)
    speed = 1 / (1 / (VELOCITY * (k / TOUGHNESS) ** EXPONENT) + 1 / PLATEAU_SPEED)
    speed += region_three * (k / TOUGHNESS) ** 70
    speed *= np.exp(random.normal(0, 0.25, size))
    return fatigue(SPEEDS, zip(k, speed, strict=True), KEYS)


def bent_speeds(random, size):
    ratio = random.uniform(0.62, 0.93, size)
    speed = 2.1e-5 * ((ratio - 0.57) / (1 - ratio)) ** 7.2 * np.exp(random.normal(0, 0.4, size))
    return fatigue(SPEEDS, zip(ratio * TOUGHNESS, speed, strict=True), KEYS)


def stress_rates(random, size, rates=(0.01, 0.1, 1, 10), keys=KEYS + FLAWS):
    rates = np.resize(rates, size)
    rows = zip(rates, strength_at(rates, inert_strengths(random, size)), strict=True)
    return fatigue(RATES, rows, keys)


def levelled_strengths(random, size, keys=KEYS + FLAWS):
    """The two fastest rates leave no time for slow growth."""
    return stress_rates(random, size, (0.1, 10, 1e3, 1e5, 1e7), keys)


def lives(random, size, change=lambda stresses, life: life):
    stresses = np.resize([170.0, 190, 215, 240], size)
    life = change(stresses, life_at(stresses, inert_strengths(random, size)))
    rows = zip(stresses, np.minimum(life, 6e5), (life > 6e5).astype(int), strict=True)
    return fatigue(LIVES, rows, KEYS + FLAWS)


def is_covered(hits, rate):
    """Whether so many of 200 is likely enough, at 1 in 1,000 on either side."""
    low, high = stats.binom.interval(0.998, 200, rate)
    return low <= hits <= high
