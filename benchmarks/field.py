"""Field maps against cfsem, magpylib, GeographicLib and ducc0: python benchmarks/field.py BUILD_DIR [WORD...]

Both sides get the same sources and points in memory, one thread and double precision. Times are CPU seconds, the best
of several runs. With words, only the rows whose names hold one of them are run.
"""

import ctypes
import json
import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cfsem
import ducc0
import magpylib
import numpy as np

Array = Any
Keys = dict[str, Any]
EARTH = 6371200.0
WITH_AVX2 = ("env", "BENCH_AVX2=1")


@dataclass
class Work:
    sources: list[Keys]
    points: Keys
    count: int
    unit: str
    peers: dict[str, Callable[[], Array]]


def write_case(folder: Path, sources: list[Keys], **others: Keys) -> Path:
    tables = [("[[source]]", source) for source in sources] + [(f"[{name}]", keys) for name, keys in others.items()]
    path = folder / "case.toml"
    with path.open("w") as file:
        for heading, keys in tables:
            print(heading, *(f"{key} = {json.dumps(value)}" for key, value in keys.items()), sep="\n", file=file)
    return path


def saved_points(folder: Path, points: Array) -> Keys:
    np.save(folder / "points.npy", points)
    return {"file": "points.npy"}


def cloud(count: int) -> Array:
    return np.random.default_rng(1).uniform(-1, 1, (count, 3))


def segments(folder: Path) -> Work:
    points = cloud(20_000)
    turn = np.linspace(0, 40 * np.pi, 2001)
    helix = np.stack([0.5 * np.cos(turn), 0.5 * np.sin(turn), np.linspace(-0.5, 0.5, len(turn))])
    arguments = (tuple(points.T.copy()), tuple(helix[:, :-1].copy()), tuple(np.diff(helix)), np.ones(2000))
    peer = {"cfsem": lambda: np.transpose(cfsem.flux_density_linear_filament(*arguments, par=False))}
    source = {"type": "path", "points": helix.T.tolist(), "current": 1}
    return Work([source], saved_points(folder, points), 2000 * len(points), "pair", peer)


def loops(folder: Path) -> Work:
    points = cloud(50_000)
    radii, heights = np.linspace(0.3, 0.6, 200), np.linspace(-0.5, 0.5, 200)
    rho, z = np.hypot(points[:, 0], points[:, 1]), points[:, 2].copy()

    def coaxial() -> Array:
        """cfsem's quickest form, for loops on one axis."""
        radial, axial = cfsem.flux_density_circular_filament(np.ones(200), radii, heights, rho, z, par=False)
        return np.stack([radial * points[:, 0] / rho, radial * points[:, 1] / rho, axial], axis=1)

    sources = [
        {"type": "loop", "radius": r, "current": 1, "position": [0, 0, h]} for r, h in zip(radii, heights, strict=True)
    ]
    return Work(sources, saved_points(folder, points), 200 * len(points), "pair", {"cfsem": coaxial})


def magnets(folder: Path, keys: Keys, shape: type, dimension: list[float], count: int) -> Work:
    """Eight magnets among the points, so that none is far enough for its multipole series."""
    points = cloud(count)
    places = np.random.default_rng(2).uniform(-0.5, 0.5, (8, 3)).tolist()
    common = {"polarization": [0.3, -0.5, 1.1]}
    bodies = [shape(dimension=dimension, position=place, **common) for place in places]
    peer = {"magpylib": lambda: sum(body.getB(points) for body in bodies)}
    sources = [keys | common | {"position": place} for place in places]
    return Work(sources, saved_points(folder, points), 8 * count, "pair", peer)


class Model:
    """Random coefficients, by order and then degree, whose field has a level spectrum."""

    def __init__(self, folder: Path, degree: int) -> None:
        self.degree = degree
        self.m, self.n = np.triu_indices(degree + 1)
        self.g, self.h = np.random.default_rng(3).normal(size=(2, len(self.n))) * (self.n > 0) / (self.n + 1)
        self.h[self.m == 0] = 0
        rows = np.stack([self.n, self.m, self.g, self.h], axis=1)
        np.savetxt(folder / "model.csv", rows, "%d,%d,%.17g,%.17g", header="n,m,g,h", comments="")
        self.sources = [{"type": "harmonics", "file": "model.csv", "radius": EARTH}]
        orthonormal = np.sqrt(np.where(self.m > 0, 2, 4) * np.pi / (2 * self.n + 1))
        self.alm = (self.g - 1j * self.h) * orthonormal * (-1.0) ** self.m

    def ducc(self, synthesis: Callable[..., Array], radius: float, **where: object) -> Array:
        """Br, Bθ and Bφ on one sphere."""
        alm = self.alm[None] * ((EARTH / radius) ** (np.arange(self.degree + 1) + 2))[self.n]
        radial = synthesis(alm=alm * (self.n + 1), spin=0, lmax=self.degree, nthreads=1, **where)
        across = synthesis(alm=-alm, spin=1, mode="DERIV1", lmax=self.degree, nthreads=1, **where)
        return np.concatenate([radial, across])

    def ducc_in_shell(self, points: Array) -> Array:
        """Chebyshev interpolation in log r, from as few spheres as give 1e-12."""
        r = np.linalg.norm(points, axis=1)
        theta, phi = np.arccos(points[:, 2] / r), np.arctan2(points[:, 1], points[:, 0]) % (2 * np.pi)
        u, places = np.log(r), np.stack([theta, phi], axis=1)
        middle, half, rate = (u.max() + u.min()) / 2, (u.max() - u.min()) / 2, self.degree / 2 + 2
        spheres = next(k for k in range(1, 40) if 2 * (rate * half / 2) ** k / math.factorial(k) < 1e-12)
        angles = np.pi * (np.arange(spheres) + 0.5) / spheres
        total, weights = np.zeros((3, len(r))), np.zeros(len(r))
        for k, node in enumerate(middle + half * np.cos(angles)):
            weight = (-1) ** k * np.sin(angles[k]) / (u - node) if spheres > 1 else np.ones(len(r))
            b = self.ducc(ducc0.sht.synthesis_general, np.exp(node), loc=places, epsilon=1e-12)
            total += b * (weight * np.exp(rate * (node - middle)))
            weights += weight
        br, btheta, bphi = total * (np.exp(rate * (middle - u)) / weights)
        outwards = br * np.sin(theta) + btheta * np.cos(theta)
        across = (outwards + 1j * bphi) * np.exp(1j * phi)
        return np.stack([across.real, across.imag, br * np.cos(theta) - btheta * np.sin(theta)], axis=1)

    def geographiclib(self, folder: Path, points: Array) -> Callable[[], Array]:
        source = Path(__file__).parent / "peers" / "geographiclib.cpp"
        subprocess.run(
            ["c++", "-O3", "-shared", "-fPIC", source, "-lGeographicLib", "-o", folder / "peer.so"], check=True
        )
        function = ctypes.CDLL(str(folder / "peer.so")).flux_density

        def run() -> Array:
            b, sines = np.empty_like(points), self.h[self.degree + 1 :].copy()
            g, h, xyz, out = (array.ctypes for array in (self.g, sines, points, b))
            function(self.degree, ctypes.c_double(EARTH), g, h, ctypes.c_long(len(points)), xyz, out)
            return b

        return run


def scattered(folder: Path, degree: int, count: int, thickness: float) -> Work:
    model, random = Model(folder, degree), np.random.default_rng(4)
    points = random.normal(size=(count, 3))
    points *= ((EARTH + random.uniform(0, thickness, count)) / np.linalg.norm(points, axis=1))[:, None]
    peers: dict[str, Callable[[], Array]] = {"ducc0": lambda: model.ducc_in_shell(points)}
    if degree < 100:
        peers["GeographicLib"] = model.geographiclib(folder, points)
    return Work(model.sources, saved_points(folder, points), count, "point", peers)


def global_grid(folder: Path, per_degree: int) -> Work:
    model, step = Model(folder, 720), 1 / per_degree
    rows, columns = 180 * per_degree + 1, 360 * per_degree
    grid = {"geometry": "CC", "ntheta": rows, "nphi": columns}
    peer = {"ducc0": lambda: model.ducc(ducc0.sht.synthesis_2d, EARTH, **grid).reshape(3, -1).T}
    points = {"r": EARTH, "theta": f"0:180:{step}", "phi": f"0:{360 - step}:{step}"}
    return Work(model.sources, points, rows * columns, "point", peer)


SEGMENT = {"type": "cylinder_segment", "inner_radius": 0.15, "outer_radius": 0.3, "height": 0.2, "angles": [0, 45]}
WORKS: dict[str, Callable[[Path], Work]] = {
    "straight segments": segments,
    "loops": loops,
    "cuboids": lambda f: magnets(
        f, {"type": "cuboid", "size": [0.3, 0.2, 0.1]}, magpylib.magnet.Cuboid, [0.3, 0.2, 0.1], 50_000
    ),
    "cylinders": lambda f: magnets(
        f, {"type": "cylinder", "radius": 0.15, "height": 0.2}, magpylib.magnet.Cylinder, [0.3, 0.2], 50_000
    ),
    "cylinder segments": lambda f: magnets(f, SEGMENT, magpylib.magnet.CylinderSegment, [0.15, 0.3, 0.2, 0, 45], 4000),
    "degree 13, scattered to 1000 km high": lambda f: scattered(f, 13, 300_000, 1e6),
    "degree 360, 50,000 points to 50 km high": lambda f: scattered(f, 360, 50_000, 5e4),
    "degree 360, 50,000 points to 130 km high": lambda f: scattered(f, 360, 50_000, 1.3e5),
    "degree 360, 10⁶ points to 50 km high": lambda f: scattered(f, 360, 1_000_000, 5e4),
    "degree 360, 10⁶ points to 130 km high": lambda f: scattered(f, 360, 1_000_000, 1.3e5),
    "degree 720, a global grid of 1/4°": lambda f: global_grid(f, 4),
    "degree 720, a global grid of 1/8°": lambda f: global_grid(f, 8),
}


def best_of_runs(work: Callable[[], Array]) -> tuple[float, Array]:
    times: list[float] = []
    while len(times) < 9 and sum(times) < 2:
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


def figures(*command: object) -> list[float]:
    return [float(word) for word in subprocess.check_output([str(part) for part in command]).split()]


def compare(build: Path, folder: Path, name: str) -> str:
    work = WORKS[name](folder)
    case = write_case(folder, work.sources, points=work.points)
    command = (build / "benchmarks" / "bench_field", case, 1, folder / "b.raw")
    with_avx2, seconds = figures(*WITH_AVX2, *command)[0], figures(*command)[0]
    b = np.fromfile(folder / "b.raw").reshape(-1, 3)
    runs = {peer: best_of_runs(run) for peer, run in work.peers.items()}
    peer = min(runs, key=lambda key: runs[key][0])
    peer_seconds, peer_b = runs[peer]
    difference = np.median(np.linalg.norm(b - peer_b, axis=1) / np.linalg.norm(b, axis=1))
    ours, theirs = (f"{1e9 * value / work.count:,.1f}" for value in (seconds, peer_seconds))
    ratios = f"{peer_seconds / seconds:.1f} | {peer_seconds / with_avx2:.1f}"
    return f"| {name} | {work.unit} | {ours} | {peer} | {theirs} | {ratios} | {difference:.0e} |"


def scaling_and_output(build: Path, folder: Path) -> Iterator[str]:
    bench = build / "benchmarks" / "bench_field"
    work = segments(folder)
    case = write_case(folder, work.sources, points=saved_points(folder, cloud(200_000)))
    one, two = (figures(bench, case, threads, folder / "b.raw")[1] for threads in (1, 2))
    yield f"| two threads against one, in wall time | {one / two:.2f} times as fast |"

    ours, plain = figures(bench, "--csv")
    yield f'| CSV against `printf("%.17g")`, one thread | {plain / ours:.1f} times as fast |'

    grid = {"x": "1:500:1", "y": "1:500:1", "z": "1:400:1"}
    case = write_case(folder, [{"type": "loop", "radius": 100, "current": 1}], points=grid)
    outputs = ["-o", str(folder / "map.npy"), "--report", str(folder / "report.json")]
    subprocess.run([build / "fieldsweep", "field", case, "--quiet", "--device", "cpu", *outputs], check=True)
    report = json.loads((folder / "report.json").read_text())
    yield f"| 10⁸ grid points to .npy | {report['peak_memory_bytes'] / 1e6:.0f} MB at most in memory |"


def main() -> None:
    build, words = Path(sys.argv[1]), sys.argv[2:] or [""]
    subprocess.run(["cmake", "--build", build, "--target", "bench_field"], check=True, stdout=sys.stderr)
    with tempfile.TemporaryDirectory() as folder:
        print("| work | for each | fieldsweep, ns | peer | peer, ns | times as fast | with AVX2 | median difference |")
        print("|---|---|---:|---|---:|---:|---:|---:|")
        for name in WORKS:
            if any(word in name for word in words):
                print(compare(build, Path(folder), name), flush=True)
        if any(word in "scaling and output" for word in words):
            print("\n| work | result |\n|---|---|", *scaling_and_output(build, Path(folder)), sep="\n")


if __name__ == "__main__":
    main()
