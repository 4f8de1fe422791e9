"""A torque map of the spherical motor's rotor against the Lorentz force on its windings; rotor.cpp has the method.

Usage: python benchmarks/rotor.py BUILD_DIR
"""

import subprocess
import sys
from pathlib import Path


def main(build: Path) -> None:
    subprocess.run(["cmake", "--build", str(build), "--target", "bench_rotor"], check=True, stdout=sys.stderr)
    subprocess.run([str(build / "benchmarks" / "bench_rotor")], check=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
