"""How right the RCS is: the sphere against Mie, the two formulations, and the error estimate of --converge.

Usage: python benchmarks/rcs_accuracy.py BUILD_DIR
"""

import math
import sys
from pathlib import Path

import numpy as np
from radar import METRE_WAVE, Run, mie_backscatter, print_table, solve

THREADS = ("--threads", "2")


def case(target: str, theta: str = "[90, 50, 10]", phi: str = "[0, 20, 70]") -> str:
    return f"{target}\n[sweep]\nfrequency = {METRE_WAVE}\ntheta = {theta}\nphi = {phi}\n"


def ball(ka: float) -> str:
    return case(f'[[surface]]\nshape = "sphere"\nradius = {ka / (2 * math.pi)}')


def mie_error(run: Run, ka: float) -> float:
    return float(abs(run.decibels()[:, [0, 3]] - mie_backscatter(ka / (2 * math.pi))).max())


def spheres(build: Path) -> None:
    def row(name: str, setting: str, sizes: list[float]) -> list[object]:
        errors = [mie_error(solve(build, ball(ka), "--set", setting, *THREADS), ka) for ka in sizes]
        return [name, f"{sizes[0]:g} to {sizes[-1]:g}", len(sizes), float(np.median(errors)), max(errors)]

    small = [1 + step / 10 for step in range(31)]
    wide = [*small, 4.5, 5, 5.3, 6, 6.5, 7, 8, 9, 10]
    rows = [row("edges of λ/10", "surface.edge=0.1", wide)]
    rows += [row(f"`{name}`", f"solver.accuracy={name}", small) for name in ("draft", "normal", "high")]
    print_table(["sphere's backscatter against Mie", "ka", "sizes", "median, dB", "worst, dB"], rows)


def formulations(build: Path) -> None:
    rows = []
    for name, ka in (("a resonance", 2.7437), ("between", 3.4), ("a resonance", 4.4934)):
        efie, cfie = (
            solve(build, ball(ka), "--set", f"solver.formulation={kind}", repeats=2) for kind in ("efie", "cfie")
        )
        rows.append([f"{ka}, {name}", mie_error(efie, ka), mie_error(cfie, ka), cfie.seconds / efie.seconds])
    print_table(["ka", "EFIE, dB from Mie", "CFIE, dB from Mie", "CFIE's time ÷ EFIE's"], rows)


def tube(build: Path, length: float, radius: float) -> Run:
    """A wire along z as an open prism with the same capacitance, in rings that close up towards its ends."""
    sides, rings = 8, 161
    corner = radius * math.gamma(1 - 1 / sides) * math.gamma(1 + 2 / sides) / math.gamma(1 + 1 / sides)
    heights = length / 2 * np.sin(np.linspace(-math.pi / 2, math.pi / 2, rings))
    angles = np.arange(sides) * 2 * math.pi / sides
    lines = [f"v {corner * math.cos(angle)} {corner * math.sin(angle)} {z}" for z in heights for angle in angles]
    for first in range(1, sides * (rings - 1), sides):
        for a, b in ((first + side, first + (side + 1) % sides) for side in range(sides)):
            lines.append(f"f {a} {b} {b + sides} {a + sides}")
    sweep = ["--freq", str(METRE_WAVE), "--theta", "90,50", "--phi", "0", "--set", "solver.accuracy=high"]
    return solve(build, "\n".join(lines), *sweep, *THREADS, suffix=".obj")


def convergence(build: Path) -> None:
    plate = case('[[surface]]\nshape = "plate"\nsize = [0.5, 0.3]', "[0, 40, 70]")
    dipole = case("[[wire]]\npoints = [[0, 0, -0.235], [0, 0, 0.235]]\nradius = 0.0005", "[90, 50]", "0")
    fine_plate = solve(build, plate, "--converge", "--set", "surface.edge=0.0167", *THREADS)
    fine_dipole = tube(build, 0.47, 0.0005)
    rows = []
    for name, text, truth in (
        ("sphere, ka = 2; Mie", ball(2), mie_backscatter(1 / math.pi)),
        ("plate, λ/2 by 0.3 λ; a mesh three times finer, extrapolated", plate, fine_plate.table["vv_dbsm"]),
        ("resonant dipole; a tube of triangles", dipole, fine_dipole.table["vv_dbsm"]),
    ):
        plain, run = solve(build, text), solve(build, text, "--converge", *THREADS)
        errors, estimates = abs(run.table["vv_dbsm"] - truth), run.table["vv_error_db"]
        covered = f"{(estimates >= errors).sum()} of {len(errors)}"
        before = float(abs(plain.table["vv_dbsm"] - truth).max())
        rows.append([name, before, errors.max(), estimates.max(), estimates.max() / errors.max(), covered])
    header = ["target; the truth", "error without, dB", "error with `--converge`, dB", "its estimate, dB", "ratio"]
    print_table([*header, "rows covered"], rows)


if __name__ == "__main__":
    for part in (spheres, formulations, convergence):
        part(Path(sys.argv[1]))
