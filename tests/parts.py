"""Fields for the tests of whole parts, and their risks worked out directly."""

import subprocess

import meshio
import numpy as np
from helpers import write

MODULUS, SHEAR, POISSON = 7.65, 0.82, 0.219
SHEAR_WEIGHTS = {
    "nsa": 0,
    "griffith": 4 / SHEAR**2,
    "penny": 16 / (SHEAR * (2 - POISSON)) ** 2,
    "semicircular": 3.301 / SHEAR**2,
}
VOLUME = 'modulus = 7.65\nscale = "100 MPa"\nreference_volume = "1 mm^3"\n'
SURFACE = '[weibull.surface]\nmodulus = 7.65\nscale = "100 MPa"\nreference_area = "1 mm^2"\n'
FATIGUE = '[weibull.fatigue]\nexponent = 30\nconstant = "320 MPa^2*s"\n'

# For the tests of loads that add.
N, B, SCALE = 30, 320, 400
LAW = VOLUME.replace("100 MPa", "400 MPa")
ON_FACES = SURFACE.replace("100 MPa", "400 MPa")
HEADER = "element,volume,sxx,syy,szz,sxy,syz,sxz"
RESIDUAL = 'loads.residual = { file = "residual.csv" }'


def criterion(name):
    if name in ("griffith", "penny", "semicircular"):
        return f'criterion = "batdorf"\nflaw = "{name}"\nshear_constant = {SHEAR}\npoisson_ratio = {POISSON}\n'
    return f'criterion = "{name}"\n'


def part(file, law, field=""):
    return write(
        "part.toml",
        f'[field]\nfile = "{file}"\nstress_unit = "MPa"\nlength_unit = "mm"\n{field}\n[weibull]\n{law}',
    )


def table(header, rows, name="field.csv"):
    return write(name, header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))


def steps(*entries):
    return "".join(f"[[service]]\n{entry}\n" for entry in entries)


def times(*seconds):
    return f"[run]\ntimes = {[f'{time} s' for time in seconds]}\n"


def risks(probabilities):
    return -np.log1p(-np.array(probabilities))


def tensors(rows, name="field.csv"):
    """Points of 1 mm³. Components that are left out are 0."""
    whole = [(number, 1, *row, *[0] * (6 - len(row))) for number, row in enumerate(rows, 1)]
    return table(HEADER, whole, name)


def matrix(row):
    xx, yy, zz, xy, yz, xz = *row, *[0] * (6 - len(row))
    return np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]], float)


def risk_of(stresses, durations, constant=B, modulus=MODULUS):
    """Of level steps, which run along the first axis, summed over the others."""
    stresses = np.maximum(np.asarray(stresses, float), 0).T
    needed = stresses ** (N - 2) + np.cumsum(stresses**N * durations, -1) / constant
    return np.sum((needed.max(-1) ** (1 / (N - 2)) / SCALE) ** modulus)


def staircase(corners, durations, time, stairs=20000):
    """The factors of ramps between corners until a time, at the middles of short level steps."""
    ends = np.cumsum([0, *durations])
    edges = np.unique(np.minimum(np.linspace(ends[:-1], ends[1:], stairs + 1), time))
    middles = (edges[1:] + edges[:-1]) / 2
    mixes = np.stack([np.interp(middles, ends, column) for column in np.transpose(corners)], -1)
    return mixes, np.diff(edges)


def flaw_stresses(tensor, name):
    """On a fine even lattice of directions, the weight of each and what its flaw feels."""
    heights, turns = np.meshgrid((np.arange(300) + 0.5) / 300, (np.arange(600) + 0.5) * np.pi / 300)
    across = np.sqrt(1 - heights**2)
    normals = np.stack([across * np.cos(turns), across * np.sin(turns), heights], -1).reshape(-1, 3)
    tractions = normals @ np.asarray(tensor, float)
    opening = np.sum(tractions * normals, 1)
    shear = np.maximum(np.sum(tractions**2, 1) - opening**2, 0)
    return (opening + np.sqrt(opening**2 + SHEAR_WEIGHTS[name] * shear)) / 2


def uniaxial_mean(name, modulus=MODULUS):
    return np.mean(flaw_stresses(np.diag([1, 0, 0]), name) ** modulus)


def block(stress_at, divisions=(4, 3, 2), sides=(8, 3, 2), name="block.vtu", **arrays):
    """A brick of linear cells, with the stress and any other arrays as functions of position."""
    axes = [np.linspace(0, side, count + 1) for side, count in zip(sides, divisions, strict=True)]
    points = np.stack(np.meshgrid(*axes, indexing="ij"), -1)
    numbers = np.arange(points.size // 3).reshape(points.shape[:3])
    corners = [
        (0, 0, 0),
        (1, 0, 0),
        (1, 1, 0),
        (0, 1, 0),
        (0, 0, 1),
        (1, 0, 1),
        (1, 1, 1),
        (0, 1, 1),
    ]
    cells = [
        [numbers[i + a, j + b, k + c] for a, b, c in corners] for i, j, k in np.ndindex(*divisions)
    ]
    points = points.reshape(-1, 3)
    data = {
        key: np.array([at(*point) for point in points], float)
        for key, at in {"stress": stress_at, **arrays}.items()
    }
    meshio.Mesh(points, [("hexahedron", cells)], data).write(name)
    return name


def spinning_disc():
    """Half of the disc of the manual at 70,000 rpm, as a 5° sector of bricks. Returns the .frd file."""
    radii, angles, heights = np.geomspace(6.35, 41.275, 61), np.radians([0, 2.5, 5]), [0, 0.05, 0.1]
    number = np.arange(1, 61 * 9 + 1).reshape(61, 3, 3)
    places = [
        "000",
        "200",
        "220",
        "020",
        "002",
        "202",
        "222",
        "022",
        "100",
        "210",
        "120",
        "010",
        "102",
        "212",
        "122",
        "012",
        "001",
        "201",
        "221",
        "021",
    ]
    elements = [[number[i + int(a), int(b), int(c)] for a, b, c in places] for i in range(0, 60, 2)]
    used = set(np.ravel(elements))
    radii[1::2] = (radii[:-1:2] + radii[2::2]) / 2
    lines = ["*NODE, NSET=ALL"]
    lines += [
        f"{node}, {radii[i] * np.cos(angles[j]):.9f}, {radii[i] * np.sin(angles[j]):.9f}, {heights[k]}"
        for (i, j, k), node in np.ndenumerate(number)
        if node in used
    ]
    lines += ["*ELEMENT, TYPE=C3D20R, ELSET=DISC"]
    lines += [
        f"{index}, {', '.join(map(str, nodes[:15]))},\n{', '.join(map(str, nodes[15:]))}"
        for index, nodes in enumerate(elements, 1)
    ]
    lines += ["*BOUNDARY", *(f"{node}, 2" for node in number[:, 0].ravel() if node in used)]
    lines += [f"{node}, 3" for node in number[:, :, 0].ravel() if node in used]
    lines += [
        "*EQUATION",
        *(
            f"2\n{node}, 2, {np.cos(angles[2]):.12f}, {node}, 1, {-np.sin(angles[2]):.12f}"
            for node in number[:, 2].ravel()
            if node in used
        ),
    ]
    lines += [
        "*MATERIAL, NAME=NITRIDE",
        "*ELASTIC",
        f"289000, {POISSON}",
        "*DENSITY",
        "3.25e-9",
        "*SOLID SECTION, ELSET=DISC, MATERIAL=NITRIDE",
    ]
    lines += [
        "*STEP",
        "*STATIC",
        "*DLOAD",
        f"DISC, CENTRIF, {(70000 * np.pi / 30) ** 2:.2f}, 0, 0, 0, 0, 0, 1",
        "*EL FILE",
        "S",
    ]
    lines += ["*EL PRINT, ELSET=DISC", "S, EVOL, COORD", "*END STEP"]
    write("disc.inp", "\n".join(lines) + "\n")
    subprocess.run(["ccx", "disc"], check=True, capture_output=True)
    return "disc.frd"
