"""Meshes that meshio reads, handed to the library as VTU in memory."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from types import SimpleNamespace
from typing import Any
from xml.sax.saxutils import quoteattr

import numpy as np

from . import _core

Step = tuple[float, Any]

FORMATS = {
    **dict.fromkeys((".e", ".exo", ".ex2", ".exii"), "exodus"),
    **dict.fromkeys((".med", ".rmed"), "med"),
    **dict.fromkeys((".xdmf", ".xmf"), "xdmf"),
    ".vtk": "vtk",
}


# Exodus lists the upright edges of a quadratic cell before those of its top, and VTK after.
EXODUS_ORDERS: dict[str, Any] = {
    "hexahedron20": np.r_[0:12, 16:20, 12:16],
    "hexahedron27": np.r_[0:12, 16:20, 12:16, 23:27, 21, 22, 20],
    "wedge15": np.r_[0:9, 12:15, 9:12],
}


def vtu_of(mesh: Any) -> bytes:
    """Raw appended VTU. Arrays that are not numbers are left out."""
    from meshio._vtk_common import meshio_to_vtk_type

    unknown = [block.type for block in mesh.cells if block.type not in meshio_to_vtk_type]
    if unknown:
        raise _core.InputError(f"cells of type {unknown[0]} are not supported; export other solids")
    names = mesh.field_data.get("component names", {})
    blocks: list[bytes] = []

    def array(name: str, values: Any) -> str:
        numbers = np.asarray(values)
        if numbers.dtype.kind not in "fiub":
            return ""
        raw = numbers.astype("<f8").tobytes()
        offset = sum(map(len, blocks))
        blocks.append(len(raw).to_bytes(8, "little") + raw)
        labels = "".join(
            f" ComponentName{index}={quoteattr(label)}"
            for index, label in enumerate(names.get(name, ()))
        )
        return (
            f'<DataArray type="Float64" Name={quoteattr(name)} format="appended" offset="{offset}" '
            f'NumberOfComponents="{numbers.size // max(len(numbers), 1)}"{labels}/>'
        )

    def on_cells(parts: Sequence[Any]) -> Any:
        """A block without values gets NaN, as do the faces of a solid, which have fewer."""
        rows = [
            np.reshape(part, (len(block.data), -1))
            if part is not None
            else np.empty((len(block.data), 0))
            for part, block in zip(parts, mesh.cells, strict=True)
        ]
        width = max(row.shape[1] for row in rows)
        return np.concatenate(
            [row if row.shape[1] == width else np.full((len(row), width), np.nan) for row in rows]
        )

    sizes = np.concatenate([np.full(len(block.data), block.data.shape[1]) for block in mesh.cells])
    types = np.concatenate(
        [np.full(len(block.data), meshio_to_vtk_type[block.type]) for block in mesh.cells]
    )
    nodes = np.concatenate([block.data.ravel() for block in mesh.cells])
    cell_data = {name: on_cells(parts) for name, parts in mesh.cell_data.items()}
    xml = (
        '<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian" '
        'header_type="UInt64">'
        f"<UnstructuredGrid>"
        f'<Piece NumberOfPoints="{len(mesh.points)}" NumberOfCells="{len(sizes)}">'
        f"<Points>{array('Points', mesh.points)}</Points>"
        f"<Cells>{array('connectivity', nodes)}{array('offsets', sizes.cumsum())}"
        f"{array('types', types)}</Cells>"
        f"<PointData>{''.join(array(*item) for item in mesh.point_data.items())}</PointData>"
        f"<CellData>{''.join(array(*item) for item in cell_data.items())}</CellData>"
        '</Piece></UnstructuredGrid><AppendedData encoding="raw">_'
    )
    return b"".join([xml.encode(), *blocks, b"</AppendedData></VTKFile>"])


def exodus_steps(file: Path) -> Iterator[Step]:
    """meshio reads only the first step, so the arrays are taken from the netCDF file itself."""
    import netCDF4
    from meshio.exodus._exodus import exodus_to_meshio_type

    with netCDF4.Dataset(file) as data:
        data.set_auto_mask(False)
        variables = data.variables

        def names_of(key: str) -> list[str]:
            rows = variables[key][:] if key in variables else []
            return [b"".join(row).decode().strip() for row in rows]

        axes = [variables[f"coord{axis}"][:] for axis in "xyz" if f"coord{axis}" in variables]
        points = np.transpose(axes if axes else variables["coord"][:])
        numbers = sorted(int(key[7:]) for key in variables if re.fullmatch(r"connect\d+", key))
        kinds = {**exodus_to_meshio_type, "WEDGE15": "wedge15"}
        cells = []
        for number in numbers:
            nodes = variables[f"connect{number}"]
            shape = nodes.elem_type.upper()
            counted = f"{shape.rstrip('0123456789')}{nodes.shape[1]}"
            kind = kinds.get(counted) or kinds.get(shape, shape)
            ordered = nodes[:][:, EXODUS_ORDERS.get(kind, slice(None))] - 1
            cells.append(SimpleNamespace(type=kind, data=ordered))
        identities = variables["eb_prop1"][:]
        for step, time in enumerate(variables["time_whole"][:]):
            on_points = {
                name: variables[f"vals_nod_var{index}"][step]
                if f"vals_nod_var{index}" in variables
                else variables["vals_nod_var"][step, index - 1]
                for index, name in enumerate(names_of("name_nod_var"), 1)
            }
            mesh = SimpleNamespace(
                points=points, cells=cells, point_data=on_points, cell_data={}, field_data={}
            )
            for index, name in enumerate(names_of("name_elem_var"), 1):
                keys = [f"vals_elem_var{index}eb{number}" for number in numbers]
                mesh.cell_data[name] = [
                    variables[key][step] if key in variables else None for key in keys
                ]
            mesh.cell_data["block"] = [
                np.full(len(block.data), identities[number - 1])
                for number, block in zip(numbers, mesh.cells, strict=True)
            ]
            yield float(time), mesh


def med_steps(file: Path) -> Iterator[Step]:
    """meshio names the steps of a field "NAME[index] - time"."""
    import h5py
    import meshio

    whole = meshio.read(file, "med")
    with h5py.File(file) as data:
        labels = {name: field.attrs["NOM"].decode() for name, field in data.get("CHA", {}).items()}
    names = {
        name: [text[at : at + 16].strip() for at in range(0, len(text), 16)]
        for name, text in labels.items()
    }
    steps: dict[tuple[int, float], dict[str, str]] = defaultdict(dict)
    always = {}
    for key in [*whole.point_data, *whole.cell_data]:
        if match := re.fullmatch(r"(.*)\[(\d+)\] - (.*)", key):
            steps[int(match[2]), float(match[3])][match[1]] = key
        else:
            always[key] = key
    for (_, time), keys in sorted(steps.items()) or [((0, 0.0), {})]:
        mesh = meshio.Mesh(whole.points, whole.cells, field_data={"component names": names})
        for name, key in (always | keys).items():
            if key in whole.point_data:
                mesh.point_data[name] = whole.point_data[key]
            else:
                mesh.cell_data[name] = whole.cell_data[key]
        yield time, mesh


def xdmf_steps(file: Path) -> Iterator[Step]:
    import meshio

    if 'CollectionType="Temporal"' not in file.read_text(errors="replace"):
        yield 0.0, meshio.read(file, "xdmf")
        return
    with meshio.xdmf.TimeSeriesReader(file) as reader:
        points, cells = reader.read_points_cells()
        for step in range(reader.num_steps):
            time, on_points, on_cells = reader.read_data(step)
            yield time, meshio.Mesh(points, cells, on_points, on_cells)


def read_steps(file: Path, kind: str) -> list[Step]:
    try:
        import meshio

        readers = {"exodus": exodus_steps, "med": med_steps, "xdmf": xdmf_steps}
        return list(readers[kind](file)) if kind in readers else [(0.0, meshio.read(file, kind))]
    except ImportError as error:
        raise _core.InputError(
            f"{file}: reading this needs {error.name}; pip install 'fissura[interop]'"
        ) from error
    # meshio raises errors of every kind, and even exits.
    except (Exception, SystemExit) as error:
        raise _core.InputError(
            f"{file}: this could not be read as {kind} ({error}); export it again, or as VTU"
        ) from error


def hold_steps(settings: _core.Settings, name: str, steps: Sequence[Step]) -> None:
    """Lets `name` stand for these meshes, as a .vtu or a .pvd would."""
    if len(steps) == 1:
        settings.hold(name, vtu_of(steps[0][1]))
        return
    entries = []
    for index, (time, mesh) in enumerate(steps, 1):
        part = f"{Path(name).name}, step {index}"
        settings.hold(str(Path(name).parent / part), vtu_of(mesh))
        entries.append(f'<DataSet timestep="{time}" file={quoteattr(part)}/>')
    settings.hold(name, f"<VTKFile><Collection>{''.join(entries)}</Collection></VTKFile>".encode())


def hold_foreign_files(settings: _core.Settings) -> None:
    """Reads the files of a case's fields that are in formats which the library lacks."""
    for name, found in settings.field_files():
        file = Path(found)
        if kind := FORMATS.get(file.suffix.lower()):
            hold_steps(settings, name, read_steps(file, kind))
