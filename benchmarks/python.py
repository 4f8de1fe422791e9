"""The Python package against the C++ call, magpylib and simsopt: python benchmarks/python.py BUILD_DIR

Everything runs on one thread in double precision. Times are CPU seconds. The two sides take turns, and the best run of
each counts.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from itertools import cycle
from pathlib import Path
from typing import Any

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the peers read these as they are imported

import magpylib
import numpy as np
from simsopt.configs import get_data
from simsopt.field import BiotSavart, coils_via_symmetries
from simsopt.geo import CurveXYZFourier

import fieldsweep as fs

Array = Any
TURNS = 25
CUBOID = {"size": [0.01, 0.02, 0.03], "polarization": [0.3, -0.5, 1.1]}


def cpu_seconds(call: Callable[[], object], repeats: int = 1) -> float:
    start = time.process_time()
    for _ in range(repeats):
        call()
    return (time.process_time() - start) / repeats


def large_map(build: Path, folder: Path, name: str, kind: type[fs.Source], keys: dict[str, Any], count: int) -> str:
    points = np.random.default_rng(1).uniform(-0.05, 0.05, (count, 3))
    np.save(folder / "points.npy", points)
    lines = [f"{key} = {json.dumps(value)}" for key, value in (keys | {"type": kind.__name__.lower()}).items()]
    (folder / "case.toml").write_text("\n".join(['points.file = "points.npy"', "[[source]]", *lines]))
    sources, out = fs.Sources(kind(**keys)), np.empty_like(points)

    runs = []
    command = [build / "benchmarks" / "bench_python", folder / "case.toml"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as cpp:
        assert cpp.stdin and cpp.stdout
        for _ in range(TURNS):
            print(file=cpp.stdin, flush=True)
            seconds, bz_sum = map(float, cpp.stdout.readline().split())
            in_place = cpu_seconds(lambda: fs.flux_density(sources, points, out, device="cpu", threads=1))
            new = cpu_seconds(lambda: fs.flux_density(sources, points, device="cpu", threads=1))
            runs.append((seconds, in_place, new))
    assert np.cumsum(out[:, 2])[-1] == bz_sum
    seconds, in_place, new = np.min(runs, axis=0)
    return f"| {name} | {1e3 * seconds:.0f} | {in_place / seconds:.2f} | {new / seconds:.2f} |"


def one_point(name: str, peer: str, ours: Callable[[Array], Array], theirs: Callable[[Array], Array], at: Array) -> str:
    """Each call gets another point, since simsopt keeps the field of the last one."""
    difference = max(np.linalg.norm(ours(point) - theirs(point)) / np.linalg.norm(theirs(point)) for point in at)
    points = cycle(at)
    runs = [
        (cpu_seconds(lambda: ours(next(points)), 1000), cpu_seconds(lambda: theirs(next(points)), 200))
        for _ in range(TURNS)
    ]
    our_us, their_us = 1e6 * np.min(runs, axis=0)
    return f"| {name} | {our_us:.1f} | {peer} | {their_us:.0f} | {their_us / our_us:.1f} | {difference:.0e} |"


def cuboid_rows() -> Iterator[str]:
    points = np.random.default_rng(2).uniform(-0.05, 0.05, (20, 3))
    theirs = magpylib.magnet.Cuboid(dimension=CUBOID["size"], polarization=CUBOID["polarization"])
    ready = fs.Sources(fs.Cuboid(**CUBOID))
    calls: dict[str, Callable[[Array], Array]] = {
        "a cuboid, from `Sources`": lambda point: fs.flux_density(ready, point, threads=1),
        "the same by `field`, with its table and report": lambda point: fs.field(ready, point, threads=1).b,
        "magpylib's own object, converted in each call": lambda point: fs.flux_density(theirs, point, threads=1),
    }
    for name, ours in calls.items():
        yield one_point(name, "magpylib", ours, theirs.getB, points)


def w7x_row() -> str:
    """The 50 modular coils at 128 points each. simsopt sums along the smooth curves, and fieldsweep along chords."""
    shapes, currents, axis, periods, _ = get_data("w7x")
    curves = [CurveXYZFourier(128, shape.order) for shape in shapes[:5]]
    for curve, shape in zip(curves, shapes, strict=False):
        curve.x = shape.x
    coils = coils_via_symmetries(curves, currents[:5], periods, True)
    peer = BiotSavart(coils)
    ready = fs.Sources(
        fs.Path(points=coil.curve.gamma()[np.arange(129) % 128], current=coil.current.get_value()) for coil in coils
    )
    return one_point(
        "W7-X, 6,400 segments, from `Sources`",
        "simsopt",
        lambda point: fs.flux_density(ready, point, threads=1),
        lambda point: peer.set_points(point[None]).B()[0],
        axis.gamma()[::10].copy(),
    )


def main(build: Path) -> None:
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})  # both sides then have the same core, and its neighbours
    print("| a large map | C++ call, ms | Python with `out=`, over C++ | Python with a new array, over C++ |")
    print("|---|---:|---:|---:|")
    with tempfile.TemporaryDirectory() as folder:
        print(large_map(build, Path(folder), "a cuboid at 4·10⁶ points", fs.Cuboid, CUBOID, 4 * 10**6))
        print(large_map(build, Path(folder), "a dipole at 10⁷ points", fs.Dipole, {"moment": [1, 2, 3]}, 10**7))
    print("\n| one point | fieldsweep, µs | peer | peer, µs | times as fast | greatest difference |")
    print("|---|---:|---|---:|---:|---:|")
    print(*cuboid_rows(), w7x_row(), sep="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
