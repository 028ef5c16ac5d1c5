"""Records that drive added loads, go linearly from row to row, or have negative readings."""

import json
import re
import warnings
from pathlib import Path

import fissura as package
import numpy as np
import pytest
from helpers import close, write
from records import HOUR, WALL, offered

FLAT = {"length": [0.02, 0.62], "length_unit": "mm", "k": [0.2, 0.2], "k_unit": "MPa*m^0.5"}
ADDED = {"crack.1.loads": {"thermal": {"table": FLAT}, "brazing": {"table": FLAT}}}
LINEAR = {"interpolate": "linear"}


class Steps:
    """A record's steps as they are stored. A factor is a number, or a pair for a ramp."""

    def __init__(self, text, *, loads=ADDED, after=({"factor": 0.9},), repeat=None, **keys):
        if text is not None:
            keys["file"] = str(Path.cwd() / write("log.csv", text))
        service = [{"record": keys, "repeat": repeat}, *after]
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            scenario = package.Scenario(WALL, {"crack.1.scale": 0.2, **loads, "service": service})
        self.warnings = [str(one.message) for one in caught]
        stored = json.loads(scenario._scenario.__getstate__())
        history = stored.get("history") or {
            key: [step.get(key, 1) for step in stored["service"]]
            for key in ("duration", "factor", "pace")
        }
        count = len(history["factor"]) - len(after)

        def factors(starts, ends):
            pairs = zip(starts[:count], ends or [None] * count, strict=False)
            return [round(a, 9) if b is None else (round(a, 9), round(b, 9)) for a, b in pairs]

        self.seconds = np.array([float(time or "inf") for time in history["duration"][:count]])
        self.hours = [round(time / HOUR, 7) for time in self.seconds.tolist()]
        self.paces = np.array(history["pace"][:count])
        self.main = factors(history["factor"], stored.get("ramp_to"))
        self.added = {
            name: factors(own["factor"], own["ramp_to"])
            for name, own in stored.get("factors", {}).items()
        }


def quiet(text, **keys):
    steps = Steps(text, **keys)
    assert steps.warnings == []
    return steps


def refused(text, **keys):
    with pytest.raises(package.InputError) as error:
        Steps(text, **keys)
    return str(error.value)


def rows(header, *lines):
    return "\n".join([f"time [h],{header}", *lines]) + "\n"


def pace(celsius):
    """Arrhenius's factor for the wall's material."""
    return np.exp(80e3 / 8.314462618 * (1 / 293.15 - 1 / (celsius + 273.15)))


BOTH = rows("force [kN],dT", "0,10,0", "1,-5,1.5", "2,8,-1", "3,,")
BY_DT = {"reference": "10 kN", "factors": {"thermal": "dT"}}


def test_each_load_has_its_column_or_its_constant():
    steps = quiet(BOTH, reference="10 kN", factors={"thermal": "dT", "brazing": 2})
    assert (steps.hours, steps.main) == ([1, 1, 1], [1, -0.5, 0.8])
    assert steps.added == {"thermal": [0, 1.5, -1], "brazing": [2, 2, 2]}
    by_number = quiet(BOTH, reference="10 kN", factors={"thermal": {"column": 3}})
    assert by_number.added == {"thermal": [0, 1.5, -1]}
    assert quiet(BOTH, **BY_DT, interpolate="step").main == steps.main


@pytest.mark.parametrize(
    ("heading", "values", "keys"),
    [
        ("share [%]", (50, -100), {}),
        ("p [bar]", (1, -2), {"reference": "200 kPa"}),
        ("p", (1, -2), {"reference": "200 kPa", "unit": "bar"}),
        ("p [bar]", (2, -1), {"reference": "200 kPa", "zero": "100 kPa"}),
        ("bridge [mV/V]", (1.5, -1.5), {"reference": 2, "zero": 0.5}),
        ("dT [K]", (50, -100), {"reference": "100 K"}),
        ("dT [K]", (50, -100), {"reference": "100 °C"}),
        ("dT [°C]", (50, -100), {"reference": "100 K"}),
        ("ΔT [°F]", (90, -180), {"reference": "100 °C"}),
        ("dT_K", (50, -100), {"reference": "180 °F"}),
        ("dT [°C]", (55, -95), {"reference": "100 K", "zero": "5 °C"}),
        ("wall [°C]", (50, -100), {"reference": "100 K", "zero": 0}),
        ("wall [°C]", (70, -80), {"reference": "100 K", "zero": "20 °C"}),
        ("wall [K]", (343.15, 193.15), {"reference": "100 K", "zero": "20 °C"}),
        ("wall [°F]", (158, -112), {"reference": "100 K", "zero": "293.15 K"}),
    ],
)
def test_a_column_in_any_unit_gives_the_same_factors(heading, values, keys):
    text = rows(heading, f"0,{values[0]}", f"1,{values[1]}", "2,")
    steps = Steps(text, factors={"thermal": {"column": heading, **keys}})
    assert (steps.main, steps.added) == ([1, 1], {"thermal": [0.5, -1]})


@pytest.mark.parametrize(
    ("heading", "entry", "words"),
    [
        ("dT [K]", "dT", 'log.csv:1: .*reference = "NUMBER K" in factors.thermal'),
        ("dT_K", "dT_K", "is no factor"),
        ("b [mV/V]", "b", "may be no factor"),
        ("dT [K]", {"reference": 100}, "has a unit, so this needs one"),
        ("dT", {"reference": "100 K"}, 'add unit = "UNIT"'),
        ("dT [K]", {"reference": "1 kN"}, "not a known unit of force"),
        ("dT [K]", {"reference": "0 °C"}, "multiple of 0"),
        ("dT [K]", {"reference": "100 K", "zero": "20 °C"}, "looks like a difference"),
        ("T [°C]", {"reference": "100 K"}, "temperatures or their differences"),
        ("diffuser [K]", {"reference": "100 K"}, "temperatures or their differences"),
        ("T [°C]", {"reference": "120 °C", "zero": "20 °C"}, '"100 K" if the .* "120 K" if'),
        ("T [°C]", {"reference": "100 K", "zero": 20}, "this needs one"),
        ("T [K]", {"reference": "100 K", "zero": "20 °C"}, "log.csv:3: .*no temperature"),
        ("dT", {"zero": 1}, "needs a reference"),
        ("dT", {"refrence": 1}, 'did you mean "reference"'),
        ("dT", {"reference": 1e-6}, "log.csv:2: .*check reference"),
        ("dT", {"negative": "refuse"}, "log.csv:3: .*negative factor"),
        ("dT", "2", "a factor or a column"),
        ("dT", "dP", "no such column"),
        ("dT", [1, 2, 3], "a record with no file"),
        ("dT", 2e6, "from -1e6 to 1e6"),
    ],
)
def test_a_doubtful_entry_is_refused(heading, entry, words):
    entry = {"column": 2, **entry} if isinstance(entry, dict) else entry
    text = rows(heading, "0,50", "1,-5", "2,")
    assert re.search(words, refused(text, factors={"thermal": entry}))


def test_only_the_loads_of_the_scenario_can_be_named():
    assert 'did you mean "thermal"' in refused(BOTH, factors={"termal": "dT"})
    assert "no added loads" in refused(BOTH, **BY_DT, loads={})
    assert "by the name of each" in refused(BOTH, factors="dT")
    assert "ignore has column" in refused(BOTH, **BY_DT, ignore="dT")


def test_a_constant_main_factor_is_never_mistaken_for_a_column():
    text = rows("dT,channel", "0,0.5,7", "1,1,8", "2,,")
    factors = {"thermal": "dT"}
    assert "factor = { constant = 1 }" in refused(text, factors=factors)
    assert "a factor or a column" in refused(text, factors=factors, factor=3)
    assert quiet(text, factors=factors, factor={"constant": 3}).main == [3, 3]
    assert quiet(text, factors=factors, factor="3").main == [7, 8]
    assert quiet(text, factors=factors, ignore="channel").main == [1, 1]
    assert "there is none" in refused(text, factors=factors, factor={"constant": 3}, reference=2)


def test_a_column_of_factors_serves_twice_only_if_it_is_named_twice():
    text = rows("load,temperature [°C]", "0,0.5,20", "1,2,70", "2,,")
    thermal = {"column": "temperature", "reference": "100 K", "zero": "20 °C"}
    factors = {"thermal": thermal, "brazing": "load"}
    alone = Steps(text, factors=factors)
    assert (alone.main, list(alone.paces)) == ([1, 1], [1, 1])
    (name,) = offered(alone.warnings[0], "temperature")
    twice = quiet(text, factors=factors, temperature=name, factor="load")
    assert twice.main == [0.5, 2] and twice.paces == close([1, pace(70)], 1e-12)
    assert twice.added == alone.added == {"thermal": [0, 0.5], "brazing": [0.5, 2]}


def test_a_further_load_is_refused_even_if_it_is_constant():
    text = rows("factor,p [bar]", "0,1,2", "1,2,2", "2,0,2")
    assert "name it in factors" in refused(text)
    assert quiet(text, factors={"thermal": {"column": "p", "reference": "4 bar"}}).main == [1, 2]


def test_the_rules_on_rows_see_the_added_columns():
    def read(*lines, **keys):
        return Steps(rows("factor,dT", *lines), factors={"thermal": "dT"}, **keys)

    assert read("0,1,0", "1,1,0", "1,1,2", "2,,").added["thermal"] == [0, 2]
    spike = read("0,1,0", "1,1,5", "1,1,2", "2,,")
    assert spike.added["thermal"] == [0, 5, 2] and "an instant" in spike.warnings[0]
    assert read("2,,", "1,1,2", "0,1,3").added["thermal"] == [3, 2]
    assert read("0,1,3", "1,1,", "2,,", missing="hold").added["thermal"] == [3, 3]
    for peak in (4, -1):
        assert "only marks its end" in read("0,1,3", "1,1,2", f"2,1,{peak}").warnings[0]
    with pytest.raises(package.InputError, match=r'log\.csv:3: column "dT" has no reading'):
        read("0,1,3", "1,1,", "2,,")
    with pytest.raises(package.InputError, match=r"log\.csv:3: "):
        read("0,1,3", ",,4", "2,,")


def test_factors_may_be_listed():
    factors = {"thermal": [0, -1, 2], "brazing": {"column": [5, 5, 0], "reference": 5}}
    steps = quiet(None, time=[0, 1, 3], time_unit="h", factors=factors, **LINEAR)
    assert (steps.hours, steps.main) == ([1, 2], [1, 1])
    assert steps.added == {"thermal": [(0, -1), (-1, 2)], "brazing": [1, (1, 0)]}


TRAPEZIUM = rows("factor", "0,0", "1,2", "2,2", "4,2", "5,1")
LINES = [(0, 2), 2, 2, (2, 1)]


def test_a_linear_record_ends_at_its_last_row():
    steps = quiet(TRAPEZIUM, **LINEAR)
    assert (steps.hours, steps.main) == ([1, 1, 2, 1], LINES)
    assert quiet(TRAPEZIUM, **LINEAR, after=()).main == [*LINES, 1]
    assert quiet(TRAPEZIUM, **LINEAR, repeat=2).main == LINES * 2
    assert quiet(rows("factor", "0,0", "1,2"), **LINEAR).main == [(0, 2)]
    open_ended = rows("factor", "0,0", "1,2", "2,")
    (remedy,) = offered(refused(open_ended, **LINEAR), "missing")
    assert quiet(open_ended, **LINEAR, missing=remedy).main == [(0, 2), 2]
    assert "write one of step, linear" in refused(TRAPEZIUM, interpolate="cubic")


@pytest.mark.parametrize("clock", ["{}", "2024-03-01 0{}:00"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_jump_keeps_the_corner_before_it(clock, order):
    points = [(0, 1), (1, 1), (1, 3), (2, 2), (2, 2), (3, 4), (3, 0), (4, 1), (4, 0)]
    lines = [f"{clock.format(time)},{factor}" for time, factor in points[::order]]
    header = "time [h]" if clock == "{}" else "time"
    steps = quiet("\n".join([f"{header},factor", *lines]), **LINEAR)
    assert (steps.hours, steps.main) == ([1] * 4, [1, (3, 2), (2, 4), (0, 1)])


def test_no_peak_of_a_linear_record_is_lost_in_silence():
    spike = Steps(rows("factor", "0,1", "1,1", "1,5", "1,2", "2,2"), **LINEAR)
    assert spike.main == [1, (1, 5), (5, 2), 2] and spike.hours == [1, 0, 0, 1]
    first = Steps(rows("factor", "0,5", "0,1", "1,2"), **LINEAR)
    assert first.main == [(5, 1), (1, 2)] and "an instant" in first.warnings[0]
    last = rows("factor", "0,1", "1,2", "1,5")
    assert "log.csv:4: this row has" in Steps(last, **LINEAR).warnings[0]
    assert quiet(last, **LINEAR, after=()).main == [(1, 2), 5]
    gap = Steps(rows("factor", "0,1", "1,1", "2,1", "50,2"), **LINEAR)
    assert gap.main == [1, 1, (1, 2)] and "linearly across" in gap.warnings[0]


def test_a_linear_record_of_durations():
    text = "duration [h],factor\n1,0\n2,2\n{},1\n"
    assert quiet(text.format(3), **LINEAR).main == [(0, 2), (2, 1), 1]
    assert quiet(text.format(""), **LINEAR).hours == [1, 2]
    assert quiet(text.format(""), **LINEAR, after=()).main == [(0, 2), (2, 1), 1]


def test_a_line_is_cut_where_it_crosses_zero():
    text = rows("factor,dT", "0,3,0", "4,-1,-8", "5,-2,-8", "8,1,4")
    steps = quiet(text, **LINEAR, negative="zero", factors={"thermal": "dT"})
    assert (steps.hours, steps.main) == ([3, 1, 1, 2, 1], [(3, 0), 0, 0, 0, (0, 1)])
    assert steps.added["thermal"] == [(0, -6), (-6, -8), -8, (-8, 0), (0, 4)]
    own = quiet(text, **LINEAR, factors={"thermal": {"column": "dT", "negative": "zero"}})
    assert (own.hours, own.added["thermal"]) == ([4, 1, 2, 1], [0, 0, 0, (0, 4)])
    assert own.main == [(3, -1), (-1, -2), (-2, 0), (0, 1)]


@pytest.mark.parametrize(("first", "last"), [(20, 80), (80, -10), (20, 20.1)])
def test_a_changing_temperature_splits_its_interval(first, last):
    steps = quiet(rows("factor,T [°C]", f"0,1,{first}", f"2,3,{last}"), **LINEAR)
    edges = np.concatenate([[0], np.cumsum(steps.seconds)]) / (2 * HOUR)
    assert edges[-1] == close(1, 1e-12)
    assert np.array(steps.main) == close(1 + 2 * np.column_stack([edges[:-1], edges[1:]]), 1e-8)
    celsius = first + (last - first) * edges
    changes = abs(np.diff(np.log(pace(celsius))))
    assert changes.max() <= np.log(1.02) and len(changes) == np.ceil(sum(changes) / np.log(1.02))
    within = celsius[:-1] + np.outer((np.arange(1000) + 0.5) / 1000, np.diff(celsius))
    assert steps.paces == close(pace(within).mean(axis=0), 1e-8)


def test_too_many_parts_are_refused():
    text = rows("factor,T [°C]", *(f"{row},1,{20 + 200 * (row % 2)}" for row in range(2000)))
    # Each line takes 673 steps, so the 1,635th passes the limit.
    assert re.search("log.csv:1637: .*1,100,000 steps", refused(text, **LINEAR))


@pytest.mark.parametrize("code", [-999, -9999, -32768])
def test_a_code_for_a_failed_reading_is_not_taken_in_silence(code):
    text = rows("force [N],dT", "0,8000,1", f"1,{code},1", "2,-20,1", "3,,")
    assert re.search('log.csv:3: .*failed.*negative = "keep"', refused(text, **BY_DT))
    kept = Steps(text, **BY_DT, negative="keep")
    assert kept.main[1] == code / 1e4 and "failed" in kept.warnings[0]
    assert quiet(text.replace("-20,", "-20000,"), **BY_DT).main == [0.8, code / 1e4, -2]
    added = rows("force [N],dT", "0,1,1", f"1,1,{code}", "2,,")
    assert "in factors.thermal" in refused(added, **BY_DT, negative="keep")
