"""Tables of points, as people save them."""

import openpyxl
import pytest
from helpers import INDENTATION, close, fissura, refusal, result, write

WORDS = ("campaign", INDENTATION, "-n", 1, "--force", "--points")
PLAIN = "crack.scale,material.grain_size\n1.25,2.5 um\n2,3 um\n"

SAVED = {
    "plain": PLAIN,
    "Windows": b"\xef\xbb\xbf" + PLAIN.replace("\n", "\r\n").encode(),
    "UTF-16 with tabs": PLAIN.replace(",", "\t").encode("utf-16"),
    "decimal commas": "sep=;\ncrack.scale;material.grain_size\n1,25;2,5 µm\n2;3 µm\n;\n".encode(
        "cp1252"
    ),
    "quoted decimal commas": 'crack.scale,material.grain_size (um)\n"1,25","2,5"\n2,3\n',
    "unit in the heading": "crack.scale [-],material.grain_size [mm]\n1.25,0.0025\n2,3 um\n",
    "row of units": "crack.scale,material.grain_size\n-,um\n1.25,2.5\n2,3\n",
    "pandas": ",crack.scale,material.grain_size\n0,1.25,2.5 um\n1,2.0,3 um\n",
    "R": '"","crack.scale","material.grain_size"\n"1",1.25,"2.5 um"\n"2",2,"3 um"\n',
    "NumPy": "# crack.scale material.grain_size[m]\n1.25e+00 2.5e-06\n2.0e+00 3.0e-06\n",
    "titled": "Study of March\n\ncrack.scale | material.grain_size\n---|---\n1.25 | 2.5 um\n# 9 | 9 um\n2 | 3 um\n",
}


def values(*words):
    return [value for point in result(*WORDS, *words)["points"] for value in point["si_values"]]


@pytest.mark.parametrize("way", SAVED)
def test_a_table_is_read_however_it_was_saved(way):
    assert values(write("p.csv", SAVED[way])) == close([1.25, 2.5e-6, 2, 3e-6])
    assert result("check", "indentation.h5", "--point", 0)["grain_size_m"] == close(2.5e-6)


def test_a_sheet_of_a_workbook():
    book = openpyxl.Workbook()
    book.active.append(["notes"])
    sheet = book.create_sheet("points")
    for row in (["crack.scale", "material.grain_size"], [1.25, "2.5 um"], [2, "3 um"]):
        sheet.append(row)
    book.save("p.xlsx")
    assert values("p.xlsx", "--sheet", "points") == close([1.25, 2.5e-6, 2, 3e-6])


def test_no_row_is_taken_for_a_summary_and_no_number_is_needed():
    assert values(write("p.csv", "crack.scale\n1\n3\n2\n")) == [1, 3, 2]
    assert values(write("p.csv", "material.grain_lengths\npoisson\nconstant\n")) == [
        "poisson",
        "constant",
    ]


def test_what_is_left_out_is_named():
    write("p.csv", "Study\nlabel,crack.scale\nA,1\n# B,2\n")
    assert '--ignore "label"' in refusal(*WORDS, "p.csv")
    said = fissura(*WORDS, "p.csv", "--ignore", "label").stderr
    assert 'left the column "label"' in said and "in line 1, 4" in said


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("", "no line names a key"),
        ("1,2\n3,4\n", "no line names a key"),
        ("crack.scale\n", "p.csv:1: no row follows"),
        ("crack.scale,crack.scale\n1,2\n", "given twice"),
        ("crack.scale,crack.end\n1,90 um\n,90 um\n", "p.csv:3: crack.scale has no value"),
        ("crack.scale,crack.end\n1,90 um\n2\n", "p.csv:3: crack.end has no value"),
        ("crack.scale,crack.end\n1,#N/A\n", "p.csv:2: crack.end has no value"),
        ("crack.scale,crack.end\n1,5,90 um\n", "p.csv:2: this row has 3 cells"),
        ("material.grain_size [um]\nmm\n2\n", "p.csv:2: this row gives a unit"),
        ("Crack.Scale\n1\n", 'did you mean "crack"'),
        ('crack.scale\n1\n""\n2\n', "p.csv:3: this row is empty"),
        ("crack.radial.scale,crack.scale\n1,2\n", "p.csv:2: crack.radial.scale has no effect"),
        ("crack.scal\n1\n", 'did you mean "scale"'),
        ("material.grain_size\n2\n", "p.csv:2: material.grain_size = 2"),
        ("crack.scale;crack.end\n1,250;90 um\n", 'p.csv:2: "1,250" could be read in two ways'),
        (
            "crack.scale;crack.end\n1,2;90 um\n1.2;90 um\n",
            'p.csv:3: "1.2" has another decimal mark',
        ),
        ("crack.scale\n1\n2\nMean\n", "p.csv:4"),
    ],
)
def test_a_wrong_or_ambiguous_table_is_refused(table, message):
    assert message in refusal(*WORDS, write("p.csv", table))


def test_the_decimal_mark_can_be_named():
    write("p.csv", "crack.scale;crack.end\n1,250;90 um\n")
    assert values("p.csv", "--decimal", ",")[0] == 1.25


def test_an_empty_row_among_full_ones_is_named():
    said = fissura(*WORDS, write("p.csv", "crack.scale,crack.end\n1,90 um\n,\n2,90 um\n,\n")).stderr
    assert "left empty rows, which are no points, in line 3\n" in said


def test_a_key_may_refine_a_more_general_one_and_says_if_it_replaces_a_change():
    crack = 'indentation={load="3 N",constant=0.0676},start="8 um",end="50 um"'
    two = f'crack=[{{name="a",{crack}}},{{name="b",{crack}}}]'
    write("p.csv", "crack.scale,crack.b.scale\n2,3\n")
    assert "warning" not in fissura(*WORDS, "p.csv", "--set", two).stderr
    said = fissura(*WORDS, "p.csv", "--set", two, "--set", "crack.a.scale=9").stderr
    assert 'the points replace the value of --set "crack.a.scale=9"' in said


def test_a_title_is_text_and_a_long_seed_keeps_its_digits():
    titles = ["101", "2024-01-02", "1,50", 'a "b"']
    rows = "".join(f"{title};{2**64 - 1 - row}\n" for row, title in enumerate(titles))
    assert values(write("p.csv", "title;run.seed\n" + rows))[:4] == [
        "101",
        str(2**64 - 1),
        "2024-01-02",
        str(2**64 - 2),
    ]
    assert [
        result("check", "indentation.h5", "--point", row)["title"] for row in range(4)
    ] == titles
