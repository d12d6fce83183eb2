#!/usr/bin/python3
"""Run one benchmark case with Debian's OpenFOAM (v1912) and print one JSON line.

    openfoam_peer.py {explosion,vortex,cavity} N [--hex] [--reference CSV]

The mesh is N x N squares, each cut into two triangles (or left whole with --hex),
extruded by one layer.  Only the solver process is timed, on one core; cpu_seconds
is its user time and includes reading the mesh and writing the last state.
"""
import argparse
import itertools
import json
import math
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import numpy as np
from scipy.interpolate import CubicSpline

GAMMA = 1.4
MOLAR_MASS = 8314.470066505  # OpenFOAM's own gas constant, so that R = 1 and T = p / rho
SOURCE = Path(__file__).resolve().parents[2]
EXPLOSION = SOURCE / "scripts/cases/reference/explosion_2d.csv"
GHIA = SOURCE.parent / "shared/published/ghia1982_u.csv"
SIDES = ("left", "right", "bottom", "top")
OPPOSITE = {"left": "right", "right": "left", "bottom": "top", "top": "bottom"}
BDF2 = "backward 0"  # the 0 turns off the ddtCorr flux term, whose damping spoils the vortex
DIMENSIONS = {"U": "[0 1 -1 0 0 0 0]", "T": "[0 0 0 1 0 0 0]",
              "p": "[1 -1 -2 0 0 0 0]", "p/rho": "[0 2 -2 0 0 0 0]"}


# ---------------------------------------------------------------- OpenFOAM files

def render(entries: dict, indent: str = "") -> str:
    """Nested Python dictionaries in OpenFOAM's dictionary syntax."""
    return "".join(
        f"{indent}{key}\n{indent}{{\n{render(value, indent + '    ')}{indent}}}\n"
        if isinstance(value, dict) else f"{indent}{key} {value};\n"
        for key, value in entries.items())


def render_list(array: np.ndarray) -> str:
    """A counted list of numbers (1D array) or of bracketed tuples (2D array)."""
    rows = array.tolist()
    if array.ndim == 1:
        lines = map(repr, rows)
    else:
        lines = (f"({' '.join(map(repr, row))})" for row in rows)
    return f"{len(rows)}\n(\n" + "\n".join(lines) + "\n)\n"


def write_file(path: Path, body: str | dict, kind: str = "dictionary") -> None:
    header = {"FoamFile": {"version": "2.0", "format": "ascii", "class": kind, "object": path.name}}
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(render(header) + (body if isinstance(body, str) else render(body)))


def write_field(path: Path, dimensions: str, values: np.ndarray, boundary: dict) -> None:
    rank = "scalar" if values.ndim == 1 else "vector"
    write_file(path, {"dimensions": dimensions,
                      "internalField": f"nonuniform List<{rank}> {render_list(values)}",
                      "boundaryField": {**boundary, "planes": {"type": "empty"}}},
               f"vol{rank.title()}Field")


def read_field(path: Path) -> np.ndarray:
    """Cell values of a field written in binary."""
    data = path.read_bytes()
    found = re.search(rb"internalField\s+nonuniform\s+List<(scalar|vector)>\s*(\d+)\s*\(", data)
    width = 1 if found[1] == b"scalar" else 3
    values = np.frombuffer(data, "<f8", width * int(found[2]), found.end())
    return values if width == 1 else values.reshape(-1, 3)


def on_all_sides(kind: str) -> dict:
    return {side: {"type": kind} for side in SIDES}


# ---------------------------------------------------------------- mesh

class Mesh:
    """Uniform mesh of the square [low, high]^2, numbered row by row."""

    def __init__(self, n: int, quads: bool, low: float, high: float) -> None:
        self.n, self.quads, self.dx = n, quads, (high - low) / n
        ticks = np.linspace(low, high, n + 1)
        self.nodes = np.column_stack([np.tile(ticks, n + 1), np.repeat(ticks, n + 1)])
        corner = (np.arange(n)[:, None] * (n + 1) + np.arange(n)).reshape(-1, 1)
        if quads:
            self.cells = corner + [0, 1, n + 2, n + 1]
        else:
            self.cells = (corner + [0, n + 2, n + 1, 0, 1, n + 2]).reshape(-1, 3)
        self.x, self.y = self.nodes[self.cells].mean(axis=1).T
        self.cell_area = (high - low) ** 2 / len(self.cells)

    def average(self, function: Callable, samples: int = 16) -> np.ndarray:
        """Cell averages of function(x, y) from samples^2 points per cell."""
        origin, first, last = (self.nodes[self.cells[:, k]] for k in (0, 1, -1))
        total = 0.0
        for s, t in itertools.product((np.arange(samples) + 0.5) / samples, repeat=2):
            if not self.quads and s + t > 1:
                s, t = 1 - s, 1 - t
            total = total + function(*(origin + s * (first - origin) + t * (last - origin)).T)
        return total / samples ** 2

    def sides(self) -> dict[str, np.ndarray]:
        """For each patch, which nodes lie on it."""
        row, column = np.divmod(np.arange(len(self.nodes)), self.n + 1)
        return dict(zip(SIDES, (column == 0, column == self.n, row == 0, row == self.n)))

    def write(self, folder: Path, side_type: str) -> None:
        count = len(self.nodes)
        # Every anticlockwise cell edge a -> b becomes an outward side face.
        a, b = self.cells.ravel(), np.roll(self.cells, -1, axis=1).ravel()
        cell = np.repeat(np.arange(len(self.cells)), self.cells.shape[1])
        walls = np.column_stack([a, b, b + count, a + count])
        # Interior edges come in pairs; the lower cell owns the face.
        key = np.minimum(a, b) * count + np.maximum(a, b)
        order = np.argsort(key, kind="stable")
        paired = np.flatnonzero(np.diff(key[order]) == 0)
        mine, theirs = order[paired], order[paired + 1]
        upper_triangular = np.lexsort((cell[theirs], cell[mine]))
        mine, theirs = mine[upper_triangular], theirs[upper_triangular]

        faces, owners, patches = [walls[mine]], [cell[mine]], {}

        def add_patch(name: str, patch_faces: np.ndarray, patch_owners: np.ndarray,
                      **entries: str) -> None:
            patches[name] = {**entries, "nFaces": len(patch_faces), "startFace": sum(map(len, faces))}
            faces.append(patch_faces)
            owners.append(patch_owners)

        for side, on_side in self.sides().items():
            edges = np.flatnonzero(on_side[a] & on_side[b])
            shift = int(side in ("left", "top"))  # periodic twins must start at the same corner
            twin = {"neighbourPatch": OPPOSITE[side]} if side_type == "cyclic" else {}
            add_patch(side, np.roll(walls[edges], -shift, axis=1), cell[edges], type=side_type, **twin)
        add_patch("planes", np.vstack([self.cells[:, ::-1], self.cells + count]),
                  np.tile(np.arange(len(self.cells)), 2), type="empty")

        points = np.column_stack([np.tile(self.nodes, (2, 1)), np.repeat([0.0, self.dx], count)])
        lines = [f"{len(f)}({' '.join(map(str, f))})" for block in faces for f in block.tolist()]
        write_file(folder / "points", render_list(points), "vectorField")
        write_file(folder / "faces", f"{len(lines)}\n(\n" + "\n".join(lines) + "\n)\n", "faceList")
        write_file(folder / "owner", render_list(np.concatenate(owners)), "labelList")
        write_file(folder / "neighbour", render_list(cell[theirs]), "labelList")
        write_file(folder / "boundary", f"{len(patches)}\n(\n{render(patches)})\n", "polyBoundaryMesh")


# ---------------------------------------------------------------- settings shared by cases

@dataclass
class Case:
    solver: str
    mesh: Mesh
    side_type: str
    end_time: float
    dt: float
    dictionaries: dict  # path in the case folder -> entries
    fields: dict  # name -> (dimensions, cell values, boundary conditions)
    error: Callable  # folder of the last time -> error


def inviscid_gas() -> dict:
    return {
        "constant/turbulenceProperties": {"simulationType": "laminar"},
        "constant/thermophysicalProperties": {
            "thermoType": {"type": "hePsiThermo", "mixture": "pureMixture", "specie": "specie",
                           "equationOfState": "perfectGas", "thermo": "hConst",
                           "energy": "sensibleInternalEnergy", "transport": "const"},
            "mixture": {"specie": {"molWeight": MOLAR_MASS},
                        "thermodynamics": {"Cp": GAMMA / (GAMMA - 1), "Hf": 0},
                        "transport": {"mu": 0, "Pr": 1}}}}


def gas_fields(rho: np.ndarray | float, velocity: np.ndarray, p: np.ndarray,
               boundary: dict) -> dict:
    return {name: (DIMENSIONS[name], values, boundary)
            for name, values in (("U", velocity), ("p", p), ("T", p / rho))}


def schemes(mesh: Mesh, ddt: str) -> dict:
    """Central second-order differences; triangles need the non-orthogonal correction."""
    normal = "orthogonal" if mesh.quads else "corrected"
    return {"ddtSchemes": {"default": ddt},
            "gradSchemes": {"default": "Gauss linear"},
            "divSchemes": {"default": "Gauss linear"},
            "laplacianSchemes": {"default": f"Gauss linear {normal}"},
            "interpolationSchemes": {"default": "linear"},
            "snGradSchemes": {"default": normal}}


def central_upwind(mesh: Mesh) -> dict:
    """Dictionaries for rhoCentralFoam: Kurganov's flux with van Leer's limiter."""
    fv_schemes = {"fluxScheme": "Kurganov", **schemes(mesh, "Euler")}
    fv_schemes["interpolationSchemes"].update(
        {"reconstruct(rho)": "vanLeer", "reconstruct(U)": "vanLeerV", "reconstruct(T)": "vanLeer"})
    return {**inviscid_gas(), "system/fvSchemes": fv_schemes,
            "system/fvSolution": {"solvers": {'"rho.*"': {"solver": "diagonal"}}}}


def multigrid(tolerance: float, relative: float) -> dict:
    return {"solver": "GAMG", "smoother": "GaussSeidel", "tolerance": tolerance, "relTol": relative}


def bicgstab(tolerance: float) -> dict:
    return {"solver": "PBiCGStab", "preconditioner": "DILU", "tolerance": tolerance, "relTol": 0}


def read_reference(path: Path, *columns: str) -> list[np.ndarray]:
    """Named columns of a CSV file with '#' comments and a header row."""
    if not path.is_file():
        sys.exit(f"no reference file {path}; give one with --reference")
    header, *rows = [line.split(",") for line in path.read_text().splitlines()
                     if line.strip() and not line.startswith("#")]
    names = [name.strip() for name in header]
    if not set(columns) <= set(names):
        sys.exit(f"{path} needs the columns {', '.join(columns)}")
    return [np.array([float(row[names.index(name)]) for row in rows]) for name in columns]


# ---------------------------------------------------------------- cases

def explosion(args: argparse.Namespace) -> Case:
    mesh = Mesh(args.n, args.hex, -1.0, 1.0)
    r_ref, rho_ref = read_reference(args.reference or EXPLOSION, "r", "rho")
    r = np.hypot(mesh.x, mesh.y)
    inside = mesh.average(lambda x, y: np.hypot(x, y) <= 0.5)  # more accurate than a staircase
    fields = gas_fields(0.125 + 0.875 * inside, np.zeros((len(r), 3)), 0.1 + 0.9 * inside,
                        on_all_sides("zeroGradient"))

    def error(folder: Path) -> float:  # all cells have the same area
        return np.abs(read_field(folder / "rho") - np.interp(r, r_ref, rho_ref))[r < 1].mean()

    # The solver steps with forward Euler: on fine meshes, larger steps raise the error.
    dt = (args.dt_over_dx or (0.125 if args.hex else 0.05)) * mesh.dx
    return Case("rhoCentralFoam", mesh, "patch", 0.25, dt, central_upwind(mesh), fields, error)


def vortex(args: argparse.Namespace) -> Case:
    mesh = Mesh(args.n, args.hex, 0.0, 2 * math.pi)
    x, y, p0 = mesh.x, mesh.y, 1e5 / GAMMA
    velocity = np.column_stack([np.sin(x) * np.cos(y), -np.cos(x) * np.sin(y), 0 * x])
    fields = gas_fields(1.0, velocity, p0 + (np.cos(2 * x) + np.cos(2 * y)) / 4, on_all_sides("cyclic"))

    def error(folder: Path) -> float:
        momentum = read_field(folder / "rho")[:, None] * read_field(folder / "U")
        return math.sqrt(mesh.cell_area * np.sum((momentum - velocity) ** 2))

    if args.explicit:
        dt = (args.dt_over_dx or 0.1 / math.sqrt(GAMMA * p0)) * mesh.dx
        return Case("rhoCentralFoam", mesh, "cyclic", 1.0, dt, central_upwind(mesh), fields, error)

    solution = {
        "solvers": {'"rho.*"': {"solver": "diagonal"}, '"(U|e).*"': bicgstab(1e-9),
                    "p": multigrid(1e-7, 0.05), "pFinal": multigrid(1e-7, 0.01)},
        "PIMPLE": {"nOuterCorrectors": 1, "nCorrectors": 2, "nNonOrthogonalCorrectors": 0}}
    # Central convection is only first-order accurate on these triangles.
    fv_schemes = schemes(mesh, BDF2)
    fv_schemes["divSchemes"].update({f"div(phi,{v})": f"Gauss linearUpwind grad({v})" for v in "Ue"})
    dictionaries = {**inviscid_gas(), "system/fvSchemes": fv_schemes, "system/fvSolution": solution}
    dt = (args.dt_over_dx or 1.0) * mesh.dx
    return Case("rhoPimpleFoam", mesh, "cyclic", 1.0, dt, dictionaries, fields, error)


def cavity(args: argparse.Namespace) -> Case:
    if args.n % 2:
        sys.exit("the cavity needs an even N, so that the centreline is a mesh line")
    mesh = Mesh(args.n, args.hex, 0.0, 1.0)
    y_ref, u_ref = read_reference(args.reference or GHIA, "y", "Re100")
    walls = {**on_all_sides("noSlip"), "top": {"type": "fixedValue", "value": "uniform (1 0 0)"}}
    fields = {"U": (DIMENSIONS["U"], np.zeros((len(mesh.x), 3)), walls),
              "p": (DIMENSIONS["p/rho"], np.zeros(len(mesh.x)), on_all_sides("zeroGradient"))}

    def error(folder: Path) -> float:
        # In each row, the two cells touching x = 1/2 lie symmetrically about their common face.
        touching = np.abs(mesh.x - 0.5) < 0.6 * mesh.dx
        y, u = (v[touching].reshape(-1, 2).mean(axis=1) for v in (mesh.y, read_field(folder / "U")[:, 0]))
        return np.abs(CubicSpline([0, *y, 1], [0, *u, 1])(y_ref) - u_ref).max()

    # Only the nearly steady end state counts, so a few long steps with many correctors are
    # cheapest; with the customary two correctors PISO diverges at such steps.
    solution = {
        "solvers": {"U": bicgstab(1e-6), "p": multigrid(1e-6, 0.1), "pFinal": multigrid(1e-6, 0.05)},
        "PISO": {"nCorrectors": 4 if args.hex else 6, "nNonOrthogonalCorrectors": 0 if args.hex else 2,
                 "pRefCell": 0, "pRefValue": 0}}
    dictionaries = {"constant/transportProperties": {"nu": 0.01},
                    "system/fvSchemes": schemes(mesh, BDF2), "system/fvSolution": solution}
    dt = (args.dt_over_dx or 8.0) * mesh.dx
    return Case("icoFoam", mesh, "wall", 10.0, dt, dictionaries, fields, error)


CASES = {"explosion": explosion, "vortex": vortex, "cavity": cavity}


# ---------------------------------------------------------------- running

def run(case: Case, folder: Path, write_every: int = 0) -> dict:
    """Write the case into an empty folder, solve it and return the measurements."""
    steps = math.ceil(case.end_time / case.dt - 1e-9)
    control = {"application": case.solver, "startFrom": "startTime", "startTime": 0,
               "stopAt": "endTime", "endTime": case.end_time, "deltaT": case.end_time / steps,
               "writeControl": "timeStep", "writeInterval": write_every or steps,
               "writeFormat": "binary",
               "timePrecision": 9, "runTimeModifiable": "false"}
    case.mesh.write(folder / "constant/polyMesh", case.side_type)
    for name, entries in {**case.dictionaries, "system/controlDict": control}.items():
        write_file(folder / name, entries)
    for name, field in case.fields.items():
        write_field(folder / "0" / name, *field)

    # Debian's binaries find their etc/controlDict only through WM_PROJECT_DIR.
    # The malloc settings spare the solver a page fault for every temporary field.
    env = {"WM_PROJECT_DIR": "/usr/share/openfoam", **os.environ,
           "PWD": str(folder), "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1",
           "MALLOC_TRIM_THRESHOLD_": str(2 ** 30), "MALLOC_MMAP_THRESHOLD_": str(2 ** 25)}
    with open(folder / "log", "w") as log:
        cpu, wall = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime, time.perf_counter()
        status = subprocess.call([case.solver], cwd=folder, env=env, stdout=log, stderr=log)
        wall = time.perf_counter() - wall
        cpu = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - cpu
    if status:
        sys.exit(f"{case.solver} failed with status {status}:\n{(folder / 'log').read_text()[-2000:]}")

    last = max(folder.glob("[0-9]*"), key=lambda path: float(path.name))
    if not math.isclose(float(last.name), case.end_time, rel_tol=1e-6):
        sys.exit(f"{case.solver} wrote nothing at t = {case.end_time}")
    return {"cells": len(case.mesh.cells), "steps": steps, "cpu_seconds": round(cpu, 3),
            "wall_seconds": round(wall, 3), "error": float(case.error(last))}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("case", choices=CASES)
    parser.add_argument("n", type=int, metavar="N", help="squares along each side")
    parser.add_argument("--hex", action="store_true", help="quadrilaterals instead of triangles")
    parser.add_argument("--reference", type=Path, help="CSV file: r,rho (explosion) or y,Re100 (cavity)")
    parser.add_argument("--explicit", action="store_true", help="solve the vortex with rhoCentralFoam")
    parser.add_argument("--dt-over-dx", type=float, help="override the tuned time step")
    args = parser.parse_args()
    if args.n < 2:
        parser.error("N must be at least 2")
    case = CASES[args.case](args)
    with tempfile.TemporaryDirectory(prefix="openfoam_peer_") as folder:
        print(json.dumps({"case": args.case, "n": args.n, **run(case, Path(folder))}))


if __name__ == "__main__":
    main()
