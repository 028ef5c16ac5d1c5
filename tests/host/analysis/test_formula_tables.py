"""A user's formula as a table, and the maps of a sweep."""

import io
import re
from pathlib import Path

import fissura
import numpy as np
import pandas as pd
import pytest
from alumina import flat_scenario
from helpers import close, example_file, refusal, result, sets, write
from helpers import fissura as program

FLAT = [example_file("correlated"), *sets("material.correlation_length=0 um")]
HEADER = "time [s],length [m],reach\n"


@pytest.fixture
def exact():
    """The exact law as a table, beside run.h5."""
    program("run", *FLAT, "-n", "3e5", "-o", "run.h5")
    program("solve", *FLAT, "-o", "solved.h5")
    table = pd.read_csv(io.StringIO(program("show", "solved.h5", "--csv", "reach").stdout))
    return table[["crack", "time_s", "length_m", "exact"]].rename(columns={"exact": "reach"})


def measured(formula="mine.csv", table="approximations"):
    found = result("validate", "run.h5", "--formula", f"mine={formula}")
    return [row for row in found[table] if row["name"] == "mine"]


def in_other_units(table):
    times = (table.time_s / 3600).map("{:.6g}".format).replace("inf", "endurance")
    return pd.DataFrame(
        {"Time [h]": times, "x (µm)": table.length_m * 1e6, "reach [%]": 100 * table.reach}
    )


SAVED = {
    "as exported": lambda table: table.to_csv(index=False),
    "bare names": lambda table: table.set_axis(
        ["crack", "time", "length", "reach"], axis=1
    ).to_csv(),
    "shuffled, with no crack": lambda table: (
        table.iloc[:, 1:].sample(frac=1, random_state=1).to_csv(index=False)
    ),
    "endurance first": lambda table: table.iloc[::-1, 1:].to_csv(index=False),
    "other units": lambda table: in_other_units(table).to_csv(index=False),
    "decimal commas": lambda table: table.to_csv(index=False, sep=";", decimal=",").encode(
        "utf-16"
    ),
}


@pytest.mark.parametrize("way", SAVED)
def test_the_exact_law_is_not_detected_however_it_was_saved(exact, way):
    write("mine.csv", SAVED[way](exact))
    found = measured()
    assert [row["time_s"] for row in found] == [0, 1, 3600, None]
    assert all(
        row["largest_gap"] == 0 and row["safe"] and not row["distinguishable"] for row in found
    )


def test_2_per_cent_is_detected_by_the_program_and_in_python(exact):
    wrong = exact.assign(reach=0.98 * exact.reach)
    wrong.to_csv("mine.csv", index=False)
    found = measured()
    assert all(row["distinguishable"] and row["safe"] is False for row in found)
    assert [row["failure_ratio"] for row in found] == close([0.98] * 4)
    assert [row["distinguishable"] for row in measured(table="time_approximations")] == [True] * 2
    for table in ("mine.csv", wrong):
        verdict = fissura.validate("run.h5", formulas={"mine": table}).verdict
        assert verdict == result("validate", "run.h5", "--formula", "mine=mine.csv")["verdict"]
    program("report", "run.h5", "--formula", "mine=mine.csv")
    assert "Reach by mine" in Path("run.html").read_text()
    assert "mine.csv" in refusal(
        "report", "run.h5", "--formula=m=mine.csv", "-o", "mine.csv", "--force"
    )


def test_few_rows_are_interpolated_and_edges_beyond_them_are_left(exact):
    at_once = exact[exact.time_s == 0]
    at_once.iloc[::50].to_csv("mine.csv", index=False)
    assert measured()[0]["largest_gap"] < 1e-12
    at_once.iloc[:30].to_csv("mine.csv", index=False)
    (row,) = measured()
    assert (row["largest_gap"], row["failure_ratio"], row["safe"]) == (0, None, None)
    assert len(result("validate", "run.h5", "--formula", "mine=mine.csv")["not_compared"]) == 2


@pytest.mark.parametrize(("factor", "is_seen"), [(1, False), (1.03, True)])
def test_failure_alone_at_times_of_its_own_is_set_against_the_histogram(exact, factor, is_seen):
    times = [7, 500, 1e5, 3e7]
    failure = fissura.solve(flat_scenario(1.75, 100, times=times)).cracks["crack"].exact[1:-1, -1]
    lines = (f"{time},2e-4,{factor * own}\n" for time, own in zip(times, failure, strict=True))
    write("mine.csv", HEADER + "".join(lines))
    (row,) = measured(table="time_approximations")
    assert (row["histogram"], row["times_s"], row["distinguishable"]) == (
        "failure times",
        times,
        is_seen,
    )
    assert "4 of its 4 times" in program("validate", "run.h5", "--formula", "m=mine.csv").stderr


def test_keys_in_braces_choose_columns_and_units(exact):
    exact.assign(length_m=exact.length_m * 1e3).set_axis(["crack", "t", "a", "P"], axis=1).to_csv(
        "mine.csv"
    )
    found = measured('{file="mine.csv", reach="P", length_unit="mm", time_unit="s"}')
    assert [row["largest_gap"] for row in found] == [0] * 4


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (HEADER + "1,0,1\n1,1e-4,35\n", r"mine.csv:3.*\[%\]"),
        (HEADER + "1,0,1\n1,1e-4,0.3\n1,1e-4,0.4\n", "mine.csv:4.*repeated from line 3"),
        (HEADER + "-1,0,1\n1,1e-4,0.3\n", "mine.csv:2"),
        (HEADER + "1,1,1\n1,2,0.3\n", "holds no edge"),
        ("time,length [m],reach\n0.5,0,1\n0.5,2e-4,0.3\n", "mine.csv:2.*no unit"),
        ("time [s],length,reach\n1,0,1\n1,200,0.3\n", "no unit"),
        ("time [s],length,reach\n1,0,1\n1,1e-4,0.3\n", "no unit"),
        ("time [s],length [m]\n1,0\n1,1e-4\n", "no reach column"),
        ("crack," + HEADER + "flta,1,0,1\nflta,1,1e-4,0.5\n", 'mine.csv:2.*no crack "flta"'),
    ],
)
def test_a_wrong_or_doubtful_table_is_refused(exact, content, words):
    write("mine.csv", content)
    assert re.search(words, refusal("validate", "run.h5", "--formula", "mine=mine.csv"))


def test_several_cracks_need_their_names():
    program("run", example_file("assembly"), "-n", 100, "-o", "run.h5")
    write("mine.csv", HEADER + "0,0,1\n0,1,0.5\n")
    assert "add a column `crack`" in refusal("validate", "run.h5", "--formula", "mine=mine.csv")
    assert "NAME=FILE.csv" in refusal("validate", "run.h5", "--formula", "mine.csv")


VARIED = ["--vary", "material.growth.exponent=3,7.2", "--vary", "crack.scale=0.9,1,1.1"]


def test_a_map_has_the_errors_that_solve_gives_at_each_point():
    words = ["sweep", *FLAT, *VARIED, "--formula", "paper", "--formula", "saddle"]
    points = result(*words, "--mu-factor", "derived", "--plot", "map.html")["points"]
    for point in points:
        exponent, scale = map(float, point["values"])
        changes = {"material.growth.exponent": exponent, "crack.scale": scale}
        crack = fissura.solve(flat_scenario(1.75, 100, changes), mu_factor="derived").cracks[
            "crack"
        ]
        for name, error in point["approximations"].items():
            gaps = (crack.formulas[name] - crack.exact)[1]
            assert error["failure_ratio"] == close((crack.formulas[name] / crack.exact)[:, -1])
            assert error["signed_gap"][1] == close(gaps[np.abs(gaps).argmax()])
            assert error["safe"][1] == (gaps[-1] > 0)
    page = Path("map.html").read_text()
    assert all(
        f"Error of {name} at {time}" in page
        for name in ("paper", "saddle")
        for time in ("1 s", "1 h")
    )
    table = pd.read_csv(io.StringIO(program(*words, "--csv").stdout))
    assert table.saddle_failure_ratio[1] == close(
        points[0]["approximations"]["saddle"]["failure_ratio"][1]
    )
    assert "approximations" not in result("sweep", *FLAT, *VARIED)["points"][0]


def test_a_map_of_a_function_shades_each_point_by_its_error_and_marks_the_unsafe():
    def mine(crack, time):
        return np.r_[1, np.cumprod(crack.material.cdf(crack.k))] * crack.material.exponent / 4

    keys = {"material.growth.exponent": [16, 1, 4], "crack.scale": [1, 0.9]}
    swept = fissura.sweep(
        flat_scenario(1.75, 10, times=[]), keys, formulas={"mine": mine, "bound": None}
    )
    assert list(swept.to_pandas().query("time_s == 0").mine_failure_ratio) == close(
        [4, 0.25, 1] * 2
    )
    axes = swept.plot(chart="Error of mine at 0 s").axes[0]
    assert list(axes.collections[0].get_array()) == pytest.approx([1, 1, 0] * 2, abs=1e-6)
    assert axes.lines[0].get_xydata().tolist() == [[1, 1], [1, 0.9]]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("", ["0", "4"]), (" [mm]", ["0", "0.004"]), ("", ["0.0 um", "4.0 um"])],
)
def test_the_column_of_a_varied_key_may_have_a_unit(heading, cells):
    lines = [f"{cell},1,2e-4,{reach}\n" for cell, reach in zip(cells, [0.1, 0.2], strict=True)]
    write("mine.csv", f"material.correlation_length{heading}," + HEADER + "".join(lines))
    varied = ["--vary", "material.correlation_length=4 um,0 um", "--formula", "mine=mine.csv"]
    points = result("sweep", *FLAT, *varied)["points"]
    assert [own["approximations"]["mine"]["failure_probability"][1] for own in points] == close(
        [0.2, 0.1]
    )


def test_a_map_of_a_table_and_one_against_samples():
    lines = [f"{n},{scale},1,2e-4,{scale / 1000}\n" for n in (3, 7.2) for scale in (0.9, 1.0, 1.1)]
    write("mine.csv", "material.growth.exponent,crack.scale," + HEADER + "".join(lines))
    words = ["sweep", *FLAT, *VARIED, "--formula", "mine=mine.csv"]
    solved = result(*words)["points"]
    for point in solved:
        error = point["approximations"]["mine"]
        assert error["failure_probability"] == [
            None,
            close(float(point["values"][1]) / 1000),
            None,
            None,
        ]
    sampled = result(*words, "--sample", "-n", "2e5")["points"][3]["approximations"]["mine"]
    low, high = sampled["failure_ratio_interval"][1]
    assert low < solved[3]["approximations"]["mine"]["failure_ratio"][1] < high > 1.1 * low

    write("mine.csv", HEADER + "1,2e-4,0.1\n")
    assert 'no column "material.growth.exponent"' in refusal(*words)
