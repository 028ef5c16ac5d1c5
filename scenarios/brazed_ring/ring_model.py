"""A CalculiX model of an alumina ring brazed between steel rings, cooled from 780 to 20 °C.

The materials are those of tables 1, 3 and 4 of Charles et al. (2005). Of the geometry only the
outer radius is theirs: the rest is illustrative. docs/fields.md lists what is simplified.
Lengths are in mm and stresses in MPa; x is the radius and y the height above the mid-plane.
"""

import numpy as np
from numpy.typing import NDArray

INNER_RADIUS, OUTER_RADIUS = 10.7, 13.7
INTERFACE, BRAZE_TOP, TOP = 3.0, 3.1, 3.6

# °C: Young's modulus, expansion, yield stress, Q, b, C_x, gamma. The paper prints C_x in MPa, but
# only GPa gives a back stress C_x / gamma of a sensible size.
STEEL = {
    20: (196e3, 15.7e-6, 250, 60, 8, 162e3, 2800),
    600: (137e3, 19.4e-6, 130, 80, 10, 24e3, 300),
}
BRAZE_YIELD = {20: 247, 100: 183, 200: 87, 300: 40, 400: 27, 500: 13, 600: 6, 700: 2}


def graded(start: float, end: float, elements: int, ratio: float) -> NDArray[np.float64]:
    """Element edges whose last gap is `ratio` times the first."""
    gaps = np.cumsum(np.geomspace(1, ratio, elements))
    return np.asarray(start + (end - start) * np.append(0, gaps / gaps[-1]), np.float64)


def with_midpoints(*stretches: NDArray[np.float64]) -> NDArray[np.float64]:
    edges = np.unique(np.round(np.concatenate(stretches), 9))
    return np.sort(np.concatenate([edges, (edges[1:] + edges[:-1]) / 2]))


def mesh() -> list[str]:
    middle = (INNER_RADIUS + OUTER_RADIUS) / 2
    radii = with_midpoints(
        graded(INNER_RADIUS, middle, 8, 20), graded(middle, OUTER_RADIUS, 8, 1 / 20)
    )
    heights = with_midpoints(
        graded(0, INTERFACE, 11, 1 / 35),
        graded(INTERFACE, BRAZE_TOP, 2, 2),
        graded(BRAZE_TOP, TOP, 3, 3),
    )

    def node(column: int, row: int) -> int:
        return 1 + row * len(radii) + column

    lines = ["*NODE,NSET=ALL"]
    for row, y in enumerate(heights):
        lines += [
            f"{node(i, row)},{x:.7f},{y:.7f}"
            for i, x in enumerate(radii)
            if not (i % 2 and row % 2)
        ]
    places = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]
    for row in range(0, len(heights) - 1, 2):
        height = heights[row + 1]
        part = "ALUMINA" if height < INTERFACE else "BRAZE" if height < BRAZE_TOP else "STEEL"
        lines.append(f"*ELEMENT,TYPE=CAX8R,ELSET={part}")
        for column in range(0, len(radii) - 1, 2):
            nodes = (str(node(column + i, row + j)) for i, j in places)
            lines.append(f"{node(column, row)}," + ",".join(nodes))
    return [*lines, "*BOUNDARY", *(f"{node(column, 0)},2,2" for column in range(len(radii)))]


def materials() -> list[str]:
    lines = ["*MATERIAL,NAME=ALUMINA", "*ELASTIC", "330000,0.26", "*EXPANSION,ZERO=780", "7.9e-6"]
    lines += [
        "*MATERIAL,NAME=BRAZE",
        "*ELASTIC",
        "95000,0.37",
        "*EXPANSION,ZERO=780",
        "18.2e-6",
        "*PLASTIC",
    ]
    for celsius, stress in BRAZE_YIELD.items():
        # A trace of hardening keeps the iteration stable.
        lines += [f"{stress},0,{celsius}", f"{stress + 100},1,{celsius}"]
    lines += [
        "*MATERIAL,NAME=STEEL",
        "*ELASTIC",
        *(f"{row[0]},0.29,{t}" for t, row in STEEL.items()),
    ]
    lines += ["*EXPANSION,ZERO=780", *(f"{row[1]},{t}" for t, row in STEEL.items()), "*PLASTIC"]
    for celsius, (_, _, first, saturation, rate, back, recall) in STEEL.items():
        for strain in (0, 2e-4, 5e-4, 1e-3, 2e-3, 5e-3, 0.01, 0.03, 0.1, 0.5):
            hardening = -saturation * np.expm1(-rate * strain) - back / recall * np.expm1(
                -recall * strain
            )
            lines.append(f"{first + hardening:.3f},{strain},{celsius}")
    return lines + [
        f"*SOLID SECTION,ELSET={part},MATERIAL={part}" for part in ("ALUMINA", "BRAZE", "STEEL")
    ]


def input_deck() -> str:
    cooling = [
        "*INITIAL CONDITIONS,TYPE=TEMPERATURE",
        "ALL,780",
        "*STEP,INC=500",
        "*STATIC",
        "0.02,1,1e-5,0.08",
    ]
    cooling += [
        "*TEMPERATURE",
        "ALL,20",
        "*EL PRINT,ELSET=ALUMINA,FREQUENCY=999",
        "S,EVOL,COORD",
        "*END STEP",
    ]
    return "\n".join(mesh() + materials() + cooling) + "\n"
