"""One command, one archive."""

import csv
import io
import shutil
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from campaigns import campaign_words, has_counts_of_run, is_like_straight
from helpers import (
    FIXTURES,
    INDENTATION,
    JOINT,
    close,
    counts,
    example_file,
    fissura,
    measured,
    refusal,
    result,
    write,
)

KEYS = ["material.growth.exponent", "crack.scale", "material.grain_size", "material.grain_lengths"]
ROWS = [
    ["7", "1.5", "2 um", "constant"],
    ["9", "1.4", "0.003 mm", "poisson"],
    ["5", "1.6", "40 um", "constant"],
]


def points(rows=ROWS):
    return write("p.csv", "\n".join(",".join(row) for row in [KEYS, *rows]))


@pytest.mark.parametrize(
    "options",
    [
        [],
        ["--sampler", "grain", "--slowest"],
        ["--first", 2**32 - 700, "--keep", 900, "--keep-failures", 20],
    ],
)
def test_each_point_has_the_counts_of_the_single_run_with_its_seed(options):
    shown = result("campaign", JOINT, "--points", points(), "-n", 3000, "--seed", 70, *options)
    assert shown["finished"] and shown["archive"] == "joint.h5"
    for point, row in enumerate(ROWS):
        changes = [f"{key}={value}" for key, value in zip(KEYS, row, strict=True)]
        assert has_counts_of_run(
            "joint.h5", point, JOINT, changes, "-n", 3000, "--seed", 70 + point, *options
        )
        single = result("show", "single.h5")
        assert shown["points"][point]["sampler"] == single["sampler"]
        for key in ("failure_probability", "failure_interval", "life_s", "life_interval_s"):
            assert shown["points"][point][key] == single["assembly"][key]
        assert result("show", "joint.h5", "--point", point)["cracks"] == single["cracks"]


def test_threads_share_a_large_point_and_one_with_many_grains():
    for size, realisations in (("2 um", "4e6"), ("0.2 nm", 300)):
        words = [
            "campaign",
            INDENTATION,
            "--vary",
            f"material.grain_size={size}",
            "-n",
            realisations,
        ]
        fissura(*words, "--threads", 3, "--force")
        assert has_counts_of_run(
            "indentation.h5", 0, INDENTATION, [f"material.grain_size={size}"], "-n", realisations
        )


def test_a_grid_has_any_number_of_axes_and_multiplies_a_table():
    write("p.csv", "crack.scale\n1\n2\n")
    axes = ["--vary", "material.growth.exponent=5,6", "--vary", "material.toughness.alpha=2,3"]
    shown = result("campaign", INDENTATION, "--points", "p.csv", *axes, "-n", 10)
    assert [point["si_values"] for point in shown["points"]] == [
        [scale, exponent, alpha] for alpha in (2, 3) for exponent in (5, 6) for scale in (1, 2)
    ]
    assert [point["seed"] for point in shown["points"]] == list(range(1, 9))


def test_points_may_set_their_own_seeds_realisations_and_times():
    write(
        "p.csv",
        'run.seed;run.realisations;run.times\n18446744073709551615;500;"[""1 s""]"\n5;2e3;2 h\n',
    )
    shown = result("campaign", INDENTATION, "--points", "p.csv", "-o", "c.h5")
    assert shown["times_s"] == [0, 1, 7200, None]
    assert [chance is None for chance in shown["points"][1]["failure_probability"]] == [
        False,
        True,
        False,
        False,
    ]
    assert has_counts_of_run(
        "c.h5", 0, INDENTATION, ["run.times=1 s"], "-n", 500, "--seed", 2**64 - 1
    )
    assert has_counts_of_run("c.h5", 1, INDENTATION, ["run.times=2 h"], "-n", 2000, "--seed", 5)
    assert "by 2 h" in fissura("show", "c.h5").stdout
    assert "keep one" in refusal("campaign", INDENTATION, "--points", "p.csv", "-n", 9)
    assert "keep one" in refusal("campaign", INDENTATION, "--points", "p.csv", "--seed", 9)


def test_the_survivors_of_a_proof_test_are_those_of_the_single_run():
    proof = example_file("proof")
    shown = result(
        "campaign", proof, "--vary", "crack.scale=1.3", "-n", 2e4, "--risk", 0.01, "-o", "c.h5"
    )
    single = result("run", proof, "--set", "crack.scale=1.3", "-n", 2e4, "--risk", 0.01)[
        "proof_tests"
    ][-1]
    assert single["lost"] > 0
    for place, time in enumerate(shown["times_s"][:-1]):
        if time <= single["end_s"]:  # A campaign has no figure before there are survivors.
            single["survivor_failure_probability"][place] = None
    for key in (
        "lost",
        "survivor_failure_probability",
        "survivor_life_s",
        "survivor_life_interval_s",
    ):
        assert shown["points"][0][key] == result("show", "c.h5")["points"][0][key] == single[key]


def test_a_new_risk_gives_new_lives():
    fissura(*campaign_words(2, 2e4))
    wanted = result("show", "c.h5", "--point", 1, "--risk", 0.3)["assembly"]["life_s"]
    assert wanted > 0 and result("show", "c.h5", "--risk", 0.3)["points"][1]["life_s"] == wanted
    fissura("resume", "c.h5", "--risk", 0.3)
    with h5py.File("c.h5") as file:
        assert file["life"][1] == wanted and file.attrs["risk"] == 0.3


def test_it_is_extended_by_realisations_and_by_points():
    keep = ["--keep", 1500, "--keep-failures", 400]
    words = ["campaign", JOINT, "--points", points(ROWS[:2]), *keep, "--continue"]
    fissura(*words, "-n", 1000)
    Path("p.csv").unlink()
    fissura("resume", "joint.h5", "-n", 1700)
    points()
    for _ in range(2):
        assert result(*words, "-n", 2500)["realisations"] == 7500
    assert is_like_straight("joint.h5", [*words[:-1], "-n", 2500, "-o", ""])

    before = Path("joint.h5").read_bytes()
    assert "already holds 2,500" in refusal("resume", "joint.h5", "-n", 2000)
    assert "at point 0, it has seed 1" in refusal(*words, "--seed", 2)
    assert "--keep 1500" in refusal(*words[:4], "--continue")
    points([ROWS[0], ROWS[2], ROWS[1]])
    assert "at point 1, " in refusal(*words)
    points(ROWS[:1])
    assert "it has 3 points" in refusal(*words)
    assert Path("joint.h5").read_bytes() == before


def test_every_point_is_checked_before_any_is_sampled_or_any_file_is_touched():
    write("c.h5", "mine")
    words = ["campaign", JOINT, "--points", "p.csv", "-n", "1e15", "-o", "c.h5", "--force"]
    points([*ROWS, ["-1", *ROWS[0][1:]], ["x", *ROWS[0][1:]]])
    said = refusal(*words)
    assert "p.csv:5: material.growth.exponent = -1" in said and "(point 3)" in said
    points()
    assert "no GPU" in refusal(*words, "--device", "cuda:63", code=3)
    assert "--force" in refusal(*words[:-1])
    assert "also the input" in refusal(*words[:-2], "p.csv", "--force")
    assert "needs points" in refusal("campaign", JOINT)
    assert Path("c.h5").read_text() == "mine"
    assert sorted(path.name for path in Path().iterdir()) == ["c.h5", "p.csv"]


def test_commands_say_when_they_need_a_point_or_have_none():
    fissura(*campaign_words(2, 50))
    fissura("run", INDENTATION, "-n", 50)
    assert "--point I" in refusal("replay", "c.h5", 3)
    assert "--point I" in refusal("solve", "c.h5")
    assert "--point I" in refusal("show", "c.h5", "--csv", "tips")
    assert "from 0 to 1" in refusal("show", "c.h5", "--point", 2)
    assert "not a campaign" in refusal("show", "indentation.h5", "--point", 0)
    assert "cannot be merged" in refusal("merge", "c.h5", "indentation.h5", "-o", "m.h5")
    assert "is a campaign" in refusal("run", INDENTATION, "-o", "c.h5", "--continue")
    assert "not a campaign" in refusal(*campaign_words(2, 50, "indentation.h5"), "--continue")
    assert result("replay", "c.h5", 3, "--point", 1)["seed"] == 2
    assert result("report", "c.h5", "--point", 1)["report"] == "c.1.html"


@pytest.mark.filterwarnings("ignore::tables.NaturalNameWarning", "ignore::tables.DataTypeWarning")
@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
def test_xarray_and_pandas_open_it_with_named_dimensions_and_coordinates(engine):
    shown = result(
        "campaign", JOINT, "--points", points(), "-n", 500, "--keep", 9, "--keep-failures", 4
    )
    chances = np.array([point["failure_probability"] for point in shown["points"]])
    with xr.open_dataset("joint.h5", engine=engine) as data:
        failures = data["failure_probability"]
        assert failures.dims == ("point", "times") and set(failures.coords) == {
            "point",
            "times",
            *KEYS,
        }
        assert list(data["material.grain_size"].values) == close([2e-6, 3e-6, 4e-5])
        assert data["material.grain_size"].attrs["units"] == "m"
        assert (failures.sel(times=3600).values == chances[:, 3]).all()
        assert len(failures.to_dataframe()) == 18
        assert data["material.grain_lengths"].astype(str).values[1] == "poisson"
    with xr.open_datatree("joint.h5", engine=engine) as tree:
        assert tree["runs/2/cracks/joint/tip_counts"].dims == ("times", "edges")
        assert not [name for node in tree.subtree for name in node.dims if "phony" in name]
    records = pd.read_hdf("joint.h5", "records/failures")
    assert (records["failure_probability"] == chances.ravel()).all()
    assert list(records["crack.scale"][::6]) == [1.5, 1.4, 1.6]
    with h5py.File("joint.h5") as file:
        assert file.attrs["format"] == b"fissura-campaign"
        assert list(file["points/material.growth.exponent"]) == [7, 9, 5]
        assert list(file["points/material.grain_lengths"]) == [b"constant", b"poisson", b"constant"]


def test_users_text_stays_text_in_the_table_and_the_page():
    write("p.csv", "title,crack.name\n=1+1,<b>a/b\n")
    fissura(
        "campaign", INDENTATION, "--points", "p.csv", "-n", 200, "--tag", "who=<i>me", "-o", "c.h5"
    )
    (row, *_) = csv.DictReader(io.StringIO(fissura("show", "c.h5", "--csv", "points").stdout))
    assert (row["title"], row["realisations"], row["time_s"]) == ("'=1+1", "200", "0")
    fissura("report", "c.h5")
    page = Path("c.html").read_text()
    assert "&lt;b&gt;a/b" in page and "&lt;i&gt;me" in page and "<b>a" not in page


def test_memory_hardly_grows_with_the_points():
    few, many = (measured(*campaign_words(size, 10, f"{size}.h5")) for size in (400, 1200))
    assert few[0] == many[0] == 0
    assert (many[2] - few[2]) / 800 < 0.03  # In MB a point, at which 10,000 would add 300 MB.


def test_the_fixture_of_a_campaign_opens_whole_and_goes_on():
    shutil.copy(FIXTURES / "campaign-format-2.h5", "old.h5")
    shown = result("show", "old.h5")
    assert [point["realisations"] for point in shown["points"]] == [500, 500]
    assert shown["tags"] == {"data": "illustrative"} and result("report", "old.h5")["passed"]
    before = counts("old.h5", "runs/1/cracks/radial")
    assert result("resume", "old.h5", "-n", 900)["finished"]
    after = counts("old.h5", "runs/1/cracks/radial")
    for kept in ("samples/arrest_time", "failures/time"):
        assert after[kept] == before[kept] != b""


def test_the_worst_point_is_found_at_a_time_that_all_have():
    write("p.csv", "crack.scale,run.times\n6.5,1 year\n7,1e-9 s\n")
    said = fissura("campaign", INDENTATION, "--points", "p.csv", "-n", 5000).stdout
    by_their_own_times = [
        point["failure_probability"] for point in result("show", "indentation.h5")["points"]
    ]
    assert by_their_own_times[0][2] > by_their_own_times[1][1] and "highest at point 1" in said


def test_a_time_within_a_proof_test_has_no_figure():
    write("p.csv", 'service\n"[{duration=""2 year"",factor=6,proof=true},{factor=6.5}]"\n')
    said = fissura("campaign", INDENTATION, "--points", "p.csv", "-n", 500).stdout
    assert "still in the test" in said and "by 1 year, and" not in said


def test_the_figure_of_lives_names_the_points_that_have_none():
    fissura(*campaign_words(4, 2000), "--risk", 0.01)
    fissura("report", "c.h5")
    lives = [point["life_interval_s"][1] for point in result("show", "c.h5")["points"]]
    assert 0 not in lives[:3] and lives[3] == 0
    assert "NO LIFE AT ALL, and so not drawn, at point 3:" in Path("c.html").read_text()


def test_a_new_total_tops_up_the_points_that_have_fewer():
    write("p.csv", "title,run.realisations\nA,100\nB,900\n")
    words = ["campaign", INDENTATION, "--points", "p.csv", "-o"]
    fissura(*words, "c.h5")
    assert "point 1 holds more" in fissura("resume", "c.h5", "-n", 500).stderr
    assert [point["realisations"] for point in result("show", "c.h5")["points"]] == [500, 900]
    write("p.csv", "title,run.realisations\nX,500\nB,900\n")
    assert 'it has the title "A"' in refusal(*words, "c.h5", "--continue")
    assert "end its name in .h5" in refusal(*words, "results.csv")
