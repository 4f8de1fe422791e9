"""Forty loops of fifty segments, at 36 angles in both polarisations, by fieldsweep and by nec2c.

Usage: python benchmarks/rcs_nec.py BUILD_DIR
"""

import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from radar import print_table, solve

# A row of rings about a wavelength round. nec2c takes c as 299.8 m/µs, so its wavelength is 1 m here.
GEOMETRY = "CM forty loops\nCE\nGA 1 50 0.17 0 360 0.001\nGM 1 39 0 7 0 0.01 0.2 0 0\nGE 0\n"
ANGLES = range(0, 360, 10)


def by_nec2c() -> tuple[float, list[float]]:
    """The matrix is factored once, and each EX and RP pair adds one backscatter."""
    waves = "".join(f"EX 1 1 1 0 60 {phi} {eta}\nRP 0 1 1 1000 60 {phi}\n" for phi in ANGLES for eta in (0, 90))
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "in.nec").write_text(f"{GEOMETRY}PT -1\nFR 0 1 0 0 299.8\n{waves}EN\n")
        start = time.perf_counter()
        subprocess.run(["nec2c", "-i", "in.nec", "-o", "out"], check=True, cwd=folder)
        seconds = time.perf_counter() - start
        rows = re.findall(r"^ +60\.00 +\S+ +(\S+) +(\S+) .*$", (Path(folder) / "out").read_text(), re.MULTILINE)
    return seconds, [float(row[i % 2]) for i, row in enumerate(rows)]


def main(build: Path) -> None:
    sweep = ["--freq", "299792458", "--theta", "60", "--phi", "0:350:10"]
    run = solve(build, GEOMETRY, *sweep, repeats=3, suffix=".nec")
    seconds, decibels = by_nec2c()
    ours, theirs = 10 ** (run.decibels()[:, [0, 3]].ravel() / 20), 10 ** (np.array(decibels) / 20)
    gap = f"{abs(ours - theirs).max() / theirs.max():.1%}"
    header = ["N", "fieldsweep, s", "`nec2c`, s", "ratio", "largest difference, of the peak field"]
    print_table(header, [[run.report["unknowns"], run.seconds, seconds, seconds / run.seconds, gap]])


if __name__ == "__main__":
    main(Path(sys.argv[1]))
