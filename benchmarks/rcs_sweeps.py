"""Long sweeps against short ones, and against solving every angle and every frequency.

Usage: python benchmarks/rcs_sweeps.py BUILD_DIR
"""

import sys
import tempfile
from pathlib import Path

from radar import METRE_WAVE, Run, apart, print_table, solve, sphere

ALMOND = '[[surface]]\nshape = "almond"\nlength = "9.936 in"\n[sweep]\nphi = "0:180:2"\n'
WIRE = '[[wire]]\npoints = [[0, 0, -1], [0, 0, 1]]\nradius = "0.2 mm"\nsegment = "2 mm"\n[sweep]\ntheta = "10:90:10"\n'

# A box of 0.2 by 0.12 by 0.1 m, open at one end.
CAVITY = "".join(f"v {x} {y} {z}\n" for z in (-0.05, 0.05) for y in (-0.06, 0.06) for x in (-0.1, 0.1))
CAVITY += "f 1 3 4 2\nf 5 6 8 7\nf 1 2 6 5\nf 3 7 8 4\nf 1 5 7 3\n"


def angles(build: Path) -> None:
    short = solve(build, sphere(10, "0:350:10"), repeats=5)

    def row(name: str, phi: str, theta: str, thinning: int) -> list[object]:
        """Of the longest sweep only every so-many-th θ is solved angle by angle."""
        run = solve(build, sphere(10, phi, theta), repeats=3)
        thinned = theta if thinning == 1 else f"0:180:{thinning}"
        each = solve(build, sphere(10, phi, thinned), "--set", "solver.compress=false", "--threads", "2")
        common = Run(0, {}, run.table[run.table["theta_deg"] % thinning == 0])
        megabytes = round(run.report["peak_memory_bytes"] / 1e6)
        waves = run.report["plane_waves_solved"]
        return [name, waves, run.seconds, run.seconds / short.seconds, apart(common, each), megabytes]

    rows = [
        row("36 angles", "0:350:10", "90", 1),
        row("3,600 angles", "0:359.9:0.1", "90", 1),
        row("the whole sphere in 1° steps", "0:359:1", "0:180:1", 13),
    ]
    print_table(["N = 3,000", "waves solved", "s", "÷ 36 angles", "dB from solving each", "peak MB"], rows)


def bands(build: Path) -> None:
    def row(name: str, case: str, low: float, high: float) -> list[object]:
        band = ["--freq", f"{low}:{high}:{(high - low) / 200}"]
        each, fitted = solve(build, case, *band), solve(build, case, *band, "--interpolate")
        counts = [fitted.report[key] for key in ("unknowns", "frequencies_solved")]
        return [name, *counts, each.seconds, fitted.seconds, each.seconds / fitted.seconds, apart(fitted, each, 60)]

    with tempfile.TemporaryDirectory() as folder:
        mesh = Path(folder) / "cavity.obj"
        mesh.write_text(CAVITY)
        cavity = f'[[surface]]\nmesh = "{mesh}"\nrefine = true\n[sweep]\nphi = "0:180:2"\n'
        rows = [
            row("almond, 1 to 2.5 GHz", ALMOND, 1e9, 2.5e9),
            row("2 m wire, through four resonances", WIRE, 0.15 * METRE_WAVE, 1.15 * METRE_WAVE),
            row("open box, 1 to 2 GHz", cavity, 1e9, 2e9),
        ]
    header = ["201 frequencies", "N", "solved", "each, s", "`--interpolate`, s", "ratio", "dB from solving each"]
    print_table(header, rows)


if __name__ == "__main__":
    angles(Path(sys.argv[1]))
    bands(Path(sys.argv[1]))
