"""A record's loads and temperatures."""

import re
from pathlib import Path

import pytest
import xlsxwriter
from helpers import close, refusal, sets
from records import (
    FACTORS,
    HOUR,
    HOURLY,
    HOURS,
    WALL,
    failure,
    offered,
    quiet,
    read,
    refused,
    same,
    table,
)


def test_a_missing_reading_is_refused_and_each_remedy_works():
    text = table("time [h],factor", range(4), [1, "NaN", 0.8, ""])
    (remedy,) = offered(refused(text), "missing")
    assert quiet(text, missing=remedy) == same([(HOUR, 1), (HOUR, 1), (HOUR, 0.8)])
    closed = table("time [h],factor", range(4), [*FACTORS[:3], ""])
    assert re.search(r"log.csv:5: .*add a \[\[service\]\] step", refused(closed, after=()))
    late = table("time [h],factor", range(-1, 4), ["", *FACTORS])
    assert re.search("log.csv:2: .*remove the row", refused(late, missing="hold"))


def test_a_negative_load_is_refused_and_each_remedy_works():
    text = table("time [h],force [kN]", range(4), [10, -0.02, 8, 0])
    remedy, keep = offered(refused(text, reference="10 kN"), "negative")
    assert quiet(text, reference="10 kN", negative=keep)[:, 1] == same([1, -0.002, 0.8])
    assert quiet(text, reference="10 kN", negative=remedy)[:, 1] == same([1, 0, 0.8])
    assert quiet(text, reference="-10 kN", negative=remedy)[:, 1] == same([0, 0.002, 0])


@pytest.mark.parametrize(
    ("heading", "wrong", "right"),
    [
        ("load [kgf]", {}, {"reference": "19.6133 N"}),
        ("stress (MPa)", {"reference": 2}, {"reference": "2 MPa"}),
        ("P [psi]", {"reference": "2 kN"}, {"reference": "2,0 psi"}),
        ("load [N m]", {}, {"reference": "2 N m"}),
        ("load [mV/V]", {}, {"reference": 2}),
        ("load [mV/V]", {"reference": "2 mV/V"}, {"reference": 2}),
        ("force", {}, {"reference": 2}),
        ("force", {"reference": "2 kN"}, {"reference": "2000 N", "factor_unit": "kN"}),
        ("force [kN]", {"reference": "0 kN"}, {"reference": "2 kN"}),
    ],
)
def test_a_load_needs_a_reference_of_its_own_kind(heading, wrong, right):
    text = table(f"time [h],{heading}", range(4), [2 * factor for factor in FACTORS])
    assert re.search("reference|unit", refused(text, **wrong))
    assert quiet(text, **right) == same(HOURLY)


def test_a_second_load_is_refused_and_each_remedy_works():
    text = "time [h],factor,p [bar]\n0,1,2\n1,1.2,0\n2,0.8,4\n3,0,0\n"
    message = refused(text)
    assert quiet(text, ignore=offered(message, "ignore")) == same(HOURLY)
    assert quiet(text, factor=offered(message, "factor")[0], reference="2 bar")[:, 1] == same(
        [1, 0, 2]
    )
    assert '"p [bar]" looks like a further load' in read(text, factor="factor")[1][0]


@pytest.mark.parametrize(
    "heading",
    [
        "TC1 [°C]",
        "wall (K)",
        "AirTemp",
        "Kammertemperatur",
        "Thermocouple",
        "Tamb",
        "T_part",
        "温度",
    ],
)
def test_a_temperature_is_never_left_and_each_remedy_works(heading):
    text = f"time [h],factor,{heading}\n0,1,350\n1,1.2,350\n2,0.8,350\n3,0,\n"
    message = refused(text)
    assert quiet(text, ignore=offered(message, "ignore")) == same(HOURLY)
    unit = "°C" if "°C" in heading else "K"
    record = f'file="{Path.cwd()}/log.csv",temperature="{offered(message, "temperature")[0]}"'
    steps = ",".join(f'{{duration="1 h",factor={f},temperature="350 {unit}"}}' for _, f in HOURLY)
    assert failure(f'service.1.record={{{record},temperature_unit="{unit}"}}') == close(
        failure(f"service=[{steps},{{factor=0.9}}]"), 1e-9
    )


def test_a_temperature_without_a_law_can_be_ignored():
    growth = 'material.growth={velocity="2.1e-5 m/s",exponent=7.2,threshold_ratio=0.57}'
    changes = (growth, "service.1.record=temperature-t.csv")
    (name,) = offered(refusal("check", WALL, *sets(*changes)), "ignore")
    assert failure(*changes, f"service.1.record.ignore={name}") == close(0.055, 0.01)


def test_a_formula_without_a_result_is_no_missing_reading():
    with xlsxwriter.Workbook("log.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", ["time [h]", 0, 1, 2])
        sheet.write_column("B1", ["factor", 1, "=B2*1.2", 0.8])
    assert "never calculated" in refused("log.xlsx", missing="hold")


def test_a_channel_of_temperature_that_logged_nothing():
    steps, (message,) = read(table("time [h],factor,T [°C]", range(4), [f"{f}," for f in FACTORS]))
    assert steps == same(HOURLY) and "is empty" in message


def test_dates_without_loads_ask_for_the_readings():
    message = refused(table("time,factor", HOURS, [""] * len(HOURS)))
    assert re.search("log.csv:2: .*add the readings beside the dates", message)
    assert quiet(table("time,factor", HOURS)) == same(HOURLY)
