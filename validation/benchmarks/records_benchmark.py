"""What sampling costs under records of more and more rows, beside `hourly`."""

import sys
import tempfile
from pathlib import Path

import numpy as np
from markdown_table import print_head, print_row
from sampling_rates import side_by_side
from timed_program import SCENARIOS

HOURLY = SCENARIOS / "hourly.toml"
MANY_ROWS = 10**6
HOURS_A_YEAR = 8760
NOISE = 0.002
LINEAR = f'{{file="{SCENARIOS / "hourly.csv"}",interpolate="linear"}}'
TABLE_LAW = (
    '{law="table",ratio=[0.57,0.6,0.7,0.8,0.9,1],speed=[1e-14,1e-11,1e-7,1e-5,3e-5,1e-2],'
    'speed_unit="m/s"}'
)
BRAZING = '{length=[0.02,2.02],length_unit="mm",k=[0.3,0.1],k_unit="MPa*m^0.5"}'


def record(path: Path, hours: np.ndarray, factors: np.ndarray, repeat: int) -> list[object]:
    np.savetxt(path, np.c_[hours, factors], "%.9g", ",", header="time [h],factor", comments="")
    return [HOURLY, f"--set=service.1.record={path}", f"--set=service.1.repeat={repeat}"]


def variants(folder: Path) -> dict[str, list[object]]:
    hours, factors = np.loadtxt(SCENARIOS / "hourly.csv", delimiter=",", skiprows=2).T
    noise = np.random.default_rng(1).normal(0, NOISE, MANY_ROWS)
    more_hours = np.arange(MANY_ROWS)
    finer_hours = np.linspace(0, HOURS_A_YEAR, MANY_ROWS)
    longer = factors[more_hours % HOURS_A_YEAR] + noise
    finer = np.interp(finer_hours, hours, factors) + noise
    return {
        "`hourly`: a year in 8,760 rows, 30 times": [HOURLY],
        "114 years in 1e6 rows, once": record(folder / "longer.csv", more_hours, longer, 1),
        "A year in 1e6 rows, 30 times": record(folder / "finer.csv", finer_hours, finer, 30),
        "`hourly`, linear between its rows": [HOURLY, f"--set=service.1.record={LINEAR}"],
        "`hourly`, under a tabulated law": [HOURLY, f"--set=material.growth={TABLE_LAW}"],
        "`hourly`, beside a residual stress": [
            HOURLY,
            "--set=crack.scale=0.9",
            f"--set=crack.loads.brazing.table={BRAZING}",
        ],
    }


def main(program: Path, folder: Path) -> None:
    cases = variants(folder)
    found = side_by_side([[program, *words] for words in cases.values()])
    print_head("Record", "Realisations a second", "Cost over `hourly`", "Set-up", "Memory")
    for name, one in zip(cases, found, strict=True):
        rate = one.realisations_per_second
        cost = found[0].realisations_per_second / rate
        print_row(
            name,
            f"{rate:.3g}",
            f"{cost:.2g}",
            f"{one.other_seconds:.1f} s",
            f"{one.megabytes:.0f} MB",
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]).resolve() / "fissura", Path(scratch))
