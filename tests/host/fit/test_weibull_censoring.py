"""Weibull fits to tests whose failures were not all seen, or not had at all."""

import json
import warnings

import fissura
import numpy as np
import pandas as pd
import pytest
from helpers import close, refusal, result, write
from helpers import fissura as program
from scipy import optimize, stats

INF = np.inf
# Between which values each specimen broke.
BRACKETS = [(0, 300), (0, 300), (300, 340), (352, 352), (340, 380), (371, 371), (340, 380)]
BRACKETS += [(380, 420), (402, 402), (415, 415), (420, INF), (420, INF)]
LOWER, UPPER = np.array(BRACKETS).T


def scipy_law(lower, upper):
    data = stats.CensoredData.interval_censored(np.where(lower == 0, -INF, lower), upper)
    modulus, _, scale = stats.weibull_min.fit(data, 8, floc=0, scale=400)
    return close((modulus, scale), 1e-4)


def law_of(fit):
    return fit["modulus"], fit["scale"]


def fitted(text, *options):
    return result("fit", "weibull", write("t.csv", text), *options)


def refused(text, *options):
    return refusal("fit", "weibull", write("t.csv", text), *options)


def bracket_table(header="lower,strength", none="0", never=""):
    return f"{header}\n" + "".join(
        f"{low or none},{never if high == INF else high}\n" for low, high in BRACKETS
    )


def quietly(fit, *arguments, **keys):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return fit(*arguments, **keys)


@pytest.mark.parametrize(("none", "never"), [("0", ""), ("NA", "NA"), ("-inf", "Inf")])
def test_brackets_match_scipy(none, never):
    fit = fitted(bracket_table(none=none, never=never), "--lower", "lower")
    assert law_of(fit) == scipy_law(LOWER, UPPER)
    assert (fit["censored"], fit["left_censored"], fit["interval_censored"]) == (2, 2, 4)


def test_python_takes_brackets_from_arrays_and_frames():
    expected = scipy_law(LOWER, UPPER)
    assert law_of(fissura.fit_weibull(UPPER, lower=LOWER)) == expected
    frame = pd.DataFrame({"held": LOWER, "strength": np.where(UPPER == INF, np.nan, UPPER)})
    assert law_of(fissura.fit_weibull(frame, lower="held")) == expected
    with pytest.raises(fissura.InputError, match="position 0, lower is not"):
        fissura.fit_weibull(LOWER, lower=UPPER)
    with pytest.raises(fissura.InputError, match="position 1, a run-out is marked as left"):
        fissura.fit_weibull([1, 2, 3, 4], [0, 1, 0, 0], left=[0, 1, 0, 0])


VALUES = np.array([330, 330, 352, 371, 402, 420])
KINDS = [0, 0, 1, 1, 1, 2]  # Found broken, measured, run-out.


@pytest.fixture(scope="module")
def left_law():
    return scipy_law(np.array([0, 0, *VALUES[2:]]), np.array([*VALUES[:5], INF]))


def marked(header, rows):
    cells = (rows[kind].format(value) for kind, value in zip(KINDS, VALUES, strict=True))
    return "\n".join([header, *cells])


@pytest.mark.parametrize(
    ("header", "rows", "options"),
    [
        ("strength", ["<{}", "{}", ">{}"], []),
        ("strength,status", ["{},left", "{},exact", "{},right"], []),
        ("strength,remark", ["{},Found broken", "{},", "{},run-out"], []),
        ("sign,strength", ["<,{}", "=,{}", ">,{}"], []),
        ("strength,left censored,censored", ["{},1,0", "{},0,0", "{},0,1"], []),
        ("strength,early,censored", ["{},x,0", "{},,0", "{},,1"], ["--left", "early"]),
        ("strength,code", ["{},2", "{},1", "{},0"], ["--left", "code=2", "--failed", "code=1"]),
        ("strength,status", ["{},left", "{},exact", "{},right"], ["--censored", "status=right"]),
    ],
)
def test_every_way_of_marking_specimens_found_broken(header, rows, options, left_law):
    assert law_of(fitted(marked(header, rows), *options)) == left_law


def test_python_takes_marks_of_specimens_found_broken(left_law):
    kinds = np.array(KINDS)
    assert law_of(fissura.fit_weibull(VALUES, kinds == 2, left=kinds == 0)) == left_law
    assert law_of(fissura.fit_weibull(VALUES, kinds == 2)) != left_law


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (bracket_table("last survived [MPa],strength [MPa]"), [], '--lower "last survived [MPa]"'),
        (bracket_table("from_h,to_h"), ["--column", 2], '--lower "from_h"'),
        (bracket_table("start,end"), ["--column", 1], "take the values from the second"),
        (bracket_table("a [GPa],strength [MPa]"), ["--lower", 1], "different units"),
        (bracket_table("strength,b", never="500"), ["--lower", "b"], "t.csv:2"),
        ("a,strength\n,300\n300,340\n340,380\n", ["--lower", "a"], "t.csv:2: the last value"),
        ("a,strength,censored\n1,2,0\n2,3,1\n", ["--lower", "a"], "t.csv:3: this specimen is a"),
        (marked("strength,status", ["{},interval", "{},exact", "{},right"]), [], "--lower"),
        (marked("strength,notes", ["{},failed overnight", "{},", "{},"]), [], "t.csv:2: column"),
        (marked("strength,found broken", ["{},1", "{},0", "{},0"]), [], '--left "found broken"'),
        (marked("strength,code", ["{},2", "{},1", "{},0"]), ["--left", "code=2"], "also holds"),
        (marked("strength,censored", ["<{},1", "{},0", "{},1"]), [], "t.csv:2"),
        ("a,strength,count\n300,340,5\n340,380,9\n", ["--lower", "a"], "inspect at closer"),
        ("strength\n<300\n<310\n<320\n>400\n>410\n", [], "no more often at higher"),
        ("strength\n<300\n<310\n", ["--modulus", 10], "every specimen was found broken"),
        ("strength\n300\n>310\n", [], "--modulus"),
        ("strength\n300\n>310\n", ["--modulus", 0], "--modulus"),
        ("strength,origin\n300,a\n310,b\n", ["--modulus", 10], "several origins"),
        ("strength,origin\n300,pore\n310,edge\n", ["--where", "origin=poer"], "never holds"),
    ],
)
def test_what_is_unclear_or_gives_no_law_is_refused(text, options, words):
    assert words in refused(text, *options)


def test_coarse_inspections_draw_a_warning():
    coarse = fitted("a,strength,count\n0,300,1\n300,400,15\n400,,9\n", "--lower", "a")
    assert "bounds are rough" in coarse["warnings"][0] and coarse["unbiased_modulus"] is None
    enough = fitted("a,strength,count\n0,300,8\n300,400,15\n400,,9\n", "--lower", "a")
    assert enough["warnings"] == [] and enough["lack_of_fit_p"] is None


def test_limits_and_dimensions_are_no_ends_of_brackets():
    rows = "".join(f"{value},300,20,{value - 50}\n" for value in VALUES)
    assert fitted("strength,lower limit,lower span,yield\n" + rows)["interval_censored"] == 0


def test_other_commands_refuse_specimens_found_broken():
    case = write("case.toml", '[fatigue]\nfile = "t.csv"\n')
    write("t.csv", "stress [MPa],life [h],status\n200,5,left\n200,9,failed\n180,70,failed\n")
    assert "only fit weibull" in refusal("fit", "growth", case)


def test_large_sample_bounds_are_where_the_likelihood_has_fallen():
    copies = 40
    fit = quietly(fissura.fit_weibull, np.tile(UPPER, copies), lower=np.tile(LOWER, copies))

    def loss(modulus, scale):
        law = stats.weibull_min(modulus, scale=scale)
        chances = np.where(LOWER == UPPER, law.pdf(LOWER), law.cdf(UPPER) - law.cdf(LOWER))
        return -2 * copies * np.log(chances).sum()

    def least(function, near):
        return optimize.minimize_scalar(function, bounds=(0.7 * near, 1.3 * near)).fun

    profiles = [least(lambda s, m=m: loss(m, s), fit.scale) for m in fit.modulus_bounds]
    profiles += [least(lambda m, s=s: loss(m, s), fit.modulus) for s in fit.scale_bounds]
    assert np.array(profiles) - loss(*law_of(fit)) == close([stats.chi2.ppf(0.9, 1)] * 4, 1e-4)


def moduli_of(values, broke):
    """By maximum likelihood, for each row."""
    logs = np.log(values)
    mean = (logs * broke).sum(1, keepdims=True) / broke.sum(1, keepdims=True)
    moduli = np.ones_like(mean)
    for _ in range(25):
        weights = np.exp(moduli * (logs - logs.max(1, keepdims=True)))
        spread = (weights * logs).sum(1, keepdims=True) / weights.sum(1, keepdims=True) - mean
        moduli = (moduli + 1 / spread) / 2
    return moduli[:, 0]


@pytest.mark.parametrize("stop", ["at the tenth failure", "at a value"])
def test_the_modulus_is_unbiased_under_heavy_censoring(stop):
    risks = np.sort(np.random.default_rng(4).exponential(size=(10000, 100)))
    stops = risks[:, 9:10] if stop == "at the tenth failure" else -np.log(0.9)
    values, broke = np.minimum(risks, stops), risks <= stops
    fitted_rows = broke.sum(1) >= 3
    bias = moduli_of(values[fitted_rows], broke[fitted_rows]).mean()
    row = np.flatnonzero(broke.sum(1) == 10)[0]
    fit = quietly(fissura.fit_weibull, values[row], ~broke[row])
    # Each of the two simulations has a standard error of 0.5 %.
    assert fit.modulus / fit.unbiased_modulus == close(bias, 0.02)
    assert close(bias, 0.02) != (10 - 0.68) / (10 - 2)  # The factor for complete tests.


def test_no_failure_gives_bounds_alone():
    text = "strength,censored,count\n300,1,20\n350,1,10\n"
    free = fitted(text)
    assert law_of(free) == (None, None) and "nothing broke" in free["warnings"][0]
    assert [list(level.values()) for level in free["survived_levels"]] == [
        close([300, 30, 1 - 0.05 ** (1 / 30)]),
        close([350, 10, 1 - 0.05 ** (1 / 10)]),
    ]
    low, high = fitted(text, "--modulus", 12)["scale_bounds"]
    law = stats.weibull_min(12, scale=low)
    assert law.sf(300) ** 20 * law.sf(350) ** 10 == close(0.05) and high is None
    assert "at least 390" in program("fit", "weibull", "t.csv", "--modulus", 12).stdout
    with pytest.warns(UserWarning, match="cannot check the assumed modulus"):
        fit = fissura.fit_weibull([300] * 20 + [350] * 10, True, modulus=12)
    assert list(fit.scale_bounds) == [close(low), INF]


@pytest.mark.parametrize("seen", [True, False])
def test_bounds_for_an_assumed_modulus_cover_however_few_break(seen):
    """Summed over the binomial law of how many break. If seen, they are spread evenly in risk."""
    specimens = 40

    def scale_bounds(failures):
        broke = np.arange(specimens) < failures
        risks = (np.arange(specimens) + 0.5) / max(failures, 1)
        values = np.where(broke & seen, risks**0.2, 1)
        fit = quietly(fissura.fit_weibull, values, ~broke, left=broke & (not seen), modulus=5)
        return fit.scale_bounds

    bounds = np.array([scale_bounds(failures) for failures in range(15)])
    scales = np.geomspace(0.1, 8, 200)[:, None] ** -0.2 * specimens**0.2
    chances = stats.binom.pmf(np.arange(15), specimens, stats.weibull_min.cdf(1, 5, scale=scales))
    for wrong in (bounds[:, 0] > scales, bounds[:, 1] < scales):
        assert 0.03 < (chances * wrong).sum(1).max() < 0.055


def test_an_assumed_modulus_is_held_against_the_data():
    values = 400 * np.random.default_rng(5).weibull(10, 30)
    right = fissura.fit_weibull(values, modulus=10)
    total = 2 * (values**10).sum()
    assert right.scale_bounds == close((total / stats.chi2.ppf([0.95, 0.05], 60)) ** 0.1)
    assert right.warnings == []
    with pytest.warns(UserWarning, match="contradict the assumed modulus"):
        fissura.fit_weibull(values, modulus=20)


def two_populations(size=100):
    random = np.random.default_rng(6)
    return random.weibull([4, 30], (size, 2)) * [520, 400]


def test_a_misfit_is_told_in_text_json_and_page():
    text = "strength\n" + "\n".join(map(str, two_populations().min(1)))
    fit = fitted(text, "--plot", "page.html")
    assert fit["lack_of_fit_p"] < 0.01 and "not straight" in fit["warnings"][0]
    assert "Warning: the Weibull plot" in program("fit", "weibull", "t.csv").stdout
    with open("page.html", encoding="utf-8") as page:
        shown = page.read()
    assert "Warning: the Weibull plot" in shown and "Residuals" in shown


def test_origins_found_at_inspections_keep_their_laws():
    both = two_populations(4000)
    lower = np.floor(both.min(1) / 10) * 10
    frame = pd.DataFrame({"held": lower, "strength": lower + 10, "origin": both.argmin(1)})
    with pytest.warns(UserWarning, match="use the fits of the origins"):
        fit = fissura.fit_weibull(frame, lower="held")
    assert len(fit.warnings) == 1
    assert [law_of(own) for own in fit.populations] == [
        (close(4, 0.1), close(520, 0.03)),
        (close(30, 0.05), close(400, 0.003)),
    ]
    chosen = fissura.fit_weibull(frame, lower="held", where={"origin": 0})
    assert law_of(chosen) == close(law_of(fit.populations[0]))


def pooled(*tables):
    """Rods of 1, 8, 64 ... times the reference volume."""
    case = f'[pooled]\nreference_volume = "{np.pi} mm^3"\n'
    for index, (text, keys) in enumerate(tables):
        field = {"specimen": "tension", "length": f"{8**index} mm", "diameter": "2 mm"}
        case += "[[series]]\n" + "".join(f"field.{k} = {json.dumps(v)}\n" for k, v in field.items())
        case += f'tests = {{ file = "{write(f"{index}.csv", text)}"{keys} }}\n'
    return result("fit", "weibull", write("case.toml", case))


def test_a_pooled_fit_takes_brackets_and_a_series_that_all_held():
    first = (bracket_table("lower,strength [MPa]"), ', lower = "lower"')
    fit = pooled(first, ("strength [MPa]\n>200\n>200\n>200\n", ""))

    def loss(logs):
        modulus, scale = np.exp(logs)
        law = stats.weibull_min(modulus, scale=scale)
        chances = np.where(LOWER == UPPER, law.pdf(LOWER), law.cdf(UPPER) - law.cdf(LOWER))
        return -np.log(chances).sum() - 3 * 8 * law.logsf(200)

    best = optimize.minimize(loss, np.log([8, 400]), method="Nelder-Mead", tol=1e-8).x
    assert (fit["modulus"], fit["scale_pa"] / 1e6) == close(np.exp(best), 1e-5)
    assert fit["series"][1]["modulus"] is None and fit["warnings"] == []


@pytest.mark.parametrize(
    ("second_scale", "threshold", "words"),
    [(8**-0.1, 0, None), (1, 0, "does not fit all the series"), (8**-0.1, 0.85, "not straight")],
)
def test_a_pooled_fit_tells_which_way_it_misses(second_scale, threshold, words):
    random = np.random.default_rng(7)
    shape = 1.6 if threshold else 10
    series = (
        400 * scale * (threshold + (1 - threshold) * random.weibull(shape, 60))
        for scale in (1, second_scale)
    )
    fit = pooled(*(("strength [MPa]\n" + "\n".join(map(str, own)), "") for own in series))
    assert (fit["lack_of_fit_p"] < 0.01) == bool(words) == bool(fit["warnings"])
    assert not words or words in fit["warnings"][0]
