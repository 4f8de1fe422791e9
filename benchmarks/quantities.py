"""Gradients, potentials, force, inductance and the tree against simsopt, cfsem, magpylib and FMM3D.

Usage: python benchmarks/quantities.py BUILD_DIR [WORD...]

Both sides get one thread and double precision. Times are CPU seconds, the best of several runs. With words, only the
groups of rows whose names hold one of them are run.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

os.environ["OMP_NUM_THREADS"] = "1"  # before the peers load their runtimes

import cfsem
import fmm3dpy
import magpylib
import numpy as np
from field import WITH_AVX2, Array, Keys, best_of_runs, cloud, figures, saved_points, write_case
from simsopt.configs import get_data
from simsopt.field import BiotSavart

MU0 = 4e-7 * np.pi
TREE = {"method": "tree", "tolerance": 1e-6}
CHECKED_POINTS = 500


@dataclass
class Run:
    seconds: float
    with_avx2: float
    peak_bytes: float
    values: Array


@dataclass
class Bench:
    build: Path
    folder: Path

    def run(self, study: str, sources: list[Keys], **tables: Keys) -> Run:
        case, output = write_case(self.folder, sources, **tables), self.folder / "values.raw"
        command = (self.build / "benchmarks" / "bench_study", study, case, output)
        with_avx2 = figures(*WITH_AVX2, *command)[0]
        seconds, peak_bytes = figures(*command)
        return Run(seconds, with_avx2, peak_bytes, np.fromfile(output))

    def field(self, sources: list[Keys], points: Array, **tables: Keys) -> Run:
        run = self.run("field", sources, points=saved_points(self.folder, points), **tables)
        run.values = run.values.reshape(len(points), -1)
        return run

    def copies(self, rows: Array) -> Keys:
        np.save(self.folder / "copies.npy", rows)
        return {"copies": "copies.npy"}


def error(found: Array, expected: Array) -> str:
    return f"{np.linalg.norm(found - expected) / np.linalg.norm(expected):.0e}"


def row(work: str, ours: Run, peer: str, theirs: float, errors: str) -> str:
    ratios = f"{theirs / ours.seconds:,.1f} | {theirs / ours.with_avx2:,.1f}"
    return f"| {work} | {1e3 * ours.seconds:,.2f} | {peer} | {1e3 * theirs:,.0f} | {ratios} | {errors} |"


def in_torus(count: int, least: float, most: float, seed: int) -> Array:
    """Between two minor radii, about a circle of 1 m."""
    random = np.random.default_rng(seed)
    minor = np.sqrt(random.uniform(least**2, most**2, count))
    return on_torus(minor, *random.uniform(0, 2 * np.pi, (2, count)))


def on_torus(minor: Array, toroidal: Array, poloidal: Array) -> Array:
    rho = 1 + minor * np.cos(poloidal)
    return np.stack([rho * np.cos(toroidal), rho * np.sin(toroidal), minor * np.sin(poloidal)], axis=1)


def filaments(vertices: Array) -> tuple[Array, Array]:
    """The starts and the steps of a polyline, as cfsem takes them."""
    return tuple(vertices[:-1].T.copy()), tuple(np.diff(vertices, axis=0).T.copy())


def stellarator(bench: Bench) -> Iterator[str]:
    *_, axis, _, whole = get_data("w7x", coil_order=32, points_per_period=4)
    coils = [coil for coil in whole.coils if coil.current.get_value() != 0]
    outlines = [np.vstack([coil.curve.gamma(), coil.curve.gamma()[:1]]) for coil in coils]
    assert [len(outline) for outline in outlines] == [129] * 50
    currents = [coil.current.get_value() for coil in coils]
    sources = [{"type": "path", "points": o.tolist(), "current": i} for o, i in zip(outlines, currents, strict=True)]
    points = axis.gamma()[np.arange(20_000) % len(axis.gamma())] + 0.2 * cloud(20_000)
    direct = {"method": "direct"}

    def simsopt(quantity: str) -> Callable[[], Array]:
        return lambda: getattr(BiotSavart(coils).set_points(points), quantity)()

    ours, (seconds, b) = bench.field(sources, points, solver=direct), best_of_runs(simsopt("B"))
    yield row("W7-X, B at 20,000 points", ours, "simsopt", seconds, f"{error(ours.values, b)} apart")

    ours = bench.field(sources, points, solver=direct, output={"quantities": ["gradient"]})
    seconds, gradient = best_of_runs(simsopt("dB_by_dX"))
    apart = error(ours.values, gradient.transpose(0, 2, 1).reshape(-1, 9))
    yield row("the same, B and its gradient", ours, "simsopt", seconds, f"{apart} apart")

    starts, steps = (tuple(np.hstack(part)) for part in zip(*map(filaments, outlines), strict=True))
    arguments = (tuple(points.T.copy()), starts, steps, np.repeat(currents, 128))
    ours = bench.field(sources, points, solver=direct, output={"quantities": ["a"]})
    seconds, a = best_of_runs(lambda: np.transpose(cfsem.vector_potential_linear_filament(*arguments, par=False)))
    yield row("the same, B and A; the peer A alone", ours, "cfsem", seconds, f"{error(ours.values, a)} apart")

    pairs = list(zip(*np.triu_indices(50, 1), strict=True))
    pieces = [filaments(outline) for outline in outlines]
    ours = bench.run("inductance", sources)
    seconds, mutual = best_of_runs(
        lambda: np.array([cfsem.inductance_piecewise_linear_filaments(*pieces[i], *pieces[j]) for i, j in pairs])
    )
    worst = np.max(np.abs(ours.values.reshape(50, 50)[np.triu_indices(50, 1)] / mutual - 1))
    yield row("the same, 1,225 mutual inductances", ours, "cfsem", seconds, f"{worst:.0e} apart at most")


def loops(bench: Bench) -> Iterator[str]:
    points = cloud(50_000)
    radii, heights = np.linspace(0.3, 0.6, 200), np.linspace(-0.5, 0.5, 200)
    arguments = (np.ones(200), radii, heights, np.hypot(points[:, 0], points[:, 1]), points[:, 2].copy())
    sources = [
        {"type": "loop", "radius": r, "current": 1, "position": [0, 0, h]} for r, h in zip(radii, heights, strict=True)
    ]
    ours = bench.field(sources, points, solver={"method": "direct"}, output={"quantities": ["a"]})
    seconds, a = best_of_runs(lambda: cfsem.vector_potential_circular_filament(*arguments, par=False))
    apart = error(np.linalg.norm(ours.values, axis=1), a)
    yield row("200 loops at 50,000 points, B and A; the peer A alone", ours, "cfsem", seconds, f"{apart} apart")


def cubes(bench: Bench) -> Iterator[str]:
    """Ours is the mean over a slide of 20 poses. The errors are from our force at a tolerance of 1e-11."""
    slide = np.linspace(0, 0.005, 20)
    cube = {"type": "cuboid", "size": [0.01] * 3, "polarization": [0, 0, 1.2]}
    fixed = magpylib.magnet.Cuboid(dimension=cube["size"], polarization=cube["polarization"])
    for work, height in (("force between 10 mm cubes, 1 mm apart, a pose", 0.011), ("the same in contact", 0.01)):
        sources, body = [cube, cube | {"name": "upper"}], {"name": "upper", "dx": slide.tolist(), "dz": height}
        ours = bench.run("force", sources, body=body)
        exact = bench.run("force", sources, body=body, solver={"tolerance": 1e-11}).values.reshape(-1, 6)[:, :3]
        upper = fixed.copy(position=(slide[10], 0, height))
        seconds, force = best_of_runs(lambda upper=upper: magpylib.getFT(fixed, upper, eps=1e-7, meshing=(40,) * 3)[0])  # type: ignore[misc]
        errors = f"{error(ours.values.reshape(-1, 6)[:, :3], exact)}; peer {error(force, exact[10])}"
        ours.seconds, ours.with_avx2 = ours.seconds / len(slide), ours.with_avx2 / len(slide)
        yield row(work, ours, "magpylib, 40³ cells", seconds, errors)


def tree_row(bench: Bench, work: str, sources: list[Keys], points: Array, peer: tuple[float, Array | None]) -> str:
    """The errors are from our direct sums at the first of the points."""
    ours = bench.field(sources, points, solver=TREE)
    exact = bench.field(sources, points[:CHECKED_POINTS], solver={"method": "direct"}).values
    errors = error(ours.values[:CHECKED_POINTS], exact)
    if peer[1] is not None:
        errors += f"; peer {error(peer[1][:CHECKED_POINTS], exact)}"
    return row(f"{work}, in {ours.peak_bytes / 1e6:.0f} MB", ours, "FMM3D", peer[0], errors)


def dipoles(bench: Bench, count: int) -> Iterator[str]:
    places, points = in_torus(count, 0.3, 0.4, 6), in_torus(count, 0, 0.3, 7)
    turns = np.random.default_rng(8).uniform(-90, 90, (count, 3))
    angles = np.linalg.norm(turns, axis=1, keepdims=True)
    axes, sine, cosine = turns / angles, np.sin(np.radians(angles)), np.cos(np.radians(angles))
    moments = cosine * [0, 0, 1] + sine * np.cross(axes, [0, 0, 1]) + (1 - cosine) * axes[:, 2:] * axes
    peer = best_of_runs(
        lambda: -MU0 * fmm3dpy.lfmm3d(eps=1e-6, sources=places.T, dipvec=moments.T, targets=points.T, pgt=2).gradtarg.T
    )
    copies, size = bench.copies(np.hstack([places, turns])), {100_000: "10⁵", 1_000_000: "10⁶"}[count]
    source = {"type": "dipole", "moment": [0, 0, 1]}
    yield tree_row(bench, f"{size} dipoles at {size} points", [source | copies], points, peer)
    if count == 100_000:
        cube = {"type": "cuboid", "size": [0.008] * 3, "polarization": [0, 0, 1.2]}
        yield tree_row(bench, "10⁵ cuboids of 8 mm; the peer the dipoles", [cube | copies], points, (peer[0], None))


def helix(bench: Bench) -> Iterator[str]:
    turn = np.linspace(0, 2 * np.pi, 100_001)
    vertices, points = on_torus(0.35 + 0.05 * np.sin(7 * turn), turn, 500 * turn), in_torus(100_000, 0, 0.3, 7)
    middles, steps = (vertices[1:] + vertices[:-1]) / 2, np.diff(vertices, axis=0)

    def on_midpoints() -> Array:
        g = fmm3dpy.lfmm3d(eps=1e-6, sources=middles.T, charges=steps.T, targets=points.T, pgt=2, nd=3).gradtarg
        return MU0 * np.stack([g[2, 1] - g[1, 2], g[0, 2] - g[2, 0], g[1, 0] - g[0, 1]], axis=1)

    np.save(bench.folder / "helix.npy", vertices)
    source = {"type": "path", "file": "helix.npy", "current": 1}
    yield tree_row(
        bench, "10⁵ segments at 10⁵ points; the peer their midpoints", [source], points, best_of_runs(on_midpoints)
    )


def many_tables(bench: Bench) -> Iterator[str]:
    """The whole command, at one point that is far from all the magnets."""
    places = in_torus(100_000, 0.3, 0.4, 6)
    cube = {"type": "cuboid", "size": [0.008] * 3, "polarization": [0, 0, 1.2]}
    forms = {
        "`[[source]]` tables": [cube | {"position": place} for place in places.round(6).tolist()],
        "`copies`": [cube | bench.copies(places)],
    }
    for form, sources in forms.items():
        case, report = write_case(bench.folder, sources, points={"z": 0}), bench.folder / "report.json"
        command = [str(bench.build / "fieldsweep"), "field", str(case), "--quiet", "--report", str(report)]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        run = json.loads(report.read_text())
        yield f"| 10⁵ cuboids as {form} | {run['seconds']['total']:.2f} | {run['peak_memory_bytes'] / 1e6:.0f} |"


GROUPS: dict[str, Callable[[Bench], Iterator[str]]] = {
    "stellarator": stellarator,
    "loops": loops,
    "cubes": cubes,
    "dipoles": lambda bench: dipoles(bench, 100_000),
    "helix": helix,
    "million": lambda bench: dipoles(bench, 1_000_000),
}


def main() -> None:
    build, words = Path(sys.argv[1]), sys.argv[2:] or [""]
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(build, Path(folder))
        print("| work | fieldsweep, ms | peer | peer, ms | times as fast | with AVX2 | rms error |")
        print("|---|---:|---|---:|---:|---:|---|")
        for name, rows in GROUPS.items():
            for line in rows(bench) if any(word in name for word in words) else []:
                print(line, flush=True)
        if any(word in "tables" for word in words):
            print("\n| up to the first point | s | MB |\n|---|---:|---:|", *many_tables(bench), sep="\n")


if __name__ == "__main__":
    main()
