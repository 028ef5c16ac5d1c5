"""A script as a user of release 0.1.0 would write it. It takes the path of walkers.toml."""

import sys

import fissura
import meshio
import numpy as np
from scipy import stats

scenario = fissura.Scenario(sys.argv[1], {"crack.wall.scale": 1.05})
run = fissura.run(
    scenario, 1e4, 3, sampler="grain", device="cpu", isa="auto", threads=1, first=0, keep=10,
    output="run.h5", force=True, progress=False,
)  # fmt: skip
wall = run.cracks["wall"]
assert run.realisations == 10000 and wall.tip_counts.shape == (len(run.times), len(wall.edges))
assert wall.arrest_time_counts.sum() + wall.failure_time_counts.sum() == 10000
assert wall.length_time_counts.shape == (len(wall.length_edges), len(wall.time_limits))
assert len(wall.arrest_length) == len(wall.arrest_time) == 10 and len(wall.k) == 21
assert run.summary["cracks"][0]["failure_probability"][-1] == wall.reach[-1, -1]
assert run.summary.assembly["risk"] == 1e-6 and "wall" in repr(run)
run.save("copy.h5", force=True)
assert (fissura.load("copy.h5").cracks["wall"].tip_counts == wall.tip_counts).all()
assert fissura.validate("run.h5").passed and run.plot().axes
fissura.validate(run).write_page("report.html")

solution = fissura.solve(scenario, mu_factor="derived", risk=0.3)
exact = solution.cracks["wall"]
assert np.abs(exact.exact - wall.reach).max() < 0.03 and exact.exact_error.max() < 1e-6
assert exact.paper.shape == exact.paper_grains.shape == exact.bound.shape == wall.reach.shape
assert solution.summary["assembly"]["life_known"] and solution.plot().axes

from_arrays = fissura.Scenario.from_arrays(
    [0, 20], [2, 2], length_unit="um", k_unit="MPa*m^0.5", grain_size="2 um",
    toughness=stats.uniform(1, 2), times=["1 s"], name="flat",
    growth={"velocity": "2.1e-5 m/s", "exponent": 7.2, "threshold_ratio": 0.57},
)  # fmt: skip
np.testing.assert_allclose(fissura.solve(from_arrays).cracks["flat"].exact[0, -1], 0.5**10)

assert "joint" in fissura.examples()
assert fissura.fit_weibull([3, 4, 5, 7], [0, 0, 0, 1], confidence=0.8).censored == 1
assert fissura.fit_toughness(fissura.example("vickers"), {"indentation.bootstrap": 0}).constant
assert fissura.fit_beremin(fissura.example("calibration"), {"calibration.subsets": 100}).identified
assert fissura.cleavage(fissura.example("cleavage"))["steps"][-1]["weibull_stress_pa"] > 0
assert fissura.composite_life(fissura.example("composite")).critical_life_s > 0
assert fissura.composite_design(fissura.example("composite-design")).width_m.min() > 0
mesh = meshio.Mesh(
    np.eye(4, 3, -1), [("tetra", [[0, 1, 2, 3]])], cell_data={"S": [[[200.0, 0, 0, 0, 0, 0]]]}
)
law = {"weibull": {"modulus": 10, "scale": "200 MPa", "reference_volume": "1 mm^3"}}
risk = fissura.weakest_link(law, mesh=mesh, stress_unit="MPa", length_unit="mm").risk
np.testing.assert_allclose(risk, 1 / 6)

try:
    fissura.Scenario({"title": "empty"})
except fissura.InputError as error:
    assert "material" in str(error) and issubclass(fissura.MachineError, RuntimeError)
else:
    sys.exit("an empty scenario was accepted")
