#!/usr/bin/python3
"""Time panta beside OpenFOAM and CalculiX, and print each figure with its limit.

    PANTA=/path/to/panta bench.py [PART ...]

Use an idle machine. Times are of the whole process on one core; a cost per element-step is that
of the time loop. Every ratio compares two measurements of this same run.
"""
import csv
import functools
import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
import timeit
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import calculix_peer

HERE = Path(__file__).resolve().parent
PUBLISHED = HERE.parents[2] / "shared/published"
SHORT_SECONDS = 4
Param = int | float | str
misses: list[str] = []


class Skipped(Exception):
    """This machine lacks something that the part needs."""


@dataclass
class Run:
    cpu_seconds: float  # user and system
    wall_seconds: float
    summary: dict
    lines: dict[str, list[dict]]

    @property
    def cost(self) -> float:
        return self.summary["element_step_seconds"]


def describe(run: Run) -> str:
    summary = run.summary
    stages = ", ".join(f"{name} {seconds:.2f}" for name, seconds
                       in summary["stage_seconds"].items())
    return (f"{summary['elements']} elements, {summary['steps']} steps, {run.cpu_seconds:.2f} s, "
            f"{1e9 * run.cost:.0f} ns an element-step, "
            f"{summary['peak_memory_bytes'] / 1e6:.0f} MB\n"
            f"      seconds: {stages}; {summary['vector_path']}; {summary['linear_solver']}, "
            f"{summary['solver_iterations'] / summary['steps']:.1f} iterations a step")


def launcher(ranks: int) -> list[str]:
    """MPI stays on this machine, and a waiting rank gives way only where cores are short."""
    if ranks == 1:
        return []
    crowded = int(ranks > len(os.sched_getaffinity(0)))
    return ["timeout", "-k", "5", "1200", "mpirun", "-np", str(ranks), "--oversubscribe",
            *(["--allow-run-as-root"] if os.getuid() == 0 else []),
            *f"--mca btl self,vader --mca pml ob1 --mca oob_tcp_if_include lo "
             f"--mca mpi_yield_when_idle {crowded}".split()]


def path_environment(simd: str) -> dict[str, str]:
    """As on a CPU whose widest path this is: the plugins would else keep this CPU's vectors."""
    plugins = Path(os.environ["PANTA"]).with_name("bench-plugins") / simd
    return {"PANTA_SIMD": simd, **({"PANTA_PLUGIN_PATH": str(plugins)} if plugins.is_dir() else {})}


def execute(arguments: list[str], params: dict[str, Param], simd: str = "",
            ranks: int = 1) -> tuple[float, float]:
    """Runs panta on case.lua, and returns its CPU and wall seconds."""
    command = [*launcher(ranks), os.environ["PANTA"], arguments[0], str(HERE / "case.lua"),
               *arguments[1:], *(f"{name}={value}" for name, value in params.items())]
    environment = {**os.environ, **(path_environment(simd) if simd else {})}
    before, started = os.times(), time.perf_counter()
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    wall, after = time.perf_counter() - started, os.times()
    if done.returncode:
        raise RuntimeError(f"{' '.join(command)} exits with {done.returncode}:\n{done.stderr}")
    return sum(after[2:4]) - sum(before[2:4]), wall


def run_once(threads: int, simd: str, ranks: int, params: dict[str, Param]) -> Run:
    with tempfile.TemporaryDirectory(prefix="panta_bench_") as folder:
        seconds = execute(["run", "--out", folder, "--threads", str(threads)], params, simd, ranks)
        lines = {path.stem: list(csv.DictReader(path.read_text().splitlines()))
                 for path in Path(folder).glob("*.csv")}
        return Run(*seconds, json.loads(Path(folder, "summary.json").read_text()), lines)


@functools.cache
def panta(threads: int = 1, simd: str = "", ranks: int = 1, **params: Param) -> Run:
    """A short run is repeated, and the one of median time counts."""
    run = run_once(threads, simd, ranks, params)
    if "measure" not in params:
        if run.wall_seconds < SHORT_SECONDS:
            runs = [run, *(run_once(threads, simd, ranks, params) for _ in range(4))]
            run = sorted(runs, key=lambda each: each.wall_seconds)[2]
        words = " ".join(f"{name}={value}" for name, value in params.items())
        print(f"  panta {words}, {ranks} rank(s) of {threads} thread(s): {describe(run)}",
              flush=True)
    return run


@functools.cache
def peer(*arguments: str) -> dict:
    if not shutil.which("rhoCentralFoam"):
        raise Skipped("needs the Debian packages openfoam and python3-scipy")
    output = subprocess.check_output([sys.executable, HERE / "openfoam_peer.py", *arguments])
    found = json.loads(output)
    print(f"  OpenFOAM {' '.join(arguments)}: {found['cells']} cells, {found['steps']} steps, "
          f"{found['cpu_seconds']:.2f} s, error {found['error']:.2e}", flush=True)
    return found


def report(label: str, value: float, least: float | None = None, most: float | None = None) -> None:
    holds = (least is None or value >= least) and (most is None or value <= most)
    limit = f">= {least:g}" if least else f"<= {most:g}" if most else ""
    print(f"{label:<68} {value:9.3g}  {limit:<9} {'' if not limit else 'ok' if holds else 'MISS'}")
    if not holds:
        misses.append(label)


def speedup_at_equal_error(theirs: dict, error: Callable[[dict], float], order: float, n: int,
                           **params: Param) -> float:
    """Refines from n until the error is at most the peer's, and returns its time over ours."""
    while (ours := error(panta(n=n, measure="true", **params).summary["errors"])) > theirs["error"]:
        n = 2 * math.ceil(n / 2 * max(1.02, min(2, (ours / theirs["error"]) ** (1 / order))))
        if n > 1500:
            return 0
    print(f"  panta's error is {ours:.2e} at n={n}")
    return theirs["cpu_seconds"] / panta(n=n, **params).cpu_seconds


def vortex_speedup(*arguments: str) -> float:
    return speedup_at_equal_error(peer("vortex", *arguments), lambda e: e["momentum"]["l2"], 2.2,
                                  32, case="taylor_green", stop=1, limiter="none")


def explosion_speedup(*arguments: str, sharp: str = "true") -> float:
    # The peer's error is the mean over the unit circle, outside which nothing happens.
    return speedup_at_equal_error(peer("explosion", *arguments), lambda e: e["rho"]["l1"] / math.pi,
                                  0.9, 96, sharp=sharp)


def vortex() -> None:
    report("Low Mach: OpenFOAM's time over ours, at its error", vortex_speedup("256"), least=10)


def shocks() -> None:
    report("Explosion: OpenFOAM's time over ours, at its error", explosion_speedup("256"), least=3)
    report("The same with the default scheme", explosion_speedup("256", sharp="false"))


def throughput() -> None:
    """The limit is on the settings of the part `shocks`."""
    theirs = peer("explosion", "256")
    for label, sharp, least in (("Element-steps a second, over OpenFOAM's", "true", 4),
                                ("The same with the default scheme", "false", None)):
        ours = panta(n=256, sharp=sharp)
        rate = ours.summary["elements"] * ours.summary["steps"] / ours.cpu_seconds
        report(label, rate * theirs["cpu_seconds"] / (theirs["cells"] * theirs["steps"]),
               least=least)


def materials() -> None:
    gas = panta(n=256, steps=100).cost
    for label, params, most in (("an elastic solid", {"material": "solid"}, 4),
                                ("a viscous fluid", {"material": "viscous"}, 6),
                                ("a moving mesh", {"zeta": 5}, 2)):
        report(f"Cost of {label}, over the inviscid fluid's",
               panta(n=256, steps=100, **params).cost / gas, most=most)


def threads() -> None:
    if len(os.sched_getaffinity(0)) < 2:
        raise Skipped("needs two cores")
    for n, least in ((512, 1.7), (256, None)):
        report(f"Speed on two threads, over one, at n = {n}",
               panta(n=n).wall_seconds / panta(n=n, threads=2).wall_seconds, least=least)


def vectors() -> None:
    """The limit is on the path that this CPU chooses."""
    chosen = panta(n=256, steps=100).summary["vector_path"]
    if chosen == "plain":
        raise Skipped("needs AVX2")
    for label, params in (("gas", {"n": 256, "steps": 100}),
                          ("solid", {"n": 256, "steps": 20, "material": "solid"}),
                          ("3D gas", {"n": 32, "steps": 20, "dim": 3})):
        plain = panta(simd="plain", **params)
        for path in sorted({"avx2", chosen}):
            run = panta(simd=path, **params)
            seconds = [each.summary["stage_seconds"]["transport"] for each in (plain, run)]
            report(f"{label}: speed of transport with {path}, over the plain path",
                   seconds[0] / seconds[1], least=2 if path == chosen else None)
            report(f"{label}: largest difference between {path} and the plain path",
                   max(abs(float(a[name]) - float(b[name])) for name in ("rho", "u", "p")
                       for a, b in zip(plain.lines["radius"], run.lines["radius"])), most=1e-10)


def scaling() -> None:
    low_mach = {"solver": "amg", "stop": 10}
    for label, params, sizes, most in (
            ("2D explosion", {}, (316, 1000), 1.3),
            ("3D explosion", {"dim": 3}, (32, 70), 1.3),
            ("2D vortex", {"case": "taylor_green", **low_mach}, (316, 1000), 1.6),
            ("3D vortex", {"case": "abc_flow", **low_mach}, (32, 70), 1.6)):
        small, large = (panta(n=n, steps=30, **params).cost for n in sizes)
        report(f"{label}: cost at 2 million elements, over that at 0.2", large / small, most=most)


def memory() -> None:
    for element, params, most in (("triangle", {"n": 1000}, 600),
                                  ("tetrahedron", {"n": 70, "dim": 3}, 1000)):
        summary = panta(steps=30, **params).summary
        report(f"Peak bytes a {element}", summary["peak_memory_bytes"] / summary["elements"],
               most=most)


def setup() -> None:
    for label, params in (("triangles from a Gmsh file", {"n": 708, "from_file": "true"}),
                          ("tetrahedra in a box", {"n": 55, "dim": 3})):
        summary = panta(steps=30, **params).summary  # this run also makes the file
        step = summary["loop_seconds"] / summary["steps"]
        report(f"Preparing a million {label}, in steps", execute(["check"], params)[0] / step,
               most=30)


# Bytes that a stage reads and writes for a triangle of the inviscid explosion, counted from the
# kernels' arrays with each touched once a loop: (in a step, in each CG iteration).
STAGE_BYTES = {"transport": (245, 0), "interpolate": (460, 0), "pressure": (195, 72),
               "correct": (325, 0)}


def bandwidth() -> None:
    """These figures have no limit."""
    import numpy
    a, b, c = (numpy.ones(20_000_000) for _ in range(3))
    fastest = min(timeit.repeat(lambda: numpy.add(b, c, out=a), number=1, repeat=10))
    peak = 3 * a.nbytes / fastest
    report("Memory bandwidth of one core, for a = b + c, in GB/s", peak / 1e9)
    summary = panta(n=1000, steps=30).summary
    for stage, (each_step, each_iteration) in STAGE_BYTES.items():
        moved = summary["elements"] * (each_step * summary["steps"]
                                       + each_iteration * summary["solver_iterations"])
        report(f"Share of that bandwidth in the stage {stage}",
               moved / summary["stage_seconds"][stage] / peak)


def largest() -> None:
    """The size of the source paper's largest run, on two threads; these figures have no limit."""
    run = panta(threads=2, n=110, dim=3)
    report("8 million tetrahedra: minutes", run.wall_seconds / 60)
    report("8 million tetrahedra: peak GB", run.summary["peak_memory_bytes"] / 1e9)
    for name, error in run.summary["lines"]["radius"]["errors"].items():
        report(f"8 million tetrahedra: error of {name} along the cut, in %", 100 * error["share"])


def require_mpi() -> None:
    config = Path(os.environ["PANTA"]).with_name("config.h")
    if not shutil.which("mpirun") or (config.exists() and "HAVE_MPI 1" not in config.read_text()):
        raise Skipped("needs a build with MPI, and mpirun")


def mpi_speed() -> None:
    """Of the time loop."""
    require_mpi()
    if len(os.sched_getaffinity(0)) < 2:
        raise Skipped("needs two cores")
    for label, params in (("triangles", {"n": 708}), ("tetrahedra", {"n": 56, "dim": 3})):
        one, two = (panta(ranks=ranks, steps=60, **params).cost for ranks in (1, 2))
        report(f"Speed on two ranks, over one, on a million {label}", one / two, least=1.7)


def mpi_amg() -> None:
    require_mpi()
    for label, params in (("2D", {"case": "taylor_green", "n": 316}),
                          ("3D", {"case": "abc_flow", "n": 40})):
        one, eight = (panta(ranks=ranks, solver="amg", steps=5, stop=10, **params)
                      .summary["solver_iterations"] for ranks in (1, 8))
        report(f"{label} vortex: AMG iterations on 8 ranks, over those on one", eight / one,
               most=1.25)


def mpi_memory() -> None:
    require_mpi()
    for label, params in (("triangles", {"n": 1416}), ("tetrahedra", {"n": 88, "dim": 3})):
        one, eight = (panta(ranks=ranks, steps=2, **params).summary["loop_memory_bytes"]
                      for ranks in (1, 8))
        report(f"Memory of one of 8 ranks, over the serial, on 4 million {label}", eight / one,
               most=0.2)


def mpi_traffic() -> None:
    """The busiest rank's, with about 100,000 tetrahedra a rank; these figures have no limit."""
    require_mpi()
    for label, params in (("explosion", {"dim": 3}),
                          ("vortex", {"case": "abc_flow", "solver": "amg", "stop": 10})):
        for ranks, n in ((2, 32), (4, 40), (8, 52), (16, 64)):
            summary = panta(ranks=ranks, n=n, steps=5, **params).summary
            for name, value in summary["traffic_per_step"].items():
                report(f"3D {label} on {ranks} ranks: {name.replace('_', ' ')} a step", value)


MPI_PARTS = (mpi_speed, mpi_amg, mpi_memory, mpi_traffic)


def squares() -> None:
    """The peer on its best mesh; these figures have no limit."""
    report("Explosion: OpenFOAM's time on squares over ours", explosion_speedup("256", "--hex"))
    report("Low Mach: OpenFOAM's time on squares over ours", vortex_speedup("128", "--hex"))


def cavity() -> None:
    """At Re 100. Ghia's table is itself 0.005 off, which is more than the peer is. So both errors
    count from a fine mesh, at Ghia's points, and Botella and Peyret's least u vouches for that."""
    rows = (0, 7, 8, 9, 13, 22, 36, 58, 64, 79, 94, 109, 122, 123, 124, 125, 128)

    def profile(run: Run) -> list[float]:
        return [float(row["u"]) for row in run.lines["vertical"]]

    fine = profile(run_once(1, "", 1, {"case": "cavity", "n": 96, "steady": 1e-3}))
    report("Cavity: the fine mesh's least u, off the published one", abs(min(fine) + 0.21404),
           most=3e-4)
    with tempfile.NamedTemporaryFile("w", suffix=".csv") as table:
        table.write("y,Re100\n" + "".join(f"{row / 128},{fine[row]}\n" for row in rows))
        table.flush()
        theirs = peer("cavity", "64", "--reference", table.name)
    for n in range(20, 49, 2):
        ours = panta(case="cavity", n=n, steady=1e-2)
        error = max(abs(profile(ours)[row] - fine[row]) for row in rows)
        if error <= theirs["error"] and ours.summary["steady"]:
            break
    report("Cavity: our largest error of u", error, most=theirs["error"])
    report("Cavity: OpenFOAM's time over ours", theirs["cpu_seconds"] / ours.cpu_seconds, least=2)


def shedding() -> None:
    """Schaefer and Turek's 2D-2. An error is the worst of three, each over its limit."""
    if not shutil.which("pimpleFoam"):
        raise Skipped("needs the Debian packages openfoam and python3-scipy")
    import shedding_peer  # needs SciPy, as the other parts do not

    theirs = shedding_peer.solve(64)
    print(f"  OpenFOAM shedding 64: {theirs}", flush=True)
    for n in range(32, 129, 4):
        ours = panta(case="shedding", n=n, stop=shedding_peer.STOP)
        error = shedding_peer.error_of([(float(row["t"]), float(row["cylinder.fx"]),
                                         float(row["cylinder.fy"])) for row in ours.lines["forces"]])
        if error <= theirs["error"]:
            break
    report("Shedding: our error, over the limits", error, most=theirs["error"])
    report("Shedding: OpenFOAM's time over ours", theirs["cpu_seconds"] / ours.cpu_seconds, least=3)


def airfoil() -> None:
    """True steps on SU2's mesh would take an hour, so only a stretch of them is timed. The time
    that they must cover comes from a coarse mesh with the same far field: until the vertical force
    stays within the search's tolerance of its last value."""
    mesh, tolerance = PUBLISHED / "mesh_NACA0012_inv.su2", 1e-3
    if not mesh.exists():
        raise Skipped(f"needs {mesh}")
    coarse = run_once(1, "", 1, {"case": "airfoil", "n": 20, "stop": 300.0}).lines["forces"]
    last = float(coarse[-1]["airfoil.fy"])
    settled = max(float(row["t"]) for row in coarse
                  if abs(float(row["airfoil.fy"]) / last - 1) > tolerance)
    stretch = panta(case="airfoil", mesh=str(mesh), steps=3000)
    steps = settled / max(float(row["dt"]) for row in stretch.lines["history"][1500:])
    ours = panta(case="airfoil", mesh=str(mesh), steady=tolerance)
    report("Airfoil: chords of travel until true steps settle", settled)
    report("Airfoil: true steps to then, in thousands", steps / 1000)
    report("Airfoil: the search's residual", ours.summary["residual"], most=tolerance)
    report("Airfoil: time of true steps over that of the search",
           steps * stretch.summary["loop_seconds"] / stretch.summary["steps"] / ours.wall_seconds,
           least=20)


def bar() -> None:
    """Turek and Hron's CSM3 over its published 10 s; each side has its cheapest mesh."""
    if not shutil.which("ccx"):
        raise Skipped("needs the Debian package calculix-ccx")
    theirs = math.inf
    for tuning in calculix_peer.TUNINGS:
        seconds, track = sorted(calculix_peer.run(tuning, 10) for _ in range(5))[2]
        error = calculix_peer.swing_error(track)
        print(f"  CalculiX {tuning}: {seconds:.2f} s, error {error:.1%}", flush=True)
        if error <= 0.03:
            theirs = min(theirs, seconds)
    if math.isinf(theirs):
        raise RuntimeError("no tuning of CalculiX reaches 3%")
    for label, params, least in (("CSM3", {"along": 26}, 2),
                                 ("CSM3 with our step tuned too", {"along": 27, "cfl": 1.0}, None)):
        ours = panta(case="bar", n=2, stop=10.0, **params)
        track = [(float(row["t"]), float(row["tip.y"])) for row in ours.lines["tracers"]]
        report(f"{label}: our error, in %", 100 * calculix_peer.swing_error(track), most=3)
        report(f"{label}: CalculiX's time over ours", theirs / ours.cpu_seconds, least=least)


def solid_scaling() -> None:
    small, large = (panta(case="column", n=22 * k, along=69 * k, steps=6) for k in (1, 2))
    report("Twisted column: cost at 400,000 tetrahedra, over that at 50,000",
           large.cost / small.cost, most=2)
    for summary in (small.summary, large.summary):
        report(f"Twisted column: peak bytes an element, at {summary['elements']:,}",
               summary["peak_memory_bytes"] / summary["elements"], most=6000)


PARTS = {part.__name__: part for part in (vortex, shocks, throughput, materials, threads, vectors,
                                          scaling, memory, setup, bandwidth, largest, squares, cavity,
                                          shedding, airfoil, bar, solid_scaling, *MPI_PARTS)}


def main() -> None:
    names = sys.argv[1:] or list(PARTS)
    if "mpi" in names:
        names = [name for name in names if name != "mpi"] + [part.__name__ for part in MPI_PARTS]
    if not set(names) <= set(PARTS):
        sys.exit(f"the parts are: {' '.join(PARTS)}; mpi stands for all mpi_*")
    for name in names:
        print(f"== {name}", flush=True)
        try:
            PARTS[name]()
        except Skipped as reason:
            print(f"skipped: {reason}")
        except (RuntimeError, subprocess.CalledProcessError) as failure:
            print(failure)
            misses.append(name)
    if misses:
        sys.exit("These miss: " + "; ".join(misses))


if __name__ == "__main__":
    main()
