"""Errors against the Austin RCS Benchmark Suite (University of Texas at Austin), by its own measure.

Usage: python benchmarks/austin.py BUILD_DIR SUITE_DIR [CAMERA_BOX_MESH]

SUITE_DIR is your own copy of the suite; its reference files are found anywhere below it. The camera box needs a mesh in
metres, with its narrow face at +x and its widest side along z.
"""

import sys
from pathlib import Path

import numpy as np
from radar import print_table, solve

FLOOR_DB = 80  # below the peak
PLATE = 'shape = "plate"\nsize = ["7 in", "4 in"]\n'
TARGETS = {
    "III.A.s1.fx1": 'shape = "almond"\nlength = "9.936 in"',
    "II.A.s1.f10": PLATE + 'edge = "5 mm"',
    "II.A.s1.f1": PLATE + 'edge = "6 mm"',
    "II.B.sx1.f9": 'shape = "box"\nsize = ["0.064 in", "10.5 in", "6 in"]',
}


def errors(build: Path, suite: Path, problem: str, surface: str) -> tuple[object, ...]:
    references = []
    for polarisation in "VH":
        name = f"ref_rcs.{problem}.{polarisation}.txt"
        path = next(suite.rglob(name), None) or sys.exit(f"There is no {name} below {suite}")
        references.append(np.loadtxt(path))
    frequency, theta, phi, _ = references[0].T
    sweep = f"frequency = {frequency[0]}\ntheta = {theta[0]}\nphi = {phi.tolist()}"
    run = solve(build, f"[[surface]]\n{surface}\n[sweep]\n{sweep}\n")
    means = []
    for column, reference in zip(("vv_dbsm", "hh_dbsm"), references, strict=True):
        floor = reference[:, 3].max() - FLOOR_DB
        means.append(f"{abs(np.maximum(run.table[column], floor) - np.maximum(reference[:, 3], floor)).mean():.2f}")
    return problem, run.report["unknowns"], *means


def main(build: Path, suite: Path, camera_box: Path | None = None) -> None:
    targets = TARGETS | ({"IIIS.A.s1.f9": f"mesh = '{camera_box.resolve()}'"} if camera_box else {})
    print_table(["problem", "unknowns", "VV, dB", "HH, dB"], (errors(build, suite, *each) for each in targets.items()))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
