#!/usr/bin/env bash
# Installs the Python package as a user would, in a fresh environment outside the checkout, and runs a sweep and a map.
#     check_python.sh WHAT [PIP_OPTION...]
# WHAT is anything that pip installs: a wheel, a source archive, or git+file://PATH. PYTHON names the interpreter.
set -euo pipefail
what=$1
if [[ -e $what ]]; then what=$(realpath "$what"); fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset PYTHONPATH

"${PYTHON:-python3}" -m venv venv
venv/bin/pip install --quiet --disable-pip-version-check "${@:2}" "$what"
venv/bin/fieldsweep devices
venv/bin/python -W error - "$what" <<'END'
import sys
from pathlib import Path

import numpy as np

import fieldsweep as fs

# The Mie series gives a metal sphere with ka = 1 a cross section of 3.6376 πa².
ball = fs.Surface(shape="sphere", radius=299792458 / (2e9 * np.pi))
sweep = fs.rcs(ball, frequency=1e9, phi=np.arange(360))
error_db = np.abs(sweep.dbsm[:, 0, 0] - 10 * np.log10(3.6376 * np.pi * ball.radius**2)).max()
assert error_db < 0.1, error_db
sweep.save("sweep.png")

axis = np.linspace(-1, 1, 100)
loop = fs.field(fs.Loop(radius=0.5, current=1), x=np.linspace(0, 1, 100), z=axis)
assert np.allclose(loop.b[0, :, 2], 2e-7 * np.pi * 0.25 / (0.25 + axis**2) ** 1.5, rtol=1e-8, atol=0)
loop.save("map.png")

if sys.argv[1].endswith(".whl"):
    loaded = {line.split()[-1] for line in Path("/proc/self/maps").read_text().splitlines()}
    ours = [path for path in loaded if any(name in path for name in ("blas", "gomp", "fmt", "toml", "muparser", "libcu"))]
    assert ours and all(path.startswith(sys.prefix) for path in ours), ours
print(f"fieldsweep {fs.__version__} on Python {sys.version.split()[0]}: the sweep is within {error_db:.3f} dB of Mie")
END
