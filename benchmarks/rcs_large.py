"""A sphere of 30,720 unknowns against the Mie series, on one thread.

Usage: python benchmarks/rcs_large.py BUILD_DIR
"""

import sys
from pathlib import Path

from radar import mie_backscatter, print_table, solve, sphere

PARTS = 32


def main(build: Path) -> None:
    run = solve(build, sphere(PARTS))
    error = float(abs(run.decibels()[:, [0, 3]] - mie_backscatter(0.1 * PARTS / 1.2)).max())
    report = run.report
    row = [report["unknowns"], run.seconds, report["peak_memory_bytes"] / 1e9, report["residual"], error]
    print_table(["N", "process, s", "peak GB", "residual", "worst of 360 angles, dB from Mie"], [row])


if __name__ == "__main__":
    main(Path(sys.argv[1]))
