"""The keys of a real part: what is read, what is refused, and what the commands then show."""

import csv
import io
import re
import shutil

import fissura as package
import h5py
import numpy as np
import pytest
from helpers import (
    ALUMINA,
    FIXTURES,
    JOINT,
    close,
    counts,
    example_file,
    fissura,
    refusal,
    result,
    sets,
    write,
)
from scipy import stats

UNITS = 'length_unit = "um", k_unit = "MPa*m^0.5"'
PART = f"""{ALUMINA}
[[crack]]
name = "c"
table = {{ length = [10, 30], k = [2, 2], {UNITS} }}
loads."a/<b>" = {{ table = {{ length = [0, 40], k = [-1, -1], {UNITS} }}, scale = 0.5 }}
toughness_scale = {{ length = [10, 20, 20, 30], length_unit = "um", scale = [1, 1, 1.25, 1.25] }}
start = {{ distribution = "uniform", min = "10 um", max = "18 um" }}
flaws = 2

[[service]]
duration = "10 s"
factor = {{ from = 0, to = 1.2 }}

[[service]]
factors = {{ "a/<b>" = -1 }}

[run]
times = ["5 s", "1 h"]
"""
SCALES = [1] * 5 + [1.25] * 5
STARTS = [0] + [0.25] * 4 + [0] * 6


@pytest.fixture
def part():
    return write("part.toml", PART)


def test_check_gives_the_true_k_of_each_load_and_their_extremes(part):
    (crack,) = result("check", part)["cracks"]
    expected = {"k": 1.5, "main_k": 2, "lowest_k": -0.5, "highest_k": 2.5}
    for key, k in expected.items():
        assert crack[f"{key}_pa_sqrt_m"] == close([k * 1e6] * 10)
    assert crack["loads"][0]["k_pa_sqrt_m"] == close([-0.5e6] * 10)
    assert (crack["toughness_scale"], crack["flaws"]) == (SCALES, 2)
    assert crack["start_probability"] == close(STARTS)
    text = fissura("check", part).stdout
    assert re.search(r"10 s +0 to 1.2 +1\s", text) and re.search(r"for ever +1 +-1\s", text)


def test_the_archive_has_format_2_only_for_a_real_part(part):
    for command, count in (("run", ["-n", 100]), ("solve", [])):
        fissura(command, part, "-o", "real.h5", "--force", *count)
        with h5py.File("real.h5") as file:
            crack = file["cracks/c"]
            assert file.attrs["format_version"] == 2 and crack.attrs["flaws"] == 2
            assert crack["k"][()] == close([1.5e6] * 10)
            assert crack["loads/a%2F<b>"][()] == close([-0.5e6] * 10)
            assert list(crack["toughness_scale"]) == SCALES
    fissura("run", JOINT, "-n", 100, "-o", "plain.h5")
    with h5py.File("plain.h5") as file:
        assert file.attrs["format_version"] == 1


def test_archives_of_format_2_open_whole_and_keep_their_counts(part):
    shutil.copy(FIXTURES / "run-format-2.h5", "old.h5")
    assert result("validate", "old.h5")["passed"]
    fissura("run", part, "-n", 1000, "--keep", 20)
    assert counts("part.h5") == counts("old.h5")
    fissura("resume", "old.h5", "-n", 2000)
    fissura("run", part, "-n", 2000, "--keep", 20, "--force")
    assert counts("part.h5") == counts("old.h5")
    kept, fresh = result("show", FIXTURES / "solution-format-2.h5"), result("solve", part)
    assert kept["assembly"]["failure_probability"] == close(
        fresh["assembly"]["failure_probability"], 1e-3
    )


@pytest.mark.parametrize("sampler", ["grain", "leap"])
def test_replay_starts_at_the_flaw_and_shows_the_true_k(part, sampler):
    fissura("run", part, "-n", 40, "--keep", 40, "--sampler", sampler)
    with h5py.File("part.h5") as file:
        lengths = file["cracks/c/samples/arrest_length"][()]
    late = []
    for number, length in enumerate(lengths):
        (crack,) = result("replay", "part.h5", number)["cracks"]
        assert crack["arrest_length_m"] == length and 1 <= crack["start_edge"] <= 4
        assert crack["grains"][0]["start_m"] == close(10e-6 + 2e-6 * crack["start_edge"])
        late += [grain for grain in crack["grains"] if (grain["clock_s"] or 0) > 10.001]
    assert any(grain["start_m"] > 21e-6 for grain in late)
    assert [grain["k_pa_sqrt_m"] for grain in late] == close([2.5e6] * len(late))


def test_pages_and_tables_show_each_load(part):
    fissura("run", part, "-n", 1000)
    fissura("report", "part.h5")
    fissura("solve", part, "--plot", "solved.html")
    for page in ("part.html", "solved.html"):
        with open(page) as file:
            html = file.read()
        labels = re.findall(">([^<]+)</text>", html)
        assert {"main load", "a/&lt;b&gt;", "highest K_I", "lowest K_I"} <= set(labels)
        assert "a/<b>" not in html
    rows = list(csv.DictReader(io.StringIO(fissura("show", "part.h5", "--csv", "loads").stdout)))
    assert [row["load"] for row in rows] == [""] * 10 + ["a/<b>"] * 10
    assert [float(row["k_pa_sqrt_m"]) for row in rows] == close([2e6] * 10 + [-0.5e6] * 10)


def test_python_has_the_arrays_and_draws_them(part):
    for found in (package.run(part, realisations=100), package.solve(part)):
        crack = found.cracks["c"]
        assert crack.k == close([1.5e6] * 10) and crack.k_main == close([2e6] * 10)
        assert crack.loads["a/<b>"] == close([-0.5e6] * 10)
        assert crack.start_probability == close(STARTS) and list(crack.toughness_scale) == SCALES
    against_toughness, each_load = package.Scenario(part).plot().axes
    assert [line.get_ydata()[-1] for line in against_toughness.lines] == close([2.5, -0.5])
    assert [line.get_ydata()[-1] for line in each_load.lines] == close([2, -0.5])


def test_in_python_a_load_may_be_named_like_a_time():
    table = {"length": [0, 3], "length_unit": "mm", "k": [1, 1], "k_unit": "MPa*m^0.5"}
    changes = {"crack.loads.hold.table": table, "service": [{"factors": {"hold": 2}}]}
    crack = package.Scenario(JOINT, changes).cracks["joint"]
    assert crack.highest_k_pa_sqrt_m == close(crack.main_k_pa_sqrt_m + 2e6)


@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("crack.start.max", ["18 um", "24 um"]),
        ("service.1.factor.to", [1.2, 2]),
        ("crack.flaws", [1, 3]),
    ],
)
def test_sweep_varies_the_new_keys(part, key, values):
    points = result("sweep", part, "--vary", f"{key}={values[0]},{values[1]}")["points"]
    for point, value in zip(points, values, strict=True):
        alone = result("solve", part, *sets(f"{key}={value}"))["assembly"]
        assert point["failure_probability"] == close(alone["failure_probability"], 1e-3)
    assert points[1]["failure_probability"][1] > 1.01 * points[0]["failure_probability"][1]


def test_uncertainty_draws_an_added_load():
    scenario = example_file("feedthrough")
    steady = sets("service=[{factor=1}]", 'run.times=["1 year"]', "material.grain_size=20 um")
    drawn = '"crack.loads.brazing.scale"={distribution="uniform",min=0.9,max=1.1}'
    found = result("uncertainty", scenario, "-n", 64, *steady, *sets(f"uncertainty={{{drawn}}}"))
    scales, weights = np.polynomial.legendre.leggauss(5)
    at_scales = [
        result("solve", scenario, *steady, *sets(f"crack.loads.brazing.scale={1 + scale / 10}"))
        for scale in scales
    ]
    mean = weights @ [one["assembly"]["failure_probability"][1] for one in at_scales] / 2
    assert found["mean_failure_probability"][1] == close(mean, 0.02)


LAWS = {
    'distribution="lognormal",median="15 um",sigma=0.3,min="10 um"': stats.lognorm(0.3, scale=15),
    'distribution="weibull",modulus=2,scale="6 um",min="10 um"': stats.weibull_min(2, 10, 6),
    'distribution="pareto",exponent=5,min="10 um"': stats.pareto(5, scale=10),
    'distribution="cdf",file="cdf.csv"': stats.uniform(10, 7),
    'distribution="samples",file="sizes.csv"': stats.rv_discrete(
        values=([10, 13, 14], [1 / 3] * 3)
    ),
}


@pytest.mark.parametrize("law", LAWS)
def test_a_flaw_starts_at_the_first_edge_beyond_its_size(part, law):
    write("cdf.csv", "size [mm],probability\n0.010,0\n0.017,1\n")
    write("sizes.csv", "Flaw size (µm)\n14\n10\n13\n")
    (crack,) = result("check", part, *sets(f"crack.start={{{law}}}"))["cracks"]
    expected = np.diff(np.r_[0, LAWS[law].cdf(np.arange(10, 30, 2)), 1])
    # An edge takes in sizes that miss it by rounding alone.
    np.testing.assert_allclose(crack["start_probability"], expected, rtol=1e-9, atol=1e-13)


def test_a_jump_in_stress_gives_the_k_of_its_closed_form():
    (crack,) = result("check", example_file("laminate"))["cracks"]
    length = np.array(crack["edges_m"][1:])[-15:]  # K falls there, so a grain feels its far end.
    expected = np.sqrt(np.pi * length) * (35e6 - 735e6 * 2 / np.pi * np.arccos(300e-6 / length))
    np.testing.assert_allclose(crack["loads"][0]["k_pa_sqrt_m"][-15:], expected, rtol=1e-3)


INDENT = '{indentation={load="1 N",constant=0.07}}'
MISTAKES = {
    "service.2.factors={wind=1}": "wind",
    "service.2.factor={from=0,to=1}": "cannot ramp",
    "service.1.factor=[0,1]": "{ from = 0, to = 1 }",
    "service.1.factor={from=0}": "to",
    f"crack.loads={{a={INDENT},b={INDENT},c={INDENT},d={INDENT}}}": "limit of four loads",
    'crack.loads={table="joint.csv"}': "give the load a name",
    f"crack.loads.short.table={{length=[10,20],k=[1,1],{UNITS}}}": "extend the table",
    "crack.toughness_scale=1.2": "give a table",
    "crack.toughness_scale.scale=[1,1,0,1]": "scale",
    "crack.toughness_scale.length=[10,20,20,25]": "extend the table",
    "crack.initiation_probability=0.5": "flaws",
    "crack.start.max=5 um": "not above min",
    "crack.start.min=5 um": "10 µm",
    "crack.start.distribution=gamma": "lognormal",
    "crack.scale=-1": "negative factor",
}


@pytest.mark.parametrize("change", MISTAKES)
def test_mistakes_are_refused_with_a_remedy(part, change):
    steps = [] if "service" in change else sets("service=[{factor=1}]")
    assert MISTAKES[change] in refusal("check", part, *steps, *sets(change))


def test_flaws_beyond_the_end_draw_a_warning(part):
    assert result("check", part)["warnings"] == []
    (warning,) = result("check", part, *sets("crack.start.max=50 um"))["warnings"]
    assert "50" in warning


def warnings_of(part, *changes):
    return result("check", part, *sets(*changes))["warnings"]


@pytest.mark.parametrize("name", ["residual", "ramp", "feedthrough", "tempered-glass", "laminate"])
def test_the_examples_draw_no_warning(name):
    assert warnings_of(example_file(name)) == []


def test_a_unit_load_that_moves_the_felt_point_draws_a_warning(part):
    def split(size):
        """One problem: a load that rises steeply, less one that falls a little."""
        return (
            f"crack.table.k=[{0.5 / size},{5 / size}]",
            f"crack.loads={{r={{table={{length=[10,30],k=[0,-1],{UNITS}}}}}}}",
            f"service=[{{factor={size}}}]",
        )

    assert warnings_of(part, *split(1)) == []
    (warning,) = warnings_of(part, *split(100))
    assert "0.35 MPa√m more than its least K" in warning
    steady = ("crack.loads={}", "crack.table.k=[-0.5,-5]", "service=[{factor=-1}]")
    assert "more than its least K" in warnings_of(part, *steady)[0]


def test_a_scale_in_per_cent_and_a_load_in_pascals_draw_warnings(part):
    (warning,) = warnings_of(part, "crack.toughness_scale.scale=[100,100,125,125]")
    assert "1.2 for 120 %" in warning
    (warning,) = warnings_of(part, "crack.loads.a/<b>.table.k_unit=Pa*m^0.5")
    assert 'its load "a/<b>"' in warning and "Pa in place of MPa" in warning


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('loads."a', 'load."a', "did you mean"),
        ('loads."a/<b>" = { table', "loads = { table", "give the load a name"),
        ('duration = "10 s"', 'record = "log.csv"', "move it into"),
        ("[10, 20, 20, 30]", "[20, 10, 20, 30]", "put the rows in order"),
        ("flaws = 2", "loads.wind.scale = 2", "name the crack"),
    ],
)
def test_a_mistake_is_blamed_on_its_own_line(old, new, words):
    assert words in refusal("check", write("part.toml", PART.replace(old, new)))


def with_record(table, keys=""):
    write("log.csv", table)
    return sets(f'service=[{{record={{file="log.csv"{keys}}}}},{{factor=0}}]')


def test_a_column_that_is_named_like_a_load_is_not_left_out():
    scenario, table = example_file("residual"), "time [s],factor,Thermal\n0,1,2\n10,1,2\n"
    shutil.copy(scenario, "part.toml")
    assert 'factors = { "thermal" = { column = 3 } }' in refusal(
        "check", "part.toml", *with_record(table)
    )
    highest = [
        result("check", "part.toml", *with_record(table, keys))["cracks"][0]["highest_k_pa_sqrt_m"]
        for keys in (',factors={"thermal"={column=3}}', ',ignore="Thermal"')
    ]
    assert highest[0][0] - highest[1][0] == close(0.3e6)


def test_a_main_load_that_is_never_positive_draws_a_warning(part):
    table, reference = "time [s],force [kN]\n0,-10\n10,-8\n20,0\n", ',reference="10 kN"'
    assert "nowhere positive; give" in fissura("check", part, *with_record(table, reference)).stderr
    kept = with_record(table, reference + ',negative="keep"')
    assert "nowhere positive; give" not in fissura("check", part, *kept).stderr
