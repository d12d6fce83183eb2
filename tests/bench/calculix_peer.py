"""Turek and Hron's swinging bar in CalculiX, and the measure of any solver's error on it."""
import itertools
import os
import re
import resource
import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

# Turek and Hron's CSM3: the bar, and its tip's published swing.
LENGTH, THICKNESS = 0.35101, 0.02
MEAN, AMPLITUDE, FREQUENCY = -0.06361, 0.06516, 1.0995
Track = list[tuple[float, float]]
Node = tuple[int, int, int]

CORNERS, SIDES = [(0, 0), (2, 0), (2, 2), (0, 2)], [(1, 0), (2, 1), (1, 2), (0, 1)]
BRICK = [(*place, z) for places, z in ((CORNERS, 0), (CORNERS, 2), (SIDES, 0), (SIDES, 2),
                                       (CORNERS, 1)) for place in places]


def swing_error(track: Track) -> float:
    """The largest relative error of the mean, the amplitude and the frequency. Each turning point
    is that of a parabola, so long steps lose nothing to the sampling."""
    heights = []
    for (t0, y0), (t1, y1), (t2, y2) in zip(track, track[1:], track[2:]):
        before, after = (y1 - y0) / (t1 - t0), (y2 - y1) / (t2 - t1)
        if before * after < 0:
            bend = (after - before) / (t2 - t0)
            heights.append(y1 - (before + bend * (t1 - t0)) ** 2 / (4 * bend))
    falls = [t0 + (t1 - t0) * (MEAN - y0) / (y1 - y0)
             for (t0, y0), (t1, y1) in itertools.pairwise(track) if y0 > MEAN >= y1]
    if len(falls) < 2:
        return float("inf")
    low, high = min(heights[-2:]), max(heights[-2:])
    frequency = (len(falls) - 1) / (falls[-1] - falls[0])
    return max(abs(ratio - 1) for ratio in ((high + low) / 2 / MEAN, (high - low) / 2 / AMPLITUDE,
                                            frequency / FREQUENCY))


@dataclass(frozen=True)
class Tuning:
    """One layer of bricks in plane strain, with fixed HHT steps."""
    element: str
    count: int
    dt: float
    grading: float  # the elements' ends lie at this power of their index


# The cheapest that reach 3%, and their neighbours that do not. Fewer bricks or longer steps miss
# it, and with less than the default damping (alpha = -0.05) long steps diverge.
TUNINGS = (Tuning("C3D8I", 3, 0.05, 1.5), Tuning("C3D8I", 4, 0.05, 1.5),
           Tuning("C3D8I", 4, 10 / 182, 1.5), Tuning("C3D8I", 5, 10 / 172, 1.4),
           Tuning("C3D8I", 6, 10 / 166, 1.3), Tuning("C3D8I", 6, 10 / 150, 1.3),
           Tuning("C3D20R", 6, 10 / 172, 2))


def deck(tuning: Tuning, stop: float) -> str:
    def number(node: Node) -> int:
        return 9 * node[0] + 3 * node[1] + node[2] + 1

    def x_of(i: int) -> float:
        return LENGTH * sum((end / tuning.count) ** tuning.grading
                            for end in (i // 2, (i + 1) // 2)) / 2

    brick = BRICK if "20" in tuning.element else BRICK[:8]
    elements = [[(2 * e + i, j, k) for i, j, k in brick] for e in range(tuning.count)]
    nodes = sorted(set(itertools.chain(*elements)))
    lines = ["*NODE,NSET=ALL"]
    lines += [f"{number(n)},{x_of(n[0]):.8f},{THICKNESS * (n[1] - 1) / 2},{THICKNESS * n[2] / 2}"
              for n in nodes]
    lines += [f"*ELEMENT,TYPE={tuning.element},ELSET=BAR"]
    for e, element in enumerate(elements):  # a line holds 16 entries
        entries = [str(e + 1), *(str(number(n)) for n in element)]
        lines += [",\n".join(",".join(entries[n:n + 16]) for n in range(0, len(entries), 16))]
    lines += ["*NSET,NSET=TIP", *(str(number((2 * tuning.count, j, 0))) for j in (0, 2)),
              "*BOUNDARY", "ALL,3,3", *(f"{number(n)},1,2" for n in nodes if n[0] == 0),
              "*MATERIAL,NAME=RUBBER", "*ELASTIC", "1.4e6,0.4", "*DENSITY", "1000.",
              "*SOLID SECTION,ELSET=BAR,MATERIAL=RUBBER", "*STEP,NLGEOM,INC=100000",
              "*DYNAMIC,DIRECT", f"{tuning.dt:.8f},{stop:f}",
              "*DLOAD", "BAR,GRAV,2.,0.,-1.,0.", "*NODE PRINT,NSET=TIP", "U", "*END STEP", ""]
    return "\n".join(lines)


def run(tuning: Tuning, stop: float) -> tuple[float, Track]:
    """Its CPU seconds on one thread, and the tip's height."""
    with tempfile.TemporaryDirectory(prefix="panta_bench_") as folder:
        Path(folder, "bar.inp").write_text(deck(tuning, stop))
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run(["ccx", "bar"], cwd=folder, stdout=subprocess.DEVNULL, check=True,
                       env={**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"})
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        rows = re.findall(r"time\s+(\S+)" + 2 * r"\s+\d+\s+\S+\s+(\S+)\s+\S+",
                          Path(folder, "bar.dat").read_text())
    track = [(float(t), statistics.mean(map(float, corners))) for t, *corners in rows]
    return sum(after[:2]) - sum(before[:2]), [(0, 0), *track]
