"""Materials from `fit material`, whose specimens are then simulated by code of the test's own."""

from pathlib import Path

import fissura as package
import numpy as np
import pytest
import tomli
from fatigue_tests import (
    KEYS,
    MEDIAN_STRENGTH,
    SHAPE,
    SPEEDS,
    TOUGHNESS,
    fatigue,
    levelled_strengths,
    life_at,
    lives,
    strength_at,
)
from helpers import ALUMINA, ROOT, SCENARIOS, close, fissura, refusal, result, sets, write

CASES = ROOT / "tests/cases/fits"
GRAIN = 2e-6
PAPERS = 'distribution = "beta"\nalpha = 2.8\nbeta = 9.1\nmax = "5.31 MPa*m^0.5"'


def lognormal(sigma):
    return f'distribution = "lognormal"\nmedian = "3 MPa*m^0.5"\nsigma = {sigma}'


SCATTERS = {"5 %": lognormal(0.05), "20 %": lognormal(0.2), "the paper's": PAPERS}


def with_grains(case, toughness, keys=""):
    tests = Path(case).read_text().replace('file="', f'file="{Path(case).parent}/')
    grains = f'[material]\ngrain_size = "2 um"\n{keys}\n[material.toughness]\n{toughness}\n'
    return write("material-case.toml", grains + tests)


def number(text):
    return float(text.split()[0])


class Specimens:
    """Cracks among the grains of a fitted material, in MPa and metres."""

    def __init__(self, fit, k, count=8000):
        material = tomli.loads(fit["material_toml"])["material"]
        law, random = material["toughness"], np.random.default_rng(1)
        if law["distribution"] == "beta":
            draws = random.beta(law["alpha"], law["beta"], (k.size, count)) * number(law["max"])
        else:
            draws = random.lognormal(np.log(number(law["median"])), law["sigma"], (k.size, count))
        self.breaking = draws / k[:, None]  # The load that breaks each grain at once.
        self.growth = material["growth"]
        self.unit = GRAIN / number(self.growth["velocity"])

    @classmethod
    def flawed(cls, fit, strength):
        flaw = (TOUGHNESS / (SHAPE * strength)) ** 2
        return cls(fit, SHAPE * np.sqrt(np.arange(flaw, 10 * flaw, GRAIN)))

    def inert(self):
        return np.median(self.breaking.max(axis=0))

    def life(self, load):
        ratio = np.maximum(self.breaking / load, 1)
        if self.growth["law"] == "power":
            times = np.where(ratio > 1, ratio ** self.growth["exponent"], 0)
        else:
            margin = np.maximum(1 - self.growth["threshold_ratio"] * ratio, 1e-30)
            times = ((ratio - 1) / margin) ** self.growth["exponent"]
        return self.unit * np.median(times.sum(axis=0))

    def strength(self, rate):
        power, stress = self.growth["exponent"] + 1, 0
        for breaking in self.breaking:
            grown = (stress**power + power * rate * self.unit * breaking ** (power - 1)) ** (
                1 / power
            )
            stress = np.maximum(stress, np.minimum(breaking, grown))
        return np.median(stress)


@pytest.mark.parametrize("scatter", SCATTERS)
def test_specimens_have_the_tested_strengths_and_the_lives_that_those_imply(scatter):
    fit = result("fit", "material", with_grains(CASES / "macro-fit.toml", SCATTERS[scatter]))
    specimens = Specimens.flawed(fit, 420)
    assert specimens.inert() == close(420, 0.02)
    for rate, tested in ((0.01, 232.52), (0.1, 257.01), (1, 284.07), (10, 313.98)):
        assert specimens.strength(rate) == close(tested, 0.02)
    assert specimens.life(220) == close(3418, 0.2)


def test_strengths_that_reach_the_plateau_are_reproduced():
    case = with_grains(levelled_strengths(np.random.default_rng(1), 1000), PAPERS)
    specimens = Specimens.flawed(result("fit", "material", case), MEDIAN_STRENGTH)
    for rate in (0.1, 10, 1e3, 1e7):
        assert specimens.strength(rate) == close(strength_at(rate, MEDIAN_STRENGTH), 0.02)


@pytest.mark.parametrize("scatter", SCATTERS)
def test_specimens_have_the_tested_lives(scatter):
    case = with_grains(lives(np.random.default_rng(1), 2000), SCATTERS[scatter])
    fit = result("fit", "material", case, *sets("fatigue.bootstrap=200"))
    specimens = Specimens.flawed(fit, MEDIAN_STRENGTH)
    assert specimens.inert() == close(MEDIAN_STRENGTH, 0.02)
    for stress in (170, 240):
        assert specimens.life(stress) == close(life_at(stress, MEDIAN_STRENGTH), 0.2)


def test_the_specimens_law_used_for_the_grains_fails_that_check_and_draws_a_warning():
    fissura("fit", "growth", CASES / "macro-fit.toml", "-o", "law.toml")
    written = (CASES / "macro-specimen.toml").read_text()
    grains, crack = written.split("[material.growth]")[0], written[written.index("[[crack]]") :]
    law = Path("law.toml").read_text()
    assert Specimens.flawed({"material_toml": grains + law}, 420).life(220) > 50 * 3418
    for command in ("check", "solve"):
        assert "fit material" in fissura(command, write("part.toml", grains + law + crack)).stderr
    fissura("run", "part.toml", "-n", "100")
    fissura("report", "part.h5")
    for command in ("solve", "strength"):
        fissura(command, "part.toml", "--plot", f"{command}.html")
    for page in ("part.html", "solve.html", "strength.html"):
        assert "Warning: the growth law is that of specimens" in Path(page).read_text()
    assert "fit material" in result("check", "part.h5")["warnings"][0]
    uniform = 'material.toughness={distribution="constant",value="3.8 MPa*m^0.5"}'
    assert result("check", "part.toml", *sets(uniform))["warnings"] == []

    fissura(
        "fit", "material", with_grains(CASES / "macro-fit.toml", lognormal(0.198)), "-o", "m.toml"
    )
    write("part.toml", Path("m.toml").read_text() + crack)
    assert result("solve", "part.toml", "--risk", "0.5")["assembly"]["life_s"] == close(3418, 0.2)
    assert result("check", "part.toml")["warnings"] == []


def alumina_speeds(random):
    """The median speeds over 1 mm of the paper's alumina, as `check` gives them, with noise."""
    implied = result("check", SCENARIOS / "joint.toml")["long_crack"]
    k = np.repeat(implied["k_pa_sqrt_m"][:-1], 5) / 1e6
    speed = np.repeat(implied["speed_m_s"][:-1], 5) * np.exp(random.normal(0, 0.4, k.size))
    keys = f'toughness = "{implied["toughness_pa_sqrt_m"]} Pa*m^0.5"'
    return fatigue(SPEEDS, zip(k, speed, strict=True), keys)


def test_speeds_give_back_the_material_that_they_came_from():
    case = with_grains(alumina_speeds(np.random.default_rng(1)), PAPERS.replace("5.31", "2"))
    fit = result("fit", "material", case)
    assert fit["toughness_scale"] == close(5.31 / 2, 1e-3) and fit["warnings"] == []
    for key, truth in (("exponent", 7.2), ("velocity_m_s", 2.1e-5), ("threshold_ratio", 0.57)):
        low, high = fit["intervals"][key]
        assert low < truth < high < 2 * low
    gauge = Specimens(fit, np.ones(500))
    for own in fit["reproduced"][1:]:
        assert 1e-3 / gauge.life(own["load"] / 1e6) == close(own["tested"], 0.2)


def test_a_shorter_gauge_length_needs_tougher_grains():
    case = with_grains(alumina_speeds(np.random.default_rng(1)), PAPERS)
    fit = result("fit", "material", case, *sets("fatigue.gauge_length=0.1 mm"))
    assert (
        Specimens(fit, np.ones(50)).inert() == close(3.465, 0.01) and fit["toughness_scale"] > 1.1
    )


def test_speeds_with_an_inert_strength_take_their_scale_from_it():
    case = with_grains(CASES / "region2-fit.toml", lognormal(0.1))
    flaw = sets("fatigue.inert_strength=420 MPa", f"fatigue.shape_factor={SHAPE}")
    fit = result("fit", "material", case, *flaw)
    assert Specimens.flawed(fit, 420).inert() == close(420, 0.01)
    assert 1e-3 / Specimens(fit, np.ones(500)).life(2.3) == close(3.4e-8, 0.2)
    assert "level off" in fit["warnings"][0] and "unsafe side" in fit["warnings"][1]


@pytest.mark.parametrize(
    "toughness",
    [
        'distribution = "weibull"\nmodulus = 8\nscale = "2 MPa*m^0.5"\nmin = "1 MPa*m^0.5"',
        'distribution = "uniform"\nmin = "1 MPa*m^0.5"\nmax = "2 MPa*m^0.5"',
        'distribution = "normal"\nmean = "2 MPa*m^0.5"\ndeviation = "0.2 MPa*m^0.5"',
        'distribution = "constant"\nvalue = "2 MPa*m^0.5"',
        f'distribution = "samples"\nfile = "{SCENARIOS}/materials/toughness-samples.csv"',
        f'distribution = "cdf"\nfile = "{SCENARIOS}/materials/toughness-cdf.csv"',
    ],
)
def test_the_written_material_and_specimen_run_as_they_are(toughness):
    keys = 'young_modulus = "370 GPa"\npoisson_ratio = 0.22'
    fit = result(
        "fit", "material", with_grains(lives(np.random.default_rng(1), 40), toughness, keys)
    )
    assert keys in fit["material_toml"]
    write("specimen.toml", fit["material_toml"] + fit["specimen_toml"])
    inert = result("strength", "specimen.toml")["tests"][0]["factor_quantiles"][5]
    assert inert * 1e6 == close(fit["inert"]["tested"], 1e-3)
    last = fit["reproduced"][-1]
    held = result("solve", "specimen.toml", *sets("crack.scale=240"), "--risk", "0.5")
    assert held["assembly"]["life_s"] == close(last["tested"], 0.2)


def test_correlated_grains_are_sampled_and_keep_their_keys():
    case = with_grains(lives(np.random.default_rng(1), 40), PAPERS, 'correlation_length = "6 um"')
    fit = result("fit", "material", case)
    write("specimen.toml", fit["material_toml"] + fit["specimen_toml"])
    assert result("check", "specimen.toml")["correlation_length_m"] == close(6e-6)
    held = result("run", "specimen.toml", *sets("crack.scale=240"), "--risk", "0.5", "-n", "2e4")
    assert held["assembly"]["life_s"] == close(fit["reproduced"][-1]["tested"], 0.2)


WALL = """[[crack]]
stress = { geometry = "edge", uniform = "150 MPa" }
start = "20 um"
end = "80 um"
[run]
times = ["1 year"]
[uncertainty]
"""


def test_draws_carry_the_law_and_the_doubt_in_the_shape():
    write("shapes.csv", "material.toughness.alpha,material.toughness.beta\n2.8,9.1\n6,20\n")
    case = Path(with_grains(alumina_speeds(np.random.default_rng(1)), PAPERS))
    case.write_text(case.read_text() + '\n[uncertainty]\ndraws = "shapes.csv"\n')
    fit = package.fit_material(case, output="m.toml", draws="draws.csv")
    rows = np.genfromtxt("draws.csv", delimiter=",", names=True, dtype=None, encoding="utf-8")
    assert len(rows) == fit.resamples == 400
    for row in (rows[0], rows[39]):
        exponent, velocity, threshold, law, alpha, beta, _, top, *_ = row
        own = f"""[material.toughness]\ndistribution="beta"\nalpha={alpha}\nbeta={beta}
            max="{top} MPa"\n[material.growth]\nlaw="{law}"\nvelocity="{velocity} m/s"
            exponent={exponent}\nthreshold_ratio={threshold}"""
        gauge = Specimens({"material_toml": own}, np.ones(500))
        assert gauge.inert() == close(3.465, 0.01)
        assert 1e-3 / gauge.life(2.63) == close(1.47e-3, 0.35)
    assert rows[0][4] != rows[39][4]

    write("part.toml", Path("m.toml").read_text() + WALL + 'draws = "draws.csv"')
    assert result("uncertainty", "part.toml", "-n", "32")["inputs"][0]["key"] == "draws.csv"
    both = sets('uncertainty.draws=["draws.csv", "shapes.csv"]')
    assert "drawn twice" in refusal("uncertainty", "part.toml", *both)
    other = sets('material.toughness={distribution="uniform",min="0 MPa√m",max="3 MPa√m"}')
    assert "draws.csv:2: these draws are for" in refusal("uncertainty", "part.toml", *other)


def test_draws_need_the_grain_size_and_the_listed_toughness_that_they_were_fitted_with():
    listed = f'distribution = "samples"\nfile = "{SCENARIOS}/materials/toughness-samples.csv"'
    case = with_grains(lives(np.random.default_rng(1), 40), listed)
    fissura("fit", "material", case, "-o", "m.toml", "--draws", "draws.csv")
    write("part.toml", Path("m.toml").read_text() + WALL + 'draws = "draws.csv"')
    at_once = sets('run.times=["0 s"]')
    assert result("uncertainty", "part.toml", "-n", "32", *at_once)["inputs"]
    unscaled = "material.toughness={" + listed.replace("\n", ",") + "}"
    assert "fitted.median_toughness" in refusal("uncertainty", "part.toml", *sets(unscaled))
    coarser = sets("material.grain_size=3 um")
    assert "fitted.grain_size" in refusal("uncertainty", "part.toml", *coarser)


def test_draws_cannot_be_put_into_another_law():
    assert 'those of law = "power"' in refusal("uncertainty", CASES / "wrong-draws.toml")
    fissura("fit", "growth", CASES / "macro-fit.toml", "--draws", "power.csv")
    write("part.toml", ALUMINA + WALL + 'draws = "power.csv"')
    assert 'material.growth.law = "power"' in refusal("uncertainty", "part.toml")
    same = fissura("uncertainty", "part.toml", *sets("material.growth.law=power"), "-n", "32")
    assert "the law of whole specimens" in same.stderr
    heading = "material.growth.exponent,material.growth.velocity [m/s],material.growth.law\n"
    write("power.csv", heading + "7,2e-5,evans-wiederhorn\n7.4,3e-5,Evans-Wiederhorn\n")
    assert result("uncertainty", "part.toml", "-n", "32")["inputs"][0]["key"] == "power.csv"


def test_a_few_resamples_with_no_law_leave_an_interval_but_no_draws():
    case = with_grains(lives(np.random.default_rng(1), 12), lognormal(0.05))
    fit = result("fit", "material", case)
    low, high = fit["intervals"]["exponent"]
    assert "too little slow growth" in " ".join(fit["warnings"])
    assert 0 < low < fit["exponent"] < high
    assert "would understate" in refusal("fit", "material", case, "--draws", "draws.csv")


def test_the_page_plots_simulation_against_data_and_warns():
    case = with_grains(CASES / "macro-fit.toml", PAPERS)
    fissura("fit", "material", case, "--plot", "fit.html")
    page = Path("fit.html").read_text()
    assert all(words in page for words in ("simulated", "measured", "Residuals", "unsafe side"))
    assert "the toughness is too wide" in page


def test_what_cannot_be_simulated_is_refused():
    case = with_grains(CASES / "plateau-fit.toml", PAPERS)
    assert "add toughness, shape_factor to [fatigue]" in refusal("fit", "material", case)
    case = with_grains(CASES / "macro-fit.toml", PAPERS)
    for change, words in (
        ("fatigue.inert_strength=420 kPa", "velocity outside"),
        ("fatigue.inert_strength=280 MPa", "above the inert one"),
        ("material.grain_size=1 nm", "too many grains"),
        ("fatigue.gauge_length=1 nm", "100,000 grains"),
        (
            'uncertainty={"material.grain_size"={distribution="uniform",min=1,max=2}}',
            "only the shape",
        ),
    ):
        assert words in refusal("fit", "material", case, *sets(change))
    case = with_grains(fatigue(SPEEDS, [(3.7, 1), (3.72, 2), (3.74, 3), (3.76, 5)], KEYS), PAPERS)
    assert "fail at once" in refusal("fit", "material", case)
