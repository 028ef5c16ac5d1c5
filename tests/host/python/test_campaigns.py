"""Campaigns, tags and stored scenarios from Python."""

import pickle
from pathlib import Path

import fissura
import h5py
import numpy as np
import pandas as pd
import pytest
from fissura import InputError
from helpers import INDENTATION, close, counts, write

POINTS = {"crack.scale": [6.5, 7.0], "material.grain_size": ["2 um", "4 um"]}


def test_every_form_of_points_gives_the_single_runs():
    frame = pd.DataFrame(POINTS)
    frame.to_csv("p.csv")
    in_heading = pd.DataFrame({"crack.scale": [6.5, 7], "material.grain_size [um]": [2, 4]})
    single = fissura.run(
        fissura.Scenario(INDENTATION, frame.iloc[1].to_dict()), 900, seed=8, keep=5, output="r.h5"
    )
    for points in (
        frame,
        POINTS,
        frame.to_dict("records"),
        "p.csv",
        in_heading.set_index("crack.scale"),
    ):
        found = fissura.campaign(INDENTATION, points, 900, seed=7, keep=5)
        assert len(found) == 2 and found.summary["keys"] == list(POINTS)
        assert (found[-1].cracks["radial"].tip_counts == single.cracks["radial"].tip_counts).all()
        assert (found[1].cracks["radial"].arrest_time == single.cracks["radial"].arrest_time).all()
    table = found.to_pandas()
    assert list(table["material.grain_size"][::6]) == close([2e-6, 4e-6])
    assert list(table["failure_probability"][6:]) == list(
        single.summary.assembly.failure_probability
    )


def test_a_campaign_is_saved_loaded_resumed_pickled_and_drawn():
    found = fissura.campaign(INDENTATION, vary=POINTS, realisations=500, tags={"batch": 7})
    temporary = found.archive
    found.save("c.h5")
    copy = pickle.loads(pickle.dumps(found))
    assert repr(copy) == repr(found) == repr(fissura.load("c.h5")) and found.plot().axes
    del found
    assert not temporary.exists() and len(list(copy)) == 4

    more = fissura.resume("c.h5", 800)
    assert isinstance(more, fissura.Campaign) and more.tags == {"batch": "7"}
    fissura.campaign(INDENTATION, vary=POINTS, realisations=800, output="straight.h5")
    assert counts("c.h5", "runs") == counts("straight.h5", "runs")
    assert fissura.load("c.h5", point=3).realisations == 800
    with pytest.raises(InputError, match="also the input"):
        more[0].save("c.h5", force=True)


def test_a_campaign_is_validated_with_a_function_and_keeps_its_verdict():
    def nothing_grows(crack, _time):
        return np.where(crack.edges == crack.edges[0], 1.0, 0.0)

    found = fissura.campaign(INDENTATION, POINTS, 900, output="c.h5")
    checked = fissura.validate(found, formulas={"mine": nothing_grows}, store=True)
    assert checked.passed and list(checked.approximations[-1].unsafe_points) == [0, 1]
    assert list(checked.to_pandas()["mine_safe"]) == [False, False]
    with h5py.File("c.h5") as file:
        assert file["validation"].attrs["verdict"].decode() == checked.verdict
        assert b"fissura.campaign()" in file.attrs["command_line"]


@pytest.mark.parametrize(
    ("points", "message"),
    [
        (pd.DataFrame({"crack.scale": [1, np.nan]}), "row 1: crack.scale has no value"),
        ([{"crack.scale": 1}, {"crack.end": "90 um"}], "row 1: crack.scale has no value"),
        ({"crack.scale": [1, -1]}, "row 1: crack.scale = -1"),
        ({"crack.scale": [1, 2], "crack.end": ["90 um"]}, "1 values for 2 points"),
        (pd.DataFrame({"crack.scale": [1]}, index=["a"]), "reset_index"),
        (None, "needs points"),
    ],
)
def test_wrong_points_are_named_by_their_row(points, message):
    with pytest.raises(InputError, match=message):
        fissura.campaign(INDENTATION, points, 10, output="c.h5")
    assert not list(Path().iterdir())


def test_an_exception_in_progress_stops_it_with_the_archive_saved():
    def progress(done, _total):
        if done > 0:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fissura.campaign(INDENTATION, POINTS, 1e15, output="c.h5", progress=progress)
    assert fissura.load("c.h5").summary.realisations > 0


def test_a_scenario_is_made_from_an_archive():
    fissura.campaign(INDENTATION, write("p.csv", "crack.scale\n1.5\n2\n"), 9, output="c.h5")
    stored = fissura.Scenario("c.h5", {"run.times": [7, "1 min"]}, point=1)
    wanted = fissura.solve(fissura.Scenario(INDENTATION, {"crack.scale": 2, "run.times": [7, 60]}))
    wanted.save("solved.h5")
    for scenario in (
        stored,
        pickle.loads(pickle.dumps(stored)),
        fissura.Scenario(stored),
        "solved.h5",
    ):
        assert (
            fissura.solve(scenario).cracks["radial"].exact == wanted.cracks["radial"].exact
        ).all()
    with pytest.raises(InputError, match="choose one with point=I"):
        fissura.Scenario("c.h5")


def test_a_run_has_its_failures_flags_and_tags():
    steep = fissura.Scenario(INDENTATION, {"crack.scale": 7, "material.growth.exponent": 30})
    run = fissura.run(steep, 2000, keep=2000, keep_failures=10, tags={"a": "b"}, output="r.h5")
    crack = run.cracks["radial"]
    failed = np.flatnonzero(crack.arrest_length == crack.edges[-1])[:10]
    assert len(failed) == 10
    assert (crack.failures.number == failed).all() and fissura.load("r.h5").tags == {"a": "b"}
    assert (crack.failures.time_clipped == crack.arrest_time_clipped[failed]).all()
    assert (crack.arrest_time_clipped[crack.arrest_time >= 2.0**100] == 1).sum() > 10
    assert (
        fissura.run(steep, 2000, keep_failures=10).cracks["radial"].failures.number == failed
    ).all()


def test_a_campaign_notices_that_its_archive_holds_another():
    first = fissura.campaign(INDENTATION, POINTS, 100, output="c.h5")
    fissura.validate("c.h5", store=True)
    assert first[0].realisations == 100
    fissura.campaign(INDENTATION, {"crack.scale": [1, 2]}, 100, output="c.h5", force=True)
    for use in (lambda: first[0], lambda: fissura.validate(first), lambda: first.save("copy.h5")):
        with pytest.raises(InputError, match="load it again"):
            use()
