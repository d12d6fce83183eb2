"""Schaefer and Turek's test 2D-2 with pimpleFoam, on the triangles of the shipped case."""
import math
import subprocess
import tempfile
from pathlib import Path

import numpy as np

import openfoam_peer as foam

GEOMETRY = foam.SOURCE / "scripts/cases/geometry/cylinder.geo"
STOP, NU = 4.0, 1e-3
# The best of steps from 0.25 to 2, with one to three outer correctors, and two convection schemes.
STEP_OVER_EDGE = 1.5


class Channel(foam.Mesh):
    """Gmsh's mesh, with n edges round the cylinder."""

    def __init__(self, n: int) -> None:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "mesh.msh")
            subprocess.run(["gmsh", GEOMETRY, "-2", "-v", "1", "-format", "msh2", "-setnumber", "n",
                            str(n), "-o", path], check=True)
            lines = path.read_text().splitlines()

        def section(name: str) -> list[list[str]]:
            return [line.split() for line in
                    lines[lines.index(f"${name}") + 2:lines.index(f"$End{name}")]]

        self.quads, self.dx = False, math.pi * 0.1 / n
        self.nodes = np.array([row[1:3] for row in section("Nodes")], float)
        self.cells = np.array([row[-3:] for row in section("Elements") if row[1] == "2"], int) - 1
        first, second = (self.nodes[self.cells[:, k]] - self.nodes[self.cells[:, 0]] for k in (1, 2))
        clockwise = first[:, 0] * second[:, 1] < first[:, 1] * second[:, 0]
        self.cells[clockwise] = self.cells[clockwise, ::-1]
        self.x, self.y = self.nodes[self.cells].mean(axis=1).T

    def sides(self) -> dict[str, np.ndarray]:
        x, y = self.nodes.T
        return {"inlet": x < 1e-9, "outlet": x > 2.2 - 1e-9, "bottom": y < 1e-9,
                "ceiling": y > 0.41 - 1e-9, "cylinder": np.hypot(x - 0.2, y - 0.2) < 0.05 + 1e-9}

    def edges(self, side: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """A patch's cells, and the two ends of their edges, in the order of its faces."""
        a, b = self.cells.ravel(), np.roll(self.cells, -1, axis=1).ravel()
        found = np.flatnonzero(self.sides()[side][a] & self.sides()[side][b])
        return found // 3, self.nodes[a[found]], self.nodes[b[found]]


def error_of(forces: list[tuple[float, float, float]]) -> float:
    """The worst of peak drag, Strouhal number and peak lift, over 1%, 1% and 3%."""
    t, drag, lift = np.array([row for row in forces if row[0] > STOP - 0.8]).T
    rising = np.flatnonzero((lift[:-1] < 0) & (lift[1:] >= 0))
    zeros = t[rising] - lift[rising] * np.diff(t)[rising] / np.diff(lift)[rising]
    if len(zeros) < 2:
        return math.inf
    return max(abs(20 * drag.max() / 3.22 - 1) / 0.01,
               abs(0.1 / (zeros[-1] - zeros[-2]) / 0.302 - 1) / 0.01,
               abs(20 * lift.max() / 0.986 - 1) / 0.03)


def profile(y: np.ndarray) -> np.ndarray:
    return np.column_stack([6 * y * (0.41 - y) / 0.41 ** 2, 0 * y, 0 * y])


def solve(n: int) -> dict:
    """The time is that of a run without frames. Debian's build has no working function objects, so
    a second run writes every step, for the forces."""
    mesh = Channel(n)
    velocity = profile(mesh.y)
    velocity[:, 1] = np.exp(-((mesh.x - 0.35) ** 2 + (mesh.y - 0.2) ** 2) / 0.005)
    _, a, b = mesh.edges("inlet")
    inflow = "nonuniform List<vector> " + foam.render_list(profile((a + b)[:, 1] / 2))
    fields = {
        "U": (foam.DIMENSIONS["U"], velocity,
              {**{side: {"type": "noSlip"} for side in mesh.sides()},
               "inlet": {"type": "fixedValue", "value": inflow}, "outlet": {"type": "zeroGradient"}}),
        "p": (foam.DIMENSIONS["p/rho"], 0 * mesh.x,
              {**{side: {"type": "zeroGradient"} for side in mesh.sides()},
               "outlet": {"type": "fixedValue", "value": "uniform 0"}})}
    schemes = foam.schemes(mesh, foam.BDF2)
    schemes["divSchemes"]["div(phi,U)"] = "Gauss linear"
    dictionaries = {
        "constant/transportProperties": {"transportModel": "Newtonian", "nu": NU},
        "constant/turbulenceProperties": {"simulationType": "laminar"},
        "system/fvSchemes": schemes,
        "system/fvSolution": {
            "solvers": {'"U.*"': foam.bicgstab(1e-6), "p": foam.multigrid(1e-6, 0.1),
                        "pFinal": foam.multigrid(1e-6, 0.05)},
            "PIMPLE": {"nOuterCorrectors": 2, "nCorrectors": 2, "nNonOrthogonalCorrectors": 0}}}

    def error(last: Path) -> float:
        cells, a, b = mesh.edges("cylinder")
        normal = (b - a)[:, ::-1] * [1, -1]
        area = np.hypot(*normal.T)
        distance = np.sum((a - np.column_stack([mesh.x, mesh.y])[cells]) * normal, axis=1) / area
        forces = []
        for t, folder in sorted((float(path.name), path) for path in last.parent.glob("[1-9]*")):
            p, u = (foam.read_field(folder / name)[cells] for name in ("p", "U"))
            forces.append((t, *(p @ normal + NU * (area / distance) @ u[:, :2])))
        return error_of(forces)

    case = foam.Case("pimpleFoam", mesh, "patch", STOP, STEP_OVER_EDGE * mesh.dx, dictionaries, fields,
                     error)
    with tempfile.TemporaryDirectory() as timed, tempfile.TemporaryDirectory() as recorded:
        return {**foam.run(case, Path(timed)), "error": foam.run(case, Path(recorded), 1)["error"]}
