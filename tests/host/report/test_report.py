import html
import json
import re
import subprocess
import urllib.parse
from pathlib import Path
from xml.etree import ElementTree

import pytest
from helpers import INDENTATION, JOINT, LONG, SCENARIOS, fissura, flat, needs, refusal, sets, write

INSPECTION = """<script>
const faults = [];
for (const table of document.querySelectorAll(".wide"))
  if (table.scrollWidth > table.clientWidth + 1) faults.push("cut off: " + table.textContent.slice(0, 40));
for (const chart of document.querySelectorAll("svg.chart")) {
  const frame = chart.getBoundingClientRect();
  const labels = [...chart.querySelectorAll("text")].map(text => [text.textContent, text.getBoundingClientRect()]);
  labels.forEach(([words, a], index) => {
    if (a.left < frame.left - 1 || a.right > frame.right + 1 || a.top < frame.top - 1 || a.bottom > frame.bottom + 1)
      faults.push("clipped: " + words);
    for (const [others, b] of labels.slice(0, index))
      if (a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 1 && b.top < a.bottom - 1)
        faults.push("overlap: " + words + " and " + others);
  });
}
const page = document.documentElement;
document.body.textContent = JSON.stringify({faults, title: document.querySelector("h1").textContent,
  charts: document.querySelectorAll("svg.chart").length, scripts: document.scripts.length,
  sideways: page.scrollWidth > page.clientWidth, fetched: performance.getEntriesByType("resource").length});
</script>"""


def inspect(page, width):
    probe = Path(
        write("probe.html", Path(page).read_text().replace("</body>", INSPECTION + "</body>"))
    ).resolve()
    words = [
        "chromium",
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--disable-background-networking",
        "--user-data-dir=profile",
    ]
    dom = subprocess.run(
        [*words, f"--window-size={width},900", "--dump-dom", probe.as_uri()],
        capture_output=True,
        text=True,
        timeout=120,
    ).stdout
    return json.loads(html.unescape(re.search(r"<body>(.*?)\s*</body>", dom, re.S)[1]))


@needs("chromium")
@pytest.mark.parametrize(
    ("scenario", "change", "width"),
    [
        (LONG, "run.seed=1", 1200),
        (INDENTATION, "run.seed=1", 400),
        (INDENTATION, flat(0, 1), 800),
        (SCENARIOS / "service/storage.toml", "run.seed=1", 1200),
    ],
)
def test_the_page_is_sound_in_a_browser(scenario, change, width):
    title = "<script>alert('x')</script> & </title>"
    fissura(
        "run",
        scenario,
        "-n",
        "1e5",
        "-o",
        "out.h5",
        *sets(change, f'title="{title}"', 'crack.1.name="<script>"'),
    )
    fissura("report", "out.h5")
    found = inspect("out.html", width)
    # A crack that cannot fail has no figure of failure.
    assert found.pop("charts") >= (8 if change == flat(0, 1) else 9)
    assert found == {"faults": [], "title": title, "scripts": 1, "sideways": False, "fetched": 0}
    assert Path("out.html").stat().st_size < 2e6


@needs("chromium")
def test_the_inspection_sees_a_planted_fault():
    fissura("run", INDENTATION, "-n", 100)
    fissura("report", "indentation.h5")
    write(
        "huge.html",
        Path("indentation.html").read_text().replace('font-size="14"', 'font-size="40"'),
    )
    assert {fault.split(":")[0] for fault in inspect("huge.html", 800)["faults"]} == {
        "clipped",
        "overlap",
    }


def test_figures_download_as_svg_and_other_files_are_safe():
    fissura("run", INDENTATION, "-n", 1)
    fissura("report", "indentation.h5")
    fissura("report", "indentation.h5")
    page = Path("indentation.html").read_text()
    downloads = re.findall(r'href="data:image/svg\+xml;charset=utf-8,([^"]*)"', page)
    assert len(downloads) == page.count("<figure>") == page.count("href=") and not re.search(
        r"\b(nan|inf)\b", page
    )
    assert {ElementTree.fromstring(urllib.parse.unquote(text)).tag for text in downloads} == {
        "{http://www.w3.org/2000/svg}svg"
    }
    assert "end the name in .html" in refusal("report", "indentation.h5", "-o", "indentation.h5")
    Path("notes.html").write_text("mine")
    assert "--force" in refusal("report", "indentation.h5", "-o", "notes.html")


def test_times_are_in_words_and_no_figure_is_empty():
    fissura("run", JOINT, "-n", "1e5")
    fissura("report", "joint.h5")
    figures = re.findall("<figure>(.*?)<figcaption>", Path("joint.html").read_text(), re.S)
    over_time = [figure for figure in figures if ">Time</text>" in figure]
    assert len(over_time) == 3 and not re.search(r"e\+\d+ s<|Time \(s\)", "".join(figures))
    for figure in over_time:
        assert ">1 h<" in figure and ">1 year<" in figure
        assert re.search(
            r'<path d="M[^"]*[Lh][^"]*" fill="none" stroke="#0072b2"',
            figure.split("<svg")[2].split("</svg>")[0],
        )


def test_a_sweeps_page_leads_with_its_figures():
    varied = ["--vary", "crack.scale=1,1.1,1.2", "--vary", "material.growth.exponent=6,8"]
    fissura("sweep", JOINT, *varied, "--plot", "sweep.html")
    page = Path("sweep.html").read_text()
    assert "a sweep of crack.scale" in page.split("</h1>")[0] and page.index(
        "<figure"
    ) < page.index("<table")
    assert ">material.growth.exponent = 6</text>" in page


@needs("chromium")
@pytest.mark.parametrize(
    "words",
    [
        [
            "sweep",
            SCENARIOS / "service/proof.toml",
            "--vary",
            "crack.scale=1,1.1",
            "--vary",
            "material.growth.exponent=6,8",
        ],
        ["composite", "life", SCENARIOS / "composite/composite.toml"],
        ["weakest-link", SCENARIOS / "parts/tube-in-service.toml"],
        ["uncertainty", SCENARIOS / "paths/uncertain-plate.toml", "-n", 32],
        ["fit", "weibull", SCENARIOS / "fits/three-sizes.toml"],
    ],
    ids=lambda words: words[0],
)
def test_every_column_shows_on_a_phone(words):
    fissura(*words, "--plot", "page.html")
    found = inspect("page.html", 400)
    assert found["faults"] == [] and not found["sideways"] and found["charts"] > 0
