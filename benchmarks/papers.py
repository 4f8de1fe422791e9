"""The figures of docs/papers.md, from the examples.

Usage: python benchmarks/papers.py BUILD_DIR
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from radar import print_table, solve

BUILD = Path(sys.argv[1])
EXAMPLES = Path(__file__).parent.parent / "examples"


def run(command: str, case: str, *settings: str) -> NDArray[Any]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "case.toml")
        path.write_text(case)
        options = [word for setting in settings for word in ("--set", setting)]
        done = subprocess.run(
            [BUILD / "fieldsweep", command, path, *options], capture_output=True, text=True, check=False
        )
    if done.returncode != 0:
        sys.exit(done.stderr)
    return np.atleast_1d(np.genfromtxt(done.stdout.splitlines(), delimiter=",", names=True))


def example(name: str) -> str:
    return (EXAMPLES / f"{name}.toml").read_text()


def percent(ratio: float) -> str:
    return f"{100 * abs(ratio):.3g} %"


def maglev() -> None:
    methods = {
        "the uniform gap": ["study.method=uniform"],
        "with the ends": [],
        "finite elements, ideal iron": ["study.method=fem", "iron.relative_permeability=1e7"],
        "finite elements, steel": ["study.method=fem"],
    }
    forces = {
        name: run("maglev", example("maglev"), "study.pitch=0", "study.current=32", *settings)["force_n"][0]
        for name, settings in methods.items()
    }
    print_table(["maglev", "force, N"], [(name, f"{force:.0f}") for name, force in forces.items()])


def stepper() -> None:
    rows = run("stepper", example("stepper"), "study.kind=half_pole")
    tooth, face, edge, body = (rows[f"flux_{part}_wb_per_m"] for part in ("tooth", "face", "edge", "body"))
    ratios = {
        "spread behind the stator's teeth": rows["spread_stator"],
        "behind the rotor's": rows["spread_rotor"],
        "B in the edge tooth against the middle one": rows["b_stator_edge_t"] / rows["b_stator_middle_t"] - 1,
        "the same in the rotor": rows["b_rotor_edge_t"] / rows["b_rotor_middle_t"] - 1,
        "five middle teeth against the face and the edges": (5 * tooth - face - edge) / body,
        "the edges": edge / body,
        "the flat layer against the middle tooth": rows["flux_unit_wb_per_m"] / tooth - 1,
    }
    header = ["stepper, with its teeth at", *(f"{b:.1f} T" for b in rows["b_stator_middle_t"])]
    print_table(header, [(name, *map(percent, values)) for name, values in ratios.items()])


def actuator() -> None:
    case, currents = example("actuator"), [0, 1, 2, 3, 5]
    as_published, fitted = [], []
    for current in currents:
        point = [f"drive.current={current}", "study.samples=5"]
        fem, circuit = (run("actuator", case, *point, f"study.method={method}") for method in ("fem", "circuit"))
        as_published.append(percent(abs(circuit["h_a_per_m"] / fem["h_a_per_m"] - 1).max()))
        with tempfile.NamedTemporaryFile(suffix=".csv") as data:
            np.savetxt(data.name, fem, delimiter=",", header=",".join(fem.dtype.names or ()), comments="")
            fit = run("actuator", case, "study.method=circuit", "study.kind=fit", f'study.data="{data.name}"')[0]
        fitted.append(f"{percent(fit['max_error'])} with {fit['leakage']:.3g} and {fit['concentration']:.3g}")
    print_table(
        ["actuator", *(f"{i} A" for i in currents)], [["the paper's C and k", *as_published], ["both fitted", *fitted]]
    )

    study = ["study.kind=uniformity", "drive.current=0", "rod.segments=[1,3]"]
    rows = {method: run("actuator", case, *study, f"study.method={method}") for method in ("circuit", "fem")}
    print_table(
        ["non-uniformity", "one rod", "three segments"],
        [(method, *map(percent, each["nonuniformity"])) for method, each in rows.items()],
    )


def rotor() -> None:
    radius, at = 15.5e-3, 15.7e-3
    drum = example("rotor-field").replace('[shell]\nradius = "39 mm"', "")
    shapes = {
        "drum": drum,
        "sector": drum.replace('height = "10 mm"', 'shape = "sector"\nlatitude_span = 36').replace('"0.2 mm"', "0"),
    }
    rows = []
    for shape, case in shapes.items():
        for magnetization in ("radial", "cylindrical", "parallel"):
            setting = f"rotor.magnetization={magnetization}"
            terms = run("rotor", case, setting, "study.kind=spectrum", "study.degree=2")
            # Br = (n + 1) (R/r)ⁿ⁺² g P₂², and Schmidt's P₂² is √3/2 on the equator.
            one_term = 3 * (radius / at) ** 4 * terms["g"][(terms["n"] == 2) & (terms["m"] == 2)][0] * np.sqrt(3) / 2
            circle = run("rotor", case, setting, f"points.r={at}", "points.phi=0:359.75:0.25")["br_t"]
            rows.append(
                (
                    f"{shape}, {magnetization}",
                    one_term,
                    2 * np.fft.rfft(circle)[2].real / len(circle),
                    circle[0],
                    circle.max(),
                )
            )
    print_table(["rotor: Br, T", "n = m = 2 alone", "amplitude of cos 2φ", "in the middle of a pole", "peak"], rows)

    home = ["orientation.tilt_x=0", "orientation.spin=0"]
    patterns = {"tilt_x": "tx_nm", "tilt_y": "ty_nm", "spin": "tz_nm"}
    torques = [
        run("rotor", example("rotor"), *home, f"drive.pattern={pattern}")[column][0]
        for pattern, column in patterns.items()
    ]
    print_table(["rotor", *patterns], [("torque, mN·m", *(f"{1000 * torque:.2f}" for torque in torques))])


def plates() -> None:
    rows = []
    for size in ("7.5 mm", "5 mm", "3.2 mm"):
        meshed = [
            example(name)
            .replace('shape = "plate"', f'shape = "plate"\nedge = "{size}"')
            .replace("[[wire]]", f'[[wire]]\nsegment = "{size}"')
            for name in ("plates", "plates-wire")
        ]
        runs = [solve(BUILD, case) for case in meshed]
        bare, wired = (each.table["vv_dbsm"][0] for each in runs)
        rows.append((size, runs[1].report["unknowns"], f"{bare:.2f}", f"{wired:.2f}", bare - wired))
    print_table(
        ["plates: edge and segment", "unknowns", "without the wire, dBsm", "with it, dBsm", "lowered by, dB"], rows
    )


if __name__ == "__main__":
    maglev()
    stepper()
    actuator()
    rotor()
    plates()
