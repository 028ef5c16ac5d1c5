"""Monte Carlo crack growth and arrest in brittle materials. Results are in SI units."""

from ._companions import (
    cleavage,
    composite_design,
    composite_life,
    fit_beremin,
    fit_toughness,
    fit_weibull,
    weakest_link,
)
from ._core import InputError, MachineError
from ._core import version as __version__
from ._result import Result
from ._runs import Run, SampledCrack, load, rare, run, validate
from ._scenario import Scenario, example, examples
from ._solutions import Solution, SolvedCrack, solve

__all__ = [
    "InputError",
    "MachineError",
    "Result",
    "Run",
    "SampledCrack",
    "Scenario",
    "Solution",
    "SolvedCrack",
    "__version__",
    "cleavage",
    "composite_design",
    "composite_life",
    "example",
    "examples",
    "fit_beremin",
    "fit_toughness",
    "fit_weibull",
    "load",
    "rare",
    "run",
    "solve",
    "validate",
    "weakest_link",
]
