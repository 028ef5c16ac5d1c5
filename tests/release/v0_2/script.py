"""A script as a user of release 0.2.0 would write it. It takes the path of walkers.toml."""

import datetime
import pickle
import sys

import fissura
import meshio
import numpy as np

day = [
    {"duration": "10 min", "factor": 1.05, "temperature": "330 K"},
    {"duration": datetime.timedelta(minutes=5), "factor": 0.7},
]
history = fissura.Scenario(
    fissura.Scenario(sys.argv[1]),
    {
        "material.growth.activation_energy": "80 kJ/mol",
        "material.growth.temperature": "293 K",
        "service": [
            {"duration": "1 s", "factor": 1.1, "proof": True},
            {"repeat": 100000, "cycle": day},
            {"factor": 1},
        ],
    },
)
assert history.seed == 7 and history.summary.service_steps == 4

options = {"sampler": "leap", "keep": 10, "output": "run.h5", "continues": True, "risk": 0.1}
fissura.run(history, 4000, checkpoint_every="1 h", **options)
fissura.run(history, 6000, max_time=3600, **options)
first = fissura.resume("run.h5", 10000, threads=1, progress=lambda done, wanted: None)
second = fissura.run(history, 10000, sampler="leap", first=10000)
run = pickle.loads(pickle.dumps(fissura.merge([second, "run.h5"], "all.h5", risk=0.2)))
straight = fissura.run(history, sampler="leap")
assert (run.cracks["wall"].tip_counts == straight.cracks["wall"].tip_counts).all()
assert run.summary.assembly.risk == 0.2 and len(run.to_pandas("reach")) > 0
assert fissura.load("all.h5", risk=0.3).summary.assembly.risk == 0.3
replayed = fissura.replay("run.h5", 3, seed=7).cracks[0]
assert replayed.arrest_length_m == first.cracks["wall"].arrest_length[3]

solution = fissura.solve(history, risk=1e-3, output="solved.h5")
proof: fissura.ProofTest = solution.summary.proof_tests[0]
assert abs(proof.lost - run.summary.proof_tests[0].lost) < 0.02 and proof.survivor_life_s > 1
assert isinstance(fissura.load("solved.h5"), fissura.Solution)
rare = fissura.rare(history, 10000, 2, device="cpu")
np.testing.assert_allclose(rare.cracks[0].failure_probability, rare.cracks[0].exact, rtol=0.1)

swept = fissura.sweep(sys.argv[1], {"crack.scale": np.array([0.9, 1])}, risk=1e-2)
assert swept.points[0].life_s >= swept.points[1].life_s and len(swept.to_pandas()) > 0
doubt = {"crack.scale": {"distribution": "uniform", "min": 0.95, "max": 1.05}}
assert fissura.uncertainty(sys.argv[1], doubt, samples=32, seed=1, progress=False).inputs

growth = fissura.fit_growth(fissura.example("stress-rate"), output="law.toml", draws="draws.csv")
assert growth.velocity_m_s > 0 and growth.plot().axes
assert len(fissura.fit_pooled(fissura.example("three-sizes")).series) == 3
tube = fissura.weakest_link(fissura.example("tube-in-service"), risk=1e-3)
assert 0 < tube.proof_tests[0].lost < 1
tube.write_page("tube.html")

corners = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]]
cube = meshio.Mesh(
    corners,
    [("hexahedron", [list(range(8))])],
    point_data={"S": [[200.0 - 100 * y, 0, 0, 0, 0, 0] for _, y, _ in corners]},
)
part = {
    "weibull": {"modulus": 10, "scale": "200 MPa", "reference_volume": "1 mm^3"},
    "material": {
        "grain_size": "2 um",
        "toughness": {"distribution": "constant", "value": "2 MPa*m^0.5"},
        "growth": {"velocity": "2.1e-5 m/s", "exponent": 7.2, "threshold_ratio": 0.57},
    },
}
line = fissura.crack_line(part, mesh=cube, stress_unit="MPa", length_unit="mm", output="line.toml")
assert line.stresses_pa[0] > line.stresses_pa[-1] and fissura.Scenario("line.toml").cracks
assert isinstance(fissura.devices(), fissura.Devices) and isinstance(line, fissura.Result)
