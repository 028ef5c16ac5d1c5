"""How far `saddle` and `paper` are from the exact failure probability, on seeded random cases."""

import fissura
import numpy as np
from constant_load_cases import SMOOTH_LAWS, random_case
from markdown_table import print_head, print_row

CASES = 300
KNOWN_TO = 0.01
FAMILIES = {
    "Evans-Wiederhorn, smooth toughness": (SMOOTH_LAWS, "evans-wiederhorn"),
    "Power law, smooth toughness": (SMOOTH_LAWS, "power"),
    "Evans-Wiederhorn, 5 to 60 listed values": (["samples"], "evans-wiederhorn"),
}


def ratios(seed: int, laws: list[str], growth: str) -> tuple[float, float] | None:
    """Of `saddle` and of `paper`, if `exact` is known."""
    crack = fissura.solve(random_case(seed, laws, growth).scenario).cracks["crack"]
    exact = crack.exact[1, -1]
    if not crack.exact_error[1, -1] < KNOWN_TO * exact:
        return None
    return crack.formulas["saddle"][1, -1] / exact, crack.paper[1, -1] / exact


def main() -> None:
    print_head("Cases", "Known to 1 %", "`saddle` within 0.9 to 1.1", "`saddle`", "`paper`")
    for name, (laws, growth) in FAMILIES.items():
        found = [ratios(seed, laws, growth) for seed in range(CASES)]
        saddle, paper = np.array([pair for pair in found if pair]).T
        ranges = (f"{ratio.min():.3g} to {ratio.max():.3g}" for ratio in (saddle, paper))
        print_row(name, len(saddle), np.sum((saddle >= 0.9) & (saddle <= 1.1)), *ranges)


if __name__ == "__main__":
    main()
