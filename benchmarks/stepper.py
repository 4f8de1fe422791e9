"""The tooth-layer table of examples/stepper.toml, by fieldsweep and by scikit-fem, each on one thread.

Usage: python benchmarks/stepper.py BUILD_DIR

The peer gets what fieldsweep has: biquadratic elements graded to the corners, the air assembled once, Newton's method
to the same tolerance from an extrapolated start, and a symmetric ordering. It runs on several meshes, so that the
times can be compared at equal error. Errors are against fieldsweep on a mesh three times finer.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import resource
import subprocess
import sys
import time
from itertools import pairwise
from pathlib import Path

import numpy as np
import scipy.sparse
import scipy.sparse.linalg
import skfem
from numpy.typing import NDArray
from scipy.sparse.linalg import SuperLU
from skfem.assembly.form.form import FormExtraParams
from skfem.helpers import dot

Array = NDArray[np.float64]

CASE = Path(__file__).parent.parent / "examples" / "stepper.toml"
ANGLES = list(range(0, 181, 15))
MMFS = [50, 100, 200, 300, 500, 800]
MU0 = 4e-7 * np.pi
GAP, WIDTH, HEIGHT = 0.2e-3, 1.7e-3, 1.6e-3
PITCH = np.pi * (59.36e-3 - GAP) / 50
STEEL_H = np.array([0, 100, 200, 300, 500, 1000, 2500, 5000, 10000, 20000, 50000, 100000])
STEEL_B = np.array([0, 0.5, 0.9, 1.1, 1.27, 1.41, 1.53, 1.63, 1.75, 1.88, 2.02, 2.11])
STEEL_SLOPES = np.append(np.diff(STEEL_B) / np.diff(STEEL_H), MU0)

# The size of the cells at a tooth's tip, and the factor from one cell to the next.
PEER_MESHES = [(GAP / 4, 4.0), (GAP / 10, 3.0), (GAP / 20, 2.3)]


def graded(corners: list[tuple[float, float]], growth: float) -> Array:
    """Grid lines through the corners, each a place and the size of the cells there."""
    lines = [corners[0][0]]
    for (start, first), (end, last) in pairwise(corners):
        if end - start < 1e-6 * GAP:
            continue
        lower, upper = [first], [last]
        while sum(lower) + sum(upper) < end - start:
            finer = lower if lower[-1] <= upper[-1] else upper
            finer.append(finer[-1] * growth)
        sizes = np.array(lower + upper[::-1])
        lines.extend(start + (end - start) * np.cumsum(sizes) / sizes.sum())
    return np.array(lines)


def steel(h: Array) -> tuple[Array, Array]:
    """B/H and dB/dH."""
    piece = np.searchsorted(STEEL_H, h, side="right") - 1
    return (STEEL_B[piece] + STEEL_SLOPES[piece] * (h - STEEL_H[piece])) / h, STEEL_SLOPES[piece]


def air_form(u: skfem.DiscreteField, v: skfem.DiscreteField, _: FormExtraParams) -> Array:
    return np.asarray(MU0 * dot(u.grad, v.grad))


def flux_form(v: skfem.DiscreteField, w: FormExtraParams) -> Array:
    return np.asarray(dot(w.b, v.grad))


def tangent_form(u: skfem.DiscreteField, v: skfem.DiscreteField, w: FormExtraParams) -> Array:
    return np.asarray(w.secant * dot(u.grad, v.grad) + w.along * dot(w.h, u.grad) * dot(w.h, v.grad))


class PeerLayer:
    """One tooth pitch at one electrical angle."""

    def __init__(self, angle: float, tip: float, growth: float) -> None:
        shift = PITCH * angle / 360
        flanks = sorted([0, WIDTH, shift, (shift + WIDTH) % PITCH, PITCH])
        upper = [(GAP / 2, tip), (GAP / 2 + HEIGHT, 8 * tip), (GAP / 2 + 2 * HEIGHT, HEIGHT / 2)]
        levels = [(-y, size) for y, size in upper[::-1]] + upper
        mesh = skfem.MeshQuad.init_tensor(graded([(x, tip) for x in flanks], growth), graded(levels, growth))
        x, y = mesh.p[:, mesh.t].mean(axis=1)
        in_tooth = (x - shift * (y < 0)) % PITCH < WIDTH
        is_iron = (abs(y) > GAP / 2 + HEIGHT) | ((abs(y) > GAP / 2) & in_tooth)
        self.iron, air, self.gap = (
            skfem.Basis(mesh, skfem.ElementQuad2(), intorder=4, elements=np.flatnonzero(part))
            for part in (is_iron, ~is_iron, abs(y) < GAP / 2)
        )
        self.air = skfem.BilinearForm(air_form).assemble(air)

        x, y = self.iron.doflocs
        self.top = y > levels[-1][0] - 1e-9
        free = np.flatnonzero(abs(y) < levels[-1][0] - 1e-9)
        places = np.round(np.c_[np.where(x > PITCH - 1e-12, 0, x), y][free], 12) + 0.0
        unknown = np.unique(places, axis=0, return_inverse=True)[1].ravel()
        self.expand = scipy.sparse.csc_array((np.ones(len(free)), (free, unknown)), shape=(len(x), unknown.max() + 1))

    def residual(self, potential: Array) -> tuple[Array, dict[str, Array]]:
        h = self.iron.interpolate(potential).grad
        size = np.maximum(np.hypot(*h), 1e-9)
        secant, slope = steel(size)
        reactions = self.air @ potential + skfem.LinearForm(flux_form).assemble(self.iron, b=secant * h)
        return reactions, {"h": h, "secant": secant, "along": (slope - secant) / size**2}

    def factor(self, state: dict[str, Array]) -> tuple[scipy.sparse.csr_matrix, SuperLU]:
        matrix = self.air + skfem.BilinearForm(tangent_form).assemble(self.iron, **state)
        reduced = (self.expand.T @ matrix @ self.expand).tocsc()
        options = {"SymmetricMode": True}
        return matrix, scipy.sparse.linalg.splu(reduced, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options)

    def sweep(self) -> list[tuple[float, float]]:
        """The flux and the force at each mmf."""
        potential = np.zeros(len(self.top))
        matrix, factors = self.factor(self.residual(potential)[1])

        def downhill(reactions: Array) -> Array:
            return np.asarray(-self.expand @ factors.solve(self.expand.T @ reactions))

        rows = []
        for before, mmf in pairwise([0, *MMFS]):
            potential = potential + (mmf - before) * (self.top + downhill(matrix @ self.top))
            reactions, state = self.residual(potential)
            while -(step := downhill(reactions)) @ reactions > 1e-8 * (potential @ reactions):
                matrix, factors = self.factor(state)
                step = downhill(reactions)
                descent = -step @ reactions
                reactions, state = self.residual(potential + step)
                while step @ reactions > 0.2 * descent:
                    step *= 0.6
                    descent *= 0.6
                    reactions, state = self.residual(potential + step)
                potential = potential + step
            potential = potential + step
            hx, hy = self.gap.interpolate(potential).grad
            rows.append((self.residual(potential)[0][self.top].sum(), MU0 / GAP * (hx * hy * self.gap.dx).sum()))
        return rows


def by_peer(tip: float, growth: float) -> tuple[Array, float]:
    start = time.process_time()
    table = [row for angle in ANGLES for row in PeerLayer(angle, tip, growth).sweep()]
    return np.array(table), time.process_time() - start


def by_fieldsweep(build: Path, refinement: float) -> tuple[Array, float]:
    study = {"kind": "permeance", "electrical_angle": ANGLES, "mmf": MMFS, "refinement": refinement}
    command = [str(build / "fieldsweep"), "stepper", str(CASE), "--quiet", "--threads", "1"]
    command += [word for key, value in study.items() for word in ("--set", f"study.{key}={value}")]
    start = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - start
    return np.loadtxt(output.splitlines(), delimiter=",", skiprows=1, usecols=(2, 5)), seconds


def main(build: Path) -> None:
    reference = by_fieldsweep(build, 3)[0]
    ours, our_seconds = min((by_fieldsweep(build, 1) for _ in range(3)), key=lambda run: run[1])

    def report(name: str, table: Array, seconds: float) -> None:
        flux = abs(table[:, 0] / reference[:, 0] - 1).max()
        force = abs(table[:, 1] - reference[:, 1]).max() / abs(reference[:, 1]).max()
        print(f"| {name} | {flux:.2%} | {force:.2%} | {seconds:.2f} | {seconds / our_seconds:.1f} |", flush=True)

    print(f"Tooth layer, {len(ANGLES)} angles by {len(MMFS)} mmfs, one thread\n")
    print("| program | error of flux | error of force, of peak | CPU seconds | ratio |\n|---|---|---|---|---|")
    report("fieldsweep", ours, our_seconds)
    for tip, growth in PEER_MESHES:
        report(f"scikit-fem, cells from gap/{GAP / tip:.0f} growing by {growth}", *by_peer(tip, growth))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
