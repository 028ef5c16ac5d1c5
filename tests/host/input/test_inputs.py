"""Scenario files and tables, as people and programs write them."""

import numpy as np
import pytest
from helpers import (
    ALUMINA,
    INDENTATION,
    JOINT,
    close,
    external,
    fissura,
    measured,
    refusal,
    result,
    sets,
    write,
)

ROWS = "0.1,2.5\n0.2,3\n0.3,1.25\n"
HEADER = "x [mm],K [MPa*m^0.5]\n"
BY_NUMBER = 'length = 1, k = 2, length_unit = "mm", k_unit = "MPa√m"'


def with_table(content, keys=""):
    write("table.txt", content)
    table = f'{{ file = "table.txt", {keys} }}' if keys else '"table.txt"'
    return write("s.toml", ALUMINA.replace("2 um", "0.1 mm") + f"[[crack]]\ntable = {table}\n")


FRENCH = (
    "Essai n° 3, pièce 12\r\n\r\nLongueur (µm);KI (MPa.m^1/2)\r\n100;2,5\r\n200;3\r\n300;1,25\r\n"
)
LAYOUTS = {
    "plain": (HEADER + ROWS, ""),
    "unsorted and repeated": (HEADER + "0.3,1.25\n0.1,2.5\n0.2,3\n0.1,2.5", ""),
    "windows-1252": (FRENCH.encode("cp1252"), ""),
    "utf-16": (FRENCH.encode("utf-16"), ""),
    "utf-16 unmarked": (FRENCH.encode("utf-16-be"), ""),
    "old mac": ((HEADER + ROWS).replace("\n", "\r"), ""),
    "units row": ("A\tK1\nmm\tMPa√m\n0,1\t2,5\n\t\n0,2\t3\n0,3\t1,25\n", ""),
    "aligned commas": (
        "x (mm)   K (MPa sqrt(m))\n------   ---\n 0,1   2,5\n 0,2   3,0\n 0,3   1,25\n",
        "",
    ),
    "numpy": ("# made by a script\n# a_mm K_MPa_sqrt_m\n1e-1 2.5\n2e-1 3\n3e-1 1.25\n", ""),
    "pandas": (
        '\ufeff,note,a [mm],SIF [MPa*sqrt(m)]\n0,"two\nlines",0.1,2.5\n1,"a, b",0.2,3\n2,,0.3,1.25\n',
        "",
    ),
    "quoted commas": ('"x [mm]","K [MPa*m^{1/2}]"\n"0,1","2,5"\n"0,2","3"\n"0,3","1,25"\n', ""),
    "no header": (ROWS, BY_NUMBER),
    "footer": ("sep=,\n" + HEADER + ROWS + "\nEnd of export\n", ""),
    "abaqus": (
        "\n\n      X        K1-C5  \n\n  100.E-06    2.5\n  200.E-06    3.\n  300.E-06    1.25\n\n",
        'k = "k1-c5", length_unit = "m", k_unit = "MPa√m"',
    ),
    "cast3m": (
        " A     ; K1    ;\r\n 1.0E-004; 2.5E+006;\r\n 2.0E-004; 3.0D+006;\r\n 3.0E-004; 1.25E+006;\r\n",
        'length_unit = "m", k_unit = "Pa√m"',
    ),
    "code_aster": (
        "#DEBUT_TABLE\n NOM A K1 G\n K8 R R R\n N1 0.1 2.5 -\n N2 0.2 3.0 -\n N3 0.3 1.25 4.0\n#FIN_TABLE\n",
        'length_unit = "mm", k_unit = "MPa√m"',
    ),
    "where": (
        "mesh,x [mm],K [MPa√m]\ncoarse,0.1,9\nFine,0.1,2.5\nFine,0.2,3\ncoarse,0.2,\nFine,0.3,1.25\n",
        'where = { mesh = "fine" }',
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_path(layout):
    crack = result("check", with_table(*LAYOUTS[layout]))["cracks"][0]
    assert crack["edges_m"] == close([1e-4, 2e-4, 3e-4])
    assert crack["k_pa_sqrt_m"] == close([2.5e6, 1.25e6])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("x,K\n" + ROWS, ["no unit", "length_unit"]),
        (ROWS, ["no header", "length ="]),
        ("x [mm],a [mm],K [MPa√m]\n1,1,2\n2,2,2\n", ['"x [mm]"', '"a [mm]"', "length ="]),
        ("a/W,K [MPa√m]\n" + ROWS, ["no length column", "width"]),
        ("x [mm],K [MPa]\n" + ROWS, ["not a known unit of stress intensity"]),
        (HEADER + ROWS + "0.2,4\n", [":5:", "line 3", "where"]),
        (HEADER + "0.05,\n" + ROWS, [":2:", "empty"]),
        (HEADER + "0.05,oops\n" + ROWS, [":2:", "oops"]),
        (HEADER + ",2\n" + ROWS, [":2:", "empty"]),
        (HEADER + ROWS + "#N/A,2\n", [":5:", "#N/A"]),
        (HEADER + ROWS + "0.4,nan\n", [":5:", "finite"]),
        (HEADER + ROWS + "0,4,2,5\n", [":5:", "4 cells"]),
        (HEADER + "0,1,2,5\n0,2,3,5\n", [":2:", "semicolons"]),
        (HEADER + ROWS + "second run\n0.4,1\n", [":5:", "between rows"]),
        ("x [um]\tK [MPa√m]\n1,000\t2\n2,000\t3\n", [":2:", "decimal ="]),
        ("x [mm];K [MPa√m]\n0,1;2,5\n0,2;3,5\n0,3;1.25\n", [":4:", "decimal mark"]),
        (HEADER + "0.1,2\n", ["only one"]),
        ("", ["no row of numbers"]),
        (b"PK\x03\x04....", ["workbook"]),
    ],
)
def test_doubtful_tables_are_refused(content, words):
    message = refusal("check", with_table(content))
    assert all(word in message for word in ["table.txt", *words]), message


def test_stated_units_and_ranges_must_agree_with_the_table():
    assert "correct one of the two" in refusal(
        "check", with_table(HEADER + ROWS, 'length_unit = "m"')
    )
    assert "beyond the table" in refusal(
        "check", with_table(HEADER + ROWS), *sets("crack.end=0.4 mm")
    )


def test_g_becomes_k_for_the_stated_plane():
    scenario = with_table("a [mm],G [J/m²]\n0.1,20\n0.2,20\n", 'plane = "strain"')
    elastic = sets("material.young_modulus=330 GPa", "material.poisson_ratio=0.26")
    assert result("check", scenario, *elastic)["cracks"][0]["k_pa_sqrt_m"] == close(
        [np.sqrt(20 * 330e9 / (1 - 0.26**2))]
    )
    assert "young_modulus" in refusal("check", scenario)
    assert "plane" in refusal("check", with_table("a [mm],G [J/m²]\n0.1,20\n0.2,20\n"), *elastic)


@pytest.mark.parametrize(
    ("scale", "hint"),
    [(31.6, "√mm"), (1 / 31.6, "√mm"), (1e-6, "Pa in place"), (1e6, "Pa in place")],
)
def test_k_in_the_wrong_unit_draws_a_warning(scale, hint):
    assert hint in fissura("check", JOINT, *sets(f"crack.scale={scale}")).stderr
    assert fissura("check", JOINT).stderr == fissura("check", INDENTATION).stderr == ""


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"2 um"', '"2 MPa"', [":4:", "material.grain_size", '"2 MPa"', "length"]),
        ('"2 um"', "2", [":4:", "needs its unit"]),
        ("exponent = 7.2", "exponant = 7.2", [":16:", 'did you mean "exponent"']),
        ("exponent = 7.2", "", [":13:", "exponent is missing"]),
        ("alpha = 2.8", "alpha = nan", [":8:", "finite"]),
        ("= 0.57", "= 1.0", [":17:", "threshold_ratio", "between 0 and 1"]),
        ("= 0.57", "= 0", [":17:", "threshold_ratio"]),
        ("1e7", "1.5", [":26:", "whole number"]),
        ("1e7", "1e19", [":26:", "2^63"]),
        ('"108 um"', '"108 m"', [":19:", "1e7"]),
        ('"108 um"', '"1 um"', [":23:", "start before end"]),
        ('"1 h"', '"-1 h"', [":28:", "run.times"]),
        ('"beta"', "beta", [":7:", "quotes"]),
    ],
)
def test_scenario_errors_name_the_line_and_the_remedy(old, new, words):
    message = refusal("run", write("bad.toml", INDENTATION.read_text().replace(old, new)))
    assert all(word in message for word in ["bad.toml", *words]), message


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_scenarios_take_the_same_encodings(encoding):
    text = INDENTATION.read_text().replace(" um", " µm").replace("\n", "\r\n")
    assert result("check", write("s.toml", text.encode(encoding))) == result("check", INDENTATION)


CRACK = '[[crack]]\nindentation = { load = "3 N", constant = 1 }\nstart = "1 mm"\nend = "15 m"\n'
OVERSIZED = {
    "16 levels": "a = " + "[" * 100000,
    "16 levels;": "a" + ".a" * 100000 + " = 1",
    "200,000 values": "a = [" + "1," * 900000 + "]",
    "2 MB": "# x\n" * 1000000,
    "1,000 cracks": ALUMINA + CRACK * 1001,
    "256 times": ALUMINA + CRACK + f"[run]\ntimes = {[f'{n} s' for n in range(1, 258)]}",
    "2^28": ALUMINA + CRACK + f"[run]\ntimes = {[f'{n} s' for n in range(1, 200)]}",
    "10,000 service steps": ALUMINA
    + CRACK
    + '[[service]]\nduration = "1 s"\nfactor = 1\n' * 10000
    + "[[service]]\nfactor = 1",
}


@pytest.mark.parametrize("limit", OVERSIZED)
def test_limits_are_named_before_memory_is_taken(limit):
    code, message, megabytes = measured("run", write("big.toml", OVERSIZED[limit]))
    assert code == 2 and limit in message and megabytes < 200, message


def test_oversized_tables_are_refused_before_memory_is_taken():
    for content, limit in (
        (HEADER + "1,2\n" * 4100000, "4,000,000 rows"),
        ("1," * 3000000, "4 MB"),
        ("1," * 1000000, "10,000 columns"),
    ):
        code, message, megabytes = measured("check", with_table(content))
        assert code == 2 and limit in message and megabytes < 200, message


def test_the_abaqus_plate():
    file = external("abaqus_edge_crack_J_K_vs_a.csv")
    source = f'file = "{file}", where = {{ study_type = "crack_length", dimension = "2d", domain_id = 5 }}'

    def k_at(path):
        scenario = write(
            "s.toml",
            ALUMINA.replace('"2 um"', '"1 um"\nyoung_modulus = "72 GPa"') + f"[[crack]]\n{path}\n",
        )
        k = np.array(result("check", scenario)["cracks"][0]["k_pa_sqrt_m"])
        return k[[0, 8000, -1]] / 1e6 * np.sqrt(1000)

    published = [282.2997, 768.238, 2493.8672]
    assert k_at(
        f'table = {{ {source}, k = "stress_intensity_factor_value_calculated", k_unit = "MPa√mm" }}'
    ) == close(published, rel=1e-4)
    assert k_at(
        f'table = {{ {source}, g = "j_integral_value_calculated", g_unit = "N/mm", plane = "stress" }}'
    ) == close(published, rel=2e-4)
    plate = 'stress = { geometry = "edge", uniform = "100 MPa", width = "50 mm" }\nstart = "2 mm"\nend = "25 mm"'
    assert k_at(plate) == close(published, rel=0.02)


@pytest.mark.parametrize(
    ("name", "column"),
    [
        ("moose_inclined_center_crack_out.csv", "II_KI_1_1"),
        ("aster_dummy_sif_table.38", "ABSC_CURV"),
    ],
)
def test_exports_without_a_length_list_their_columns(name, column):
    message = refusal("check", with_table(external(name).read_bytes()))
    assert "no length column was found" in message and column in message
