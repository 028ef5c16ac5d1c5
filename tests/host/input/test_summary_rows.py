"""A row labelled Mean or Max is left out only if its value or its place proves it a summary."""

import random
import re
import statistics

import pytest
from helpers import ALUMINA, ROOT, close, fissura, refusal, result, write

CASES = ROOT / "tests/cases/tables"
STRENGTHS = [312, 355, 371, 389, 402, 418, 433, 447, 468, 495]
NUMBERED = [f"S{row},{value}" for row, value in enumerate(STRENGTHS)]
PATH = ["start,0.02,1.2", "A,0.1,1.5", "B,0.3,2.9", "C,0.5,1.5", "end,0.62,1.0"]


def with_path(file):
    return write("s.toml", f'{ALUMINA}[[crack]]\ntable = "{file}"\n')


def path_of(rows):
    return with_path(write("k.csv", "\n".join(["point,x [mm],K [MPa√m]", *rows])))


def rows_taken(found):
    return int(re.search(r"took ([\d,]+) rows", found["tables"][0])[1].replace(",", ""))


def specimens(rows, header="id,strength"):
    return ("fit", "weibull", write("t.csv", "\n".join([header, *rows]) + "\n"))


def test_the_peak_of_a_path_is_kept():
    found = result("check", with_path(CASES / "k-labelled-max.csv"))
    assert rows_taken(found) == 5
    assert max(found["cracks"][0]["k_pa_sqrt_m"]) == close(2.9e6, 0.01)


@pytest.mark.parametrize("label", ["Max", "Maximum", "min", "Mean", "Average load", "平均"])
@pytest.mark.parametrize("row", [0, 2, 4])
def test_a_point_that_takes_its_turn_is_data_whatever_its_label(label, row):
    rows = PATH.copy()
    rows[row] = label + rows[row][rows[row].index(",") :]
    found = result("check", path_of(rows))
    assert rows_taken(found) == 5 and found["table_warnings"] == []


@pytest.mark.parametrize(
    "summary",
    [
        ["Max,0.62,2.9"],
        ["Max,0.3,2.9"],
        ["Max,,2.9", "Min,,1.0"],
        ["Mean,0.308,1.62", "SD,0.255,0.746"],
        ["", "Weibull modulus,,7"],
    ],
)
def test_true_summaries_of_a_path_are_left_out(summary):
    assert rows_taken(result("check", path_of(PATH + summary))) == 5
    assert rows_taken(result("check", path_of(summary + PATH))) == 5


def test_a_summary_is_that_of_a_peak_with_the_same_label():
    rows = [*PATH[:2], "Max,0.3,2.9", *PATH[3:], "Max,0.62,2.9", "Mean,0.308,1.62"]
    found = result("check", path_of(rows))
    assert "took 5 rows" in found["tables"][0] and "lines 7, 8 (summaries)" in found["tables"][0]


@pytest.mark.parametrize("place", [0, 4, 10])
@pytest.mark.parametrize("row", ["Max,520", "Max,400", "Min,400"])
def test_a_specimen_with_a_name_like_max_counts(row, place):
    rows = [*NUMBERED[:place], row, *NUMBERED[place:]]
    assert result(*specimens(rows))["samples"] == 11


def test_a_note_does_not_make_a_summary():
    rows = [f"{row},{'average' if row.endswith(('355', '495')) else ''}" for row in NUMBERED]
    found = result(*specimens(rows, "id,strength,quality"))
    assert found["samples"] == 10 and "t.csv:3" in found["table_warnings"][0]


def test_each_batch_may_have_its_own_summaries():
    rows = [*NUMBERED[:5], "Mean,365.8", "Median,371", *NUMBERED[5:], "Mean,452.2", "Total,4090"]
    found = result(*specimens(rows))
    assert found["samples"] == 10 and found["table_warnings"] == []


def test_a_stale_mean_below_the_rows_is_left_out_aloud_and_the_remedy_works():
    done = fissura(*specimens([*NUMBERED, "Mean,420"]))
    assert "10 values" in done.stdout and re.search("t.csv:12: .*change its label", done.stderr)
    assert result(*specimens([*NUMBERED, "S10,420"]))["samples"] == 11


@pytest.mark.parametrize(
    ("row", "place"), [("Mean,420", 4), ("Maximum,520", 10), ("Total,9999", 10)]
)
def test_a_summary_that_proves_nothing_is_refused_and_each_remedy_works(row, place):
    def with_row(text):
        return specimens([*NUMBERED[:place], text, *NUMBERED[place:]])

    assert re.search(f't.csv:{place + 2}: .*"# ".*change its label', refusal(*with_row(row)))
    assert result(*with_row("# " + row))["samples"] == 10
    assert result(*with_row("S10," + row.split(",")[1]))["samples"] == 11


def test_a_summary_below_a_long_table_is_proved_too():
    choose = random.Random(1)
    values = [round(choose.uniform(1, 2), 3) for _ in range(30000)]
    rows = [f"P{row},{(row + 1) / 1e5},{k}" for row, k in enumerate(values)]
    rows[25000] = "Max,0.25001,2.5"
    values[25000] = 2.5
    found = result("check", path_of([*rows, f"Mean,0.150005,{statistics.mean(values):.4f}"]))
    assert rows_taken(found) == 30000 and found["table_warnings"] == []


def test_both_tables_of_a_file_are_named_and_the_remedy_works():
    message = refusal("check", CASES / "k-then-other.toml")
    assert re.search(r'"cycles".*line 9.*line 1, .*"K \[MPa\*m\^0.5\]".*save it alone', message)
    first = (CASES / "k-then-other.csv").read_text().splitlines()[:4]
    assert rows_taken(result("check", with_path(write("k.csv", "\n".join(first))))) == 3


def test_a_table_above_the_one_that_is_read_is_named_or_refused():
    def below(header):
        text = f"{header}\n0.1,2\n0.2,3\n\npoint,x [mm],K [MPa√m]\n" + "\n".join(PATH)
        return ("check", with_path(write("k.csv", text)))

    assert '"thickness"' in result(*below("width,thickness"))["table_warnings"][0]
    assert re.search("k.csv:5: .*at line 1", refusal(*below("x [mm],K [MPa√m]")))


@pytest.mark.parametrize("cell", ["<300", "< 300", "≤300"])
def test_a_strength_below_a_limit_is_no_heading(cell):
    text = (CASES / "below-limit.csv").read_text().replace("<300", cell)
    found = result("fit", "weibull", write("t.csv", text))
    assert (found["samples"], found["left_censored"]) == (6, 1)


@pytest.mark.parametrize("cell", ["~300", "300*", "(300)", "300?", "#DIV/0!"])
def test_no_spoilt_first_row_is_taken_for_the_heading(cell):
    assert "t.csv:2" in refusal(*specimens([cell, *map(str, STRENGTHS)], "strength"))


@pytest.mark.parametrize(
    "summary",
    [
        ["Mean,409", "s,55", "Minimum,312"],
        ["Mean,409", "SD,55", "N,10", "SEM,17.4"],
        ["x̄,409", "s,55"],
        ["Characteristic strength,432", "m,9.0"],
        ["N,10", "95% CI,39"],
        ["Mean,409", "SD,55", "95% CI,39"],
        ["", "Mean,409", "m,9.0", "σ0,432"],
    ],
)
def test_a_block_of_statistics_under_any_names(summary):
    assert result(*specimens(NUMBERED + summary))["samples"] == 10


def test_a_last_row_with_an_odd_label_is_never_taken_in_silence():
    assert "t.csv:12" in refusal(*specimens([*NUMBERED, "m,9.0"]))
    assert "t.csv:12" in result(*specimens([*NUMBERED, "slope,9.0"]))["table_warnings"][0]
    letters = [f"{'SVM'[row % 3]},{value}" for row, value in enumerate(STRENGTHS[:9])]
    assert result(*specimens([*letters, "Max,468"]))["samples"] == 9


def test_an_extreme_among_names_is_left_out_aloud():
    rows = [f"{name},{value}" for name, value in zip(["Eva", "Tom"] * 5, STRENGTHS, strict=True)]
    assert "change its label" in result(*specimens([*rows, "Max,495"]))["table_warnings"][0]
