#!/usr/bin/python3
"""Run three shipped cases, and draw their last frames as the README's picture.

    picture.py PANTA CASES_FOLDER PICTURE.png
"""
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

# The title, the case with its parameters, the field and its component, and the colours.
PANELS = (("Explosion: density", ["explosion.lua", "n=128"], "rho", 0, "inferno"),
          ("Vortex shedding: cross velocity", ["shedding.lua", "n=48", "stop=3"], "velocity", 1,
           "RdBu_r"),
          ("Elastic bar: vertical velocity", ["bar.lua", "stop=0.35"], "velocity", 1, "viridis"))


def draw(axes: Axes, frame: Path, field: str, component: int, colours: str) -> None:
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(frame))
    reader.Update()
    grid = reader.GetOutput()
    x, y, _ = vtk_to_numpy(grid.GetPoints().GetData()).T
    triangles = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(-1, 3)
    values = vtk_to_numpy(grid.GetCellData().GetArray(field) or grid.GetPointData().GetArray(field))
    axes.tripcolor(x, y, triangles, np.reshape(values, (len(values), -1))[:, component], cmap=colours)
    axes.set_aspect(1)
    axes.set_axis_off()


def main() -> None:
    panta, cases, picture = sys.argv[1:]
    figure = Figure(figsize=(12, 2.6), layout="constrained")
    for axes, (title, (case, *params), *field) in zip(
            figure.subplots(1, 3, width_ratios=(1, 3.2, 1.4)), PANELS):
        with tempfile.TemporaryDirectory() as out:
            subprocess.run([panta, "run", Path(cases, case), *params, "--out", out], check=True)
            draw(axes, max(Path(out).rglob("*.vtu")), *field)
        axes.set_title(title, fontsize=10)
    figure.savefig(picture, dpi=80)


if __name__ == "__main__":
    main()
