"""Lists of specimens as laboratories keep them: every row and column is accounted for."""

import random
import re
import shlex
import statistics
import subprocess
from pathlib import Path

import numpy as np
import pytest
from helpers import ALUMINA, ROOT, SCENARIOS, close, command, fissura, refusal, result, sets, write

CASES = ROOT / "tests/cases/tables"
STRENGTHS = [312, 355, 371, 389, 402, 418, 433, 447, 468, 495]
BROKE = [1, 1, 0, 1, 1, 0, 1, 0, 0, 0]
ALL, CENSORED = (8.97359, 431.818), (6.18297, 475.173)


def fitted(file, *options):
    found = result("fit", "weibull", file, *options)
    return found["modulus"], found["scale"]


def listing(header, *columns, more=""):
    rows = [",".join(map(str, row)) for row in zip(*columns, strict=True)]
    return write("t.csv", "\n".join([header, *rows]) + "\n" + more)


def follow(message, option):
    """The option as the message offers it."""
    return shlex.split(re.search(rf'{option} ("[^"]*"|\d+)', message)[0])


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("summary-rows", [], ALL),
        ("hash-labels", [], ALL),
        ("flexural", [], ALL),
        ("run-outs", [], (7.20927, 440.924)),
        ("status", ["--failed", "status"], CENSORED),
        ("right-censored", [], CENSORED),
        ("letters", [], CENSORED),
        ("counts", [], (8.09706, 483.993)),
        ("origins", ["--where", "Origin=V"], (6.70906, 543.447)),
        ("two-batches", ["--column", "Long"], (9.60808, 308.994)),
        ("two-batches", ["--column", "Short"], ALL),
    ],
)
def test_the_cases(name, options, expected):
    assert fitted(CASES / f"{name}.csv", *options) == close(expected, 1e-5)


@pytest.mark.parametrize("options", [[], ["--origin", "Origin"]])
def test_origins_compete(options):
    populations = result("fit", "weibull", CASES / "origins.csv", *options)["populations"]
    assert {one["name"]: [one["modulus"], one["scale"]] for one in populations} == {
        "V": close([6.70906, 543.447], 1e-5),
        "S": close([22.4502, 560.12], 1e-5),
    }


def test_an_origin_with_too_few_failures_gets_no_fit():
    file = listing("strength,Flaw type", STRENGTHS, ["pore"] * 8 + ["edge", "Edge"])
    edge, pore = result("fit", "weibull", file)["populations"]
    assert (edge["failures"], edge["modulus"]) == (2, None)
    assert (pore["modulus"], pore["scale"]) == close((7.20927, 440.924), 0.2)


def test_the_command_says_what_it_took_and_left():
    (account,) = result("fit", "weibull", CASES / "summary-rows.csv")["tables"]
    assert account == (
        'summary-rows.csv: took 10 rows, with values from column "Strength [MPa]"; '
        'left lines 13, 14 (summaries); column "Specimen"'
    )
    assert "took 10 rows" in fissura("fit", "weibull", CASES / "summary-rows.csv").stdout


@pytest.mark.parametrize(
    "name", ["MOR", "σf (MPa)", "Biegefestigkeit in MPa", "Modulus of rupture"]
)
def test_the_usual_names_of_strength(name):
    assert fitted(listing(f"ID,{name}", range(10), STRENGTHS)) == close(ALL, 1e-5)


@pytest.mark.parametrize(
    ("heading", "broke", "survived"),
    [
        ("Failed", 1, 0),
        ("broken?", "yes", "no"),
        ("Failed", "T", "F"),
        ("is_censored", "FALSE", "TRUE"),
        ("Run-out", "", "x"),
        ("Event", "1.0", "0.0"),
        ("Status", "F", "C"),
        ("Remark", "failed", "suspended"),
        ("Remark", "", "run-out"),
    ],
)
def test_outcomes_of_a_certain_polarity(heading, broke, survived):
    outcomes = [broke if own else survived for own in BROKE]
    assert fitted(listing(f"strength,{heading}", STRENGTHS, outcomes)) == close(CENSORED, 1e-5)


@pytest.mark.parametrize("mark", [">{}", "> {}", "≥{}", "{}+"])
def test_run_outs_marked_in_the_value(mark):
    cells = [
        value if own else mark.format(value) for value, own in zip(STRENGTHS, BROKE, strict=True)
    ]
    assert fitted(listing("strength", cells[::-1])) == close(CENSORED, 1e-5)


@pytest.mark.parametrize("heading", ["status", "cens", "Result", "delta"])
def test_an_uncertain_polarity_is_refused_and_each_remedy_works(heading):
    file = listing(f"strength,{heading}", STRENGTHS, BROKE)
    message = refusal("fit", "weibull", file)
    assert fitted(file, *follow(message, "--failed")) == close(CENSORED, 1e-5)
    assert fitted(file, *follow(message, "--ignore")) == close(ALL, 1e-5)
    listing(f"strength,{heading}", STRENGTHS, [1 - own for own in BROKE])
    assert fitted(file, *follow(message, "--censored")) == close(CENSORED, 1e-5)


def test_a_column_that_may_be_counts_is_refused_and_the_remedy_works():
    file = listing("strength,censored,n", [300, 340, 370, 400], [0, 0, 0, 1], [1, 2, 4, 30])
    options = follow(refusal("fit", "weibull", file), "--count")
    assert fitted(file, *options) == close((8.09706, 483.993), 1e-5)
    assert fitted(listing("n,strength", range(1, 11), STRENGTHS)) == close(ALL, 1e-5)


def test_a_note_of_a_run_out_is_refused_and_the_remedy_works():
    notes = ["chipped" if own else "did not break at all" for own in BROKE]
    message = refusal("fit", "weibull", listing("strength,notes", STRENGTHS, notes))
    assert "t.csv:4" in message
    file = listing("strength,notes,censored", STRENGTHS, notes, [1 - own for own in BROKE])
    assert fitted(file, *follow(message, "--ignore")) == close(CENSORED, 1e-5)


def test_a_hash_that_could_be_a_label_or_a_comment_is_refused_and_each_remedy_works():
    def with_extra(label):
        return listing("id,strength", [*range(1, 10), label], STRENGTHS)

    assert "could be a label" in refusal("fit", "weibull", with_extra("#10"))
    assert fitted(with_extra("10")) == close(ALL, 1e-5)
    found = result("fit", "weibull", with_extra("# 10"))
    assert found["samples"] == 9 and "line 11 (comments)" in found["tables"][0]


@pytest.mark.parametrize("cell", ["~468", "broken", "468 MPa"])
def test_a_last_row_that_looks_like_data_is_no_footer(cell):
    file = listing("id,strength,notes", range(10), STRENGTHS, more=f"A11,{cell}\n")
    assert "t.csv:12" in refusal("fit", "weibull", file)


def test_a_last_row_below_a_limit_is_a_specimen():
    file = listing("id,strength,notes", range(10), STRENGTHS, more="A11,<468\n")
    assert result("fit", "weibull", file)["left_censored"] == 1


@pytest.mark.parametrize("cell", ["", "NaN", "about 312"])
def test_a_spoilt_row_with_a_hash_label_is_no_comment(cell):
    labels = [f"#{row}" for row in range(10)]
    assert "t.csv:2" in refusal(
        "fit", "weibull", listing("id,strength", labels, [cell, *STRENGTHS[1:]])
    )


def test_summaries_are_known_by_value_unless_that_is_turned_off():
    file = listing("strength", [*STRENGTHS, 409, 54.8])
    done = fissura("fit", "weibull", file)
    assert fitted(file) == close(ALL, 1e-5)
    assert result("fit", "weibull", file, *follow(done.stderr, "--summaries"))["samples"] == 12


def test_a_name_on_row_after_row_is_no_summary():
    file = listing("operator,strength", ["Max"] * 3 + ["Eva"] * 7, STRENGTHS)
    assert fitted(file) == close(ALL, 1e-5)


LABELS = [("Mean", "SD"), ("Moyenne", "Écart-type"), ("Mittelwert", "Standardabweichung"), ("平均", "標準偏差"),
          ("Average (MPa)", "Std. dev."), ("Keskiarvo", "Keskihajonta"), ("", "")]  # fmt: skip


@pytest.mark.parametrize("seed", range(60))
def test_summaries_labels_notes_and_order_never_change_a_fit_in_silence(seed):
    choose = random.Random(seed)
    values = [
        round(400 * choose.weibullvariate(1, 9), seed % 3) for _ in range(choose.randint(6, 40))
    ]
    expected = fitted(listing("strength", values), "--summaries", "labelled")
    choose.shuffle(values)
    label = choose.choice(["{}", "#{}", "S-{}", "bar {}"])
    rows = [
        f"{label.format(row + 1)},{value},{choose.choice(['', 'ok', 'above average'])}"
        for row, value in enumerate(values)
    ]
    mean, deviation = choose.choice(LABELS)
    summary = [
        f"{mean},{statistics.mean(values):.2f}",
        f"{deviation},{statistics.stdev(values):.2f}",
    ]
    place = choose.choice([0, len(rows), len(rows), choose.randrange(len(rows))])
    rows[place:place] = choose.choice([[], [""]]) + summary[: choose.randint(1, 2)]
    rows.insert(choose.randrange(len(rows)), "# furnace changed")
    text = [
        "Bend tests, lot B",
        "",
        "Specimen,Strength [MPa],Notes",
        *rows,
        "",
        "Checked and signed",
    ]
    found = result("fit", "weibull", write("t.csv", "\n".join(text)))
    assert (found["modulus"], found["scale"]) == close(expected, 1e-9)
    assert f"took {len(values)} rows" in found["tables"][0]


def test_the_plot_shows_every_specimen():
    values = np.round(400 + np.arange(30) * 0.4 + (np.arange(30) > 27) * 200, 1)
    fissura(
        "fit",
        "weibull",
        listing("strength,censored", values, np.arange(30) % 5 // 4),
        "--plot",
        "p.svg",
    )
    # Two are in the legend, and each of the 24 failures has a residual.
    assert Path("p.svg").read_text().count("h0") == 30 + 2 + 24


def toughness_samples(file):
    crack = '[[crack]]\nindentation = { load = "3 N", constant = 0.07 }\nstart = "2 um"\nend = "60 um"\n'
    law = f'material.toughness={{distribution="samples",file="{file}"}}'
    return ("check", write("s.toml", ALUMINA + crack), *sets(law))


def test_toughnesses_are_read_like_strengths():
    assert (
        "took 7 rows"
        in result(*toughness_samples(CASES / "toughness-with-summary.csv"))["tables"][0]
    )
    assert "9 " in fissura(*toughness_samples(listing("KIc [MPa√m],count", [3, 4], [4, 5]))).stdout
    assert "censored" in refusal(*toughness_samples(listing("KIc [MPa√m]", [3, 4, ">5"])))


def vickers(file, *changes):
    changes = (f"indentation.file={file}", "indentation.bootstrap=0", *changes)
    return ("fit", "toughness", SCENARIOS / "fits/vickers.toml", *sets(*changes))


def test_vickers_lengths_in_every_form():
    def fit(*words):
        return result(*vickers(*words))["toughness"]["mean_pa_sqrt_m"]

    expected = fit(CASES / "vickers-c.csv")
    assert fit(CASES / "vickers-2c.csv") == close(expected)
    assert fit(CASES / "vickers-kg.csv") == close(expected, 1e-3)
    assert 'load = "NUMBER UNIT"' in refusal(*vickers(CASES / "vickers-one-load.csv"))
    assert fit(CASES / "vickers-one-load.csv", "indentation.load=3 N") == close(expected)
    assert "correct one of the two" in refusal(
        *vickers(CASES / "vickers-kg.csv", "indentation.load_unit=N")
    )

    lengths = np.loadtxt(CASES / "vickers-four.csv", delimiter=",", skiprows=1)[:, 1:]
    expected = fit(Path(listing("load [N],c [um]", [3] * 24, lengths.ravel())).resolve())
    assert fit(CASES / "vickers-four.csv") == close(expected)
    doubled = Path(
        listing("load [N],2c₁ [um],2c₂ [um]", [3] * 12, *(2 * lengths.reshape(2, 12)))
    ).resolve()
    assert fit(doubled) == close(expected)
    assert fit(doubled, "indentation.length=[2,3]") == close(expected)


def test_a_table_can_come_through_a_pipe():
    words = command("fit", "weibull", "/dev/stdin")
    done = subprocess.run(
        words, input=(CASES / "flexural.csv").read_text(), capture_output=True, text=True
    )
    assert "10 values" in done.stdout
