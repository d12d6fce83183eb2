"""Prints a PVD file's frames as JSON, read with VTK's own reader."""

import json
import sys
from pathlib import Path
from xml.etree import ElementTree

from vtkmodules.vtkCommonCore import vtkDataArray
from vtkmodules.vtkCommonDataModel import vtkCell, vtkFieldData
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader, vtkXMLUnstructuredGridReader


def rows(array: vtkDataArray) -> list[tuple[float, ...]]:
    return [array.GetTuple(n) for n in range(array.GetNumberOfTuples())]


def arrays(data: vtkFieldData) -> dict[str, list[tuple[float, ...]]]:
    return {data.GetArrayName(n): rows(data.GetArray(n)) for n in range(data.GetNumberOfArrays())}


def corners(cell: vtkCell) -> list[int]:
    """Counted from 1, as Lua does."""
    return [cell.GetPointId(n) + 1 for n in range(cell.GetNumberOfPoints())]


def read_frame(path: Path, time: float) -> dict[str, object]:
    in_pieces = path.suffix == ".pvtu"
    reader = vtkXMLPUnstructuredGridReader() if in_pieces else vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    sizes = vtkCellSizeFilter()
    sizes.SetInputConnection(reader.GetOutputPort())
    sizes.Update()
    grid = sizes.GetOutput()
    return {
        "time": time,
        "points": rows(grid.GetPoints().GetData()),
        "corners": [corners(grid.GetCell(n)) for n in range(grid.GetNumberOfCells())],
        "at_points": arrays(grid.GetPointData()),
        "at_elements": arrays(grid.GetCellData()),
    }


def main(pvd: Path) -> None:
    entries = [entry.attrib for entry in ElementTree.parse(pvd).iter("DataSet")]
    frames = [read_frame(pvd.parent / e["file"], float(e["timestep"])) for e in entries]
    print(json.dumps(frames))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
