"""How often `fit toughness` covers the truth, doubts a right model, and catches a wrong one."""

import os
import resource
import sys
import tempfile
from pathlib import Path
from typing import Any

from markdown_table import print_head, print_row
from vickers_cracks import DEVIATION, MEAN, Indents

SEEDS, MISFIT_SEEDS = 200, 50
LEVEL = 0.01
SOUND: dict[str, tuple[Indents, tuple[str, ...]]] = {
    "10 % of noise": (Indents(), ()),
    "The same, by least squares": (Indents(), ("method=least-squares",)),
    "The same, with the noise given": (Indents(), ("noise=0.1",)),
    "Normal noise, rounded to 5 µm": (Indents(is_lognormal=False, rounding=5), ()),
    "No noise: exact grain edges": (Indents(noise=0), ()),
    "10 % of noise, at 3 N alone": (Indents(loads=(3,)), ()),
}
MISFITS = {
    "Lengths times load^-0.2": Indents(extra_exponent=-0.2),
    "Lengths times load^-0.1": Indents(extra_exponent=-0.1),
    "Lengths times load^0.1": Indents(extra_exponent=0.1),
    "Lengths times load^0.2": Indents(extra_exponent=0.2),
    "2 in 60 doubled or halved": Indents(outliers=2 / 60),
    "Half in a material 3 times as tough": Indents(second_toughness=3),
    "Half in one twice as tough": Indents(second_toughness=2),
    "The same, with 300 cracks a load": Indents(second_toughness=2, cracks=300),
}


def covered(fits: list[Any], key: str, truth: float) -> int:
    return sum(fit["intervals"][key][0] <= truth <= fit["intervals"][key][1] for fit in fits)


def doubted(fits: list[Any], level: float = LEVEL) -> int:
    return sum(fit["lack_of_fit_p"] is not None and fit["lack_of_fit_p"] < level for fit in fits)


def processor_seconds() -> float:
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime


def print_coverage(program: Path, folder: Path) -> None:
    titles = ("Mean covered", "Deviation", "Noise", f"p < {LEVEL}", "p < 0.05", "Seconds a fit")
    print_head(f"Of {SEEDS} tests", *titles)
    for name, (indents, keys) in SOUND.items():
        before = processor_seconds()
        fits = [indents.fit(program, folder, seed, *keys) for seed in range(1, SEEDS + 1)]
        print_row(
            name,
            covered(fits, "mean_pa_sqrt_m", MEAN * 1e6),
            covered(fits, "deviation_pa_sqrt_m", DEVIATION * 1e6),
            covered(fits, "noise", indents.noise),
            doubted(fits),
            doubted(fits, 0.05),
            f"{(processor_seconds() - before) / SEEDS:.2f}",
        )


def print_power(program: Path, folder: Path) -> None:
    print_head(f"Of {MISFIT_SEEDS} tests", f"p < {LEVEL}", "Any warning")
    for name, indents in MISFITS.items():
        seeds = range(1, MISFIT_SEEDS + 1)
        fits = [indents.fit(program, folder, seed, "bootstrap=0") for seed in seeds]
        print_row(name, doubted(fits), sum(bool(fit["warnings"]) for fit in fits))


def main() -> None:
    program = Path(sys.argv[1]).resolve() / "fissura"
    os.environ["OMP_NUM_THREADS"] = "1"
    with tempfile.TemporaryDirectory() as folder:
        print_coverage(program, Path(folder))
        print_power(program, Path(folder))


if __name__ == "__main__":
    main()
