"""A script as a user would write it. mypy must accept it, and it runs from an installed wheel."""

import pickle

import fissura
import numpy as np


def survivors_life(scenario: fissura.Scenario, scale: float) -> float:
    solution = fissura.solve(fissura.Scenario(scenario, {"crack.scale": scale}), risk=1e-3)
    return solution.summary.proof_tests[0].survivor_life_s


joint = fissura.Scenario(fissura.example("joint"), {"run.times": [60, 3600.0]})
run: fissura.Run = pickle.loads(pickle.dumps(fissura.run(joint, 1e5, max_time="1 h", risk=1e-3)))
assembly: fissura.Assembly = run.summary.assembly
assert assembly.risk == 1e-3 and assembly.failure_probability.shape == joint.times.shape
assert fissura.validate(run, mu_factor="derived").passed
assert survivors_life(fissura.Scenario(fissura.example("proof")), 1.0) > 3600

sweep = fissura.sweep(joint, {"crack.scale": np.linspace(1, 1.2, 3)})
lives: list[float] = [point.life_s for point in sweep.points]
assert lives == sorted(lives, reverse=True)

velocity = fissura.fit_growth(fissura.example("stress-rate")).velocity_m_s
assert velocity is not None and velocity > 0
assert fissura.weakest_link(fissura.example("tube-in-service")).proof_tests[0].lost < 1
