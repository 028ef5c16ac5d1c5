import signal
import subprocess
import sys
import threading

import fissura
import h5py
import helpers
import meshio
import numpy as np
import pytest
from helpers import INDENTATION, JOINT, SCENARIOS, close
from scipy import stats

GROWTH = {"velocity": "2.1e-5 m/s", "exponent": 7.2, "threshold_ratio": 0.57}


def test_counts_equal_the_command_lines():
    helpers.fissura("run", JOINT, "-n", "1e6", "--seed", 1, "--keep", 10)
    counts = fissura.run(str(JOINT), realisations=10**6, seed=1).cracks["joint"].tip_counts
    with h5py.File("joint.h5") as file:
        np.testing.assert_array_equal(counts, file["cracks/joint/tip_counts"], strict=True)
    loaded = fissura.load("joint.h5")
    np.testing.assert_array_equal(counts, loaded.cracks["joint"].tip_counts)
    assert (
        loaded.cracks["joint"].arrest_time.shape == (10,) and loaded.summary.times_s[-1] == np.inf
    )
    assert fissura.validate("joint.h5").passed is True


@pytest.mark.parametrize(
    "law",
    [
        stats.beta(2.8, 9.1, scale=5.31),
        stats.weibull_min(c=3, loc=0.2),
        stats.lognorm(0.4, 0, 1.3),
        stats.uniform(1, 2),
        stats.gamma(4, scale=0.3),
    ],
)
def test_arrays_and_a_scipy_distribution_make_a_scenario(law):
    scenario = fissura.Scenario.from_arrays(
        np.array([0, 10]),
        [1.5, 1.5],
        length_unit="um",
        k_unit="MPa√m",
        grain_size="2 um",
        toughness=law,
        growth=GROWTH,
        times=["1 s"],
    )
    exact = fissura.solve(scenario).cracks["crack"].exact
    np.testing.assert_allclose(exact[[0, -1], -1], law.cdf([1.5, 1.5 / 0.57]) ** 5, rtol=1e-4)
    assert helpers.agree(fissura.run(scenario, 1e5).cracks["crack"].reach, exact, 1e5)


def test_errors_carry_the_command_lines_message():
    bad = helpers.write("bad.toml", INDENTATION.read_text().replace("2 um", "2 s"))
    with pytest.raises(fissura.InputError) as raised:
        fissura.run(bad)
    assert helpers.refusal("run", bad) == f"fissura: {raised.value}\n"
    with pytest.raises(fissura.MachineError, match="GPU"):
        fissura.run(JOINT, device="cuda:99")
    with pytest.raises(fissura.InputError, match="whole number"):
        fissura.run(JOINT, 0)
    with pytest.warns(UserWarning, match="check the unit"):
        fissura.Scenario(JOINT, {"crack.scale": 31.6})


@pytest.fixture
def ctrl_c():
    """A script's background jobs start with SIGINT ignored, and Python then leaves it so."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


@pytest.mark.usefixtures("ctrl_c")
def test_other_threads_run_and_ctrl_c_stops_and_saves():
    started, reports = threading.Event(), []

    def interrupt():
        started.wait(60)
        sum(range(10**6))
        signal.raise_signal(signal.SIGINT)

    def note(finished, _total):
        reports.append(finished)
        started.set()

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        fissura.run(JOINT, 1e15, output="out.h5", max_time=60, progress=note)
    assert fissura.load("out.h5").realisations >= reports[-1]


@pytest.mark.parametrize("imports", ["h5py, fissura", "fissura, h5py"])
def test_it_works_beside_h5py(imports):
    script = f"import {imports}; fissura.run('{JOINT}', 9).save('a.h5'); f = h5py.File('a.h5'); print(f.attrs['realisations'], fissura.load('a.h5').realisations)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "9 9\n"


def test_a_meshio_mesh_is_a_field():
    mesh = meshio.Mesh(
        np.vstack([np.zeros(3), np.eye(3)]),
        [("tetra", [[0, 1, 2, 3]])],
        cell_data={"S": [[[200.0, 0, 0, 0, 0, 0]]]},
    )
    law = {"modulus": 10, "scale": "200 MPa", "reference_volume": "1 mm^3"}
    units = {"mesh": mesh, "stress_unit": "MPa", "length_unit": "mm"}
    assert fissura.weakest_link({"weibull": law}, **units).risk == close(1 / 6)
    assert fissura.cleavage({"beremin": law}, **units).steps[0]["failure_probability"] == close(
        1 - np.exp(-1 / 6)
    )


def test_every_result_has_arrays_and_plots():
    strengths = 300 * np.random.default_rng(1).weibull(9, 50)
    weibull = fissura.fit_weibull(strengths)
    assert weibull.modulus == close(stats.weibull_min.fit(strengths, floc=0)[0], rel=1e-4)
    life = fissura.composite_life(fissura.example("composite"), {"composite.scatter.specimens": 10})
    assert life.x_m[np.argmin(life.life_s)] == life.critical_x_m
    for found in (
        weibull,
        life,
        fissura.run(INDENTATION, 1e4),
        fissura.solve(INDENTATION),
        fissura.fit_toughness(SCENARIOS / "fits/vickers.toml", {"indentation.bootstrap": 0}),
        fissura.fit_beremin(SCENARIOS / "cleavage/calibration.toml"),
        fissura.composite_design(SCENARIOS / "composite/composite-design.toml"),
    ):
        figure = found.plot()
        figure.savefig("figure.png", dpi=30)
        assert figure.axes[0].get_xlabel() and figure.axes[0].has_data()
