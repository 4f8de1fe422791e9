"""Every pair of RCS features works together, or is refused or warned of by name. None is dropped in silence.

A seeded search picks a few runs that hold every pair. Each must give the numbers of the same target solved plainly, and
its report must show that each feature was used.
Usage: pairs.py FIELDSWEEP [FIELDSWEEP_EMULATED [FIELDSWEEP_MPI]]
"""

import csv
import functools
import itertools
import json
import os
import random
import subprocess
import sys
import tempfile
import unittest
from dataclasses import dataclass
from pathlib import Path

import numpy as np

PLAIN, EMULATED, MPI = (sys.argv[1:] + ["", ""])[:3]
FREQUENCIES = 24

MATERIALS = {
    "metal": "",
    "body": 'material = { permittivity = "3 - 0.5j" }',
    "coating": 'coating = [{ material = { permittivity = "40 - 20j", permeability = "4 - 3j" }, thickness = "1 mm" }]',
    "sheet": 'sheet_impedance = "200 ohm"',
}
ROD = '[[wire]]\npoints = [[0.2, 0, 0.1], [0.2, 0.02, 0.3]]\nradius = "1 mm"\nsegment = 0.05\n'
WIRES = {"none": "", "rod": ROD, "loaded": ROD + '[[wire.load]]\nat = [0.2, 0.01, 0.2]\nresistance = "50 ohm"\n'}
SOLVERS = {
    "dense": 'method = "dense"',
    "compressed": 'method = "compressed"',
    "double": 'precision = "double"',
    "cfie": 'formulation = "cfie"',
}

# The first value of each is the plain one.
FEATURES: dict[str, list[str]] = {
    "material": list(MATERIALS),
    "wire": list(WIRES),
    "ground": ["no", "yes"],
    "converge": ["no", "yes"],
    "solver": list(SOLVERS),
    "device": ["cpu"] + ["gpu"] * bool(EMULATED),
    "ranks": ["one"] + ["frequencies", "matrix"] * bool(MPI),
    "interpolate": ["no", "yes"],
    "journal": ["no", "yes"],
}
TARGET_FEATURES = ("material", "wire", "ground", "converge")

Choice = dict[str, str]
Pair = frozenset[tuple[str, str]]


def pairs_of(choice: Choice) -> set[Pair]:
    return {frozenset(pair) for pair in itertools.combinations(choice.items(), 2)}


def plain(**changes: str) -> Choice:
    return {feature: values[0] for feature, values in FEATURES.items()} | changes


@dataclass
class Outcome:
    status: int
    messages: str
    amplitudes: np.ndarray
    columns: list[str]
    report: dict[str, object]


def case_of(choice: Choice) -> str:
    count = 2 if choice["converge"] == "yes" and choice["interpolate"] == "no" else FREQUENCIES
    return f"""
[[surface]]
vertices = [[0.06, 0, 0], [0, 0.05, 0], [-0.05, 0, 0], [0, -0.06, 0], [0, 0, 0.05], [0, 0, -0.04]]
triangles = [[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4], [1, 0, 5], [2, 1, 5], [3, 2, 5], [0, 3, 5]]
refine = true
edge = 0.04
position = [0, 0, 0.2]
{MATERIALS[choice["material"]]}
{WIRES[choice["wire"]]}
{"[ground]" + chr(10) + 'material = "pec"' if choice["ground"] == "yes" else ""}
[sweep]
frequency = {{ from = "200 MHz", to = "230 MHz", count = {count} }}
theta = 50
phi = [20, 140]
[solver]
accuracy = "draft"
{SOLVERS[choice["solver"]]}
{"" if choice["ranks"] == "one" else 'distribute = "' + choice["ranks"] + '"'}
"""


def run(choice: Choice) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        case, table, report = (Path(folder, name) for name in ("case.toml", "rcs.csv", "report.json"))
        case.write_text(case_of(choice))
        program = [EMULATED if choice["device"] == "gpu" else PLAIN]
        if choice["ranks"] != "one":
            program = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "2", MPI]
        options = [f"--{flag}" for flag in ("interpolate", "converge") if choice[flag] == "yes"]
        options += ["-o", str(table)] if choice["journal"] == "yes" else []
        command = [*program, "rcs", str(case), "--threads", "1", "--device", choice["device"], "--report", str(report)]
        done = subprocess.run(command + options, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            return Outcome(done.returncode, done.stderr, np.empty(0), [], {})
        rows = list(csv.DictReader((table.read_text() if table.exists() else done.stdout).splitlines()))
        assert not list(Path(folder).glob("*.journal*")), "a finished run leaves no journal"
        amplitudes = [
            10 ** (float(row[f"{name}_dbsm"]) / 20) * np.exp(1j * np.radians(float(row[f"{name}_phase_deg"])))
            for row in rows[:2] + rows[-2:]
            for name in ("vv", "vh", "hh")
        ]
        return Outcome(0, done.stderr, np.array(amplitudes), list(rows[0]), json.loads(report.read_text()))


@functools.cache
def plain_amplitudes(*target: str) -> np.ndarray:
    outcome = run(plain(**dict(zip(TARGET_FEATURES, target, strict=True))))
    assert outcome.status == 0, outcome.messages
    return outcome.amplitudes


def unused_features(choice: Choice, outcome: Outcome) -> list[str]:
    """The words for those that were asked for, and of which the results show no sign."""
    report = outcome.report
    is_used = {
        "compressed": choice["solver"] != "compressed" or report["method"] == "compressed",
        "double": choice["solver"] != "double" or report["precision"] == "double",
        "cfie": choice["solver"] != "cfie" or report["formulation"] == "cfie",
        "gpu": choice["device"] == "cpu" or report["device"] == "gpu:0",
        "converge": choice["converge"] == "no" or "vv_error_db" in outcome.columns,
        "interpolate": choice["interpolate"] == "no"
        or int(str(report["frequencies_solved"])) < FREQUENCIES * (4 if choice["converge"] == "yes" else 1),
        "rank": choice["ranks"] == "one" or "ranks" in str(report["device"]) + str(report.get("device_reason")),
    }
    return [word for word, used in is_used.items() if not used]


class Pairs(unittest.TestCase):
    def check(self, choice: Choice) -> bool:
        """Returns whether it ran."""
        outcome = run(choice)
        if outcome.status != 0:
            self.assertEqual(outcome.status, 2, outcome.messages)
            words = [value for value in choice.values() if value not in ("no", "yes", "none", "one")]
            words += [feature for feature, value in choice.items() if value == "yes"]
            self.assertTrue(any(word in outcome.messages.lower() for word in words), outcome.messages)
            return False
        for word in unused_features(choice, outcome):
            self.assertIn(word, outcome.messages.lower(), "it was dropped in silence")
        expected = plain_amplitudes(*(choice[feature] for feature in TARGET_FEATURES))
        # On so coarse a mesh the CFIE has errors of its own.
        limit = 0.2 if choice["solver"] == "cfie" else 0.02 if choice["interpolate"] == "yes" else 2e-3
        self.assertLess(np.max(np.abs(outcome.amplitudes - expected)) / np.max(np.abs(expected)), limit)
        return True

    def test_each_pair(self) -> None:
        dice = random.Random(int(os.environ.get("PAIRS_SEED", "1")))
        every = [dict(zip(FEATURES, values, strict=True)) for values in itertools.product(*FEATURES.values())]
        # The program for clusters has no emulator in it.
        allowed = [choice for choice in every if choice["device"] == "cpu" or choice["ranks"] == "one"]
        left: set[Pair] = set().union(*map(pairs_of, allowed))
        refused: set[Pair] = set()
        while left:
            allowed = [choice for choice in allowed if not pairs_of(choice) & refused]
            choice = max(dice.sample(allowed, min(len(allowed), 400)), key=lambda each: len(pairs_of(each) & left))
            if not pairs_of(choice) & left:
                choice = plain(**dict(min(left, key=sorted)))
            with self.subTest(**choice):
                left, untried = left - pairs_of(choice), left & pairs_of(choice)
                if not self.check(choice):
                    # Some pair is at fault, so each is tried alone.
                    refused |= {pair for pair in sorted(untried, key=sorted) if not self.check(plain(**dict(pair)))}
        print("refused:", *sorted(" with ".join(f"{k} {v}" for k, v in sorted(pair)) for pair in refused), sep="\n  ")


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
