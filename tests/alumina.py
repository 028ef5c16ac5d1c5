"""The paper's alumina under a constant K, and plain calculations on it that share no code with ours."""

import fissura
import numpy as np
from scipy import stats

LAW = stats.beta(2.8, 9.1, scale=5.31)
GRAIN, VELOCITY, EXPONENT, THRESHOLD = 2e-6, 2.1e-5, 7.2, 0.57


def flat_scenario(k, grains, changes=None, toughness=LAW, times=(1, 3600)):
    """K is in MPa√m, and may be a pair for the two ends of the path."""
    scenario = fissura.Scenario.from_arrays(
        [0, 2 * grains],
        np.broadcast_to(k, 2),
        length_unit="um",
        k_unit="MPa*m^0.5",
        grain_size="2 um",
        toughness=toughness,
        growth={"velocity": f"{VELOCITY} m/s", "exponent": EXPONENT, "threshold_ratio": THRESHOLD},
        times=times,
    )
    return fissura.Scenario(scenario, changes)


def crossing_time(k, toughness, length=GRAIN, exponent=EXPONENT):
    with np.errstate(divide="ignore", over="ignore"):
        odds = np.maximum(toughness - k, 0) / np.maximum(k - THRESHOLD * toughness, 0)
        return length / VELOCITY * odds**exponent


def crossable(k, time):
    """The largest toughness that is crossed within a time."""
    root = (VELOCITY * np.asarray(time) / GRAIN) ** (1 / EXPONENT)
    return k * (1 + root) / (1 + THRESHOLD * root)


def correlated_toughness(random, realisations, grains, lengths):
    """By realisation and grain, for a correlation length of so many grains."""
    kept = np.exp(-1 / lengths)
    scores = random.standard_normal((realisations, grains))
    for grain in range(1, grains):
        scores[:, grain] = kept * scores[:, grain - 1] + np.sqrt(1 - kept**2) * scores[:, grain]
    table = np.linspace(-7, 7, 5601)
    return np.interp(scores, table, LAW.ppf(stats.norm.cdf(table)))


def gauss_panels(cuts, points):
    nodes, weights = np.polynomial.legendre.leggauss(points)
    halves = np.diff(cuts)[:, None] / 2
    return (cuts[:-1, None] + halves * (nodes + 1)).ravel(), (halves * weights).ravel()
