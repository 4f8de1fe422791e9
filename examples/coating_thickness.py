"""Finds the thickness of an absorber on a metal sphere that gives the least radar cross section at 3 GHz."""

import numpy as np
from scipy.optimize import minimize_scalar

import fieldsweep as fs

FREQUENCY = 3e9
RADIUS = 0.04  # of the metal
ABSORBER = {"permittivity": 17 - 0.4j, "permeability": 3 - 1.8j}


def dbsm(thickness_mm: float) -> float:
    thickness = thickness_mm / 1000
    # The surface is the coating's outer face.
    ball = fs.Surface(shape="sphere", radius=RADIUS + thickness, coating={"material": ABSORBER, "thickness": thickness})
    return float(fs.rcs(ball, frequency=FREQUENCY, accuracy="draft").dbsm[0, 0])


bare = fs.rcs(fs.Surface(shape="sphere", radius=RADIUS), frequency=FREQUENCY, accuracy="draft").dbsm[0, 0]
best = minimize_scalar(dbsm, bounds=(1, 4), method="bounded", options={"xatol": 0.05})
print(f"bare: {bare:.1f} dBsm; under {best.x:.2f} mm of absorber: {best.fun:.1f} dBsm, found in {best.nfev} solutions")

# A flat layer reflects least near a quarter of the wavelength within it.
quarter_wave_mm = 1000 * 299792458 / FREQUENCY / 4 / np.sqrt(ABSORBER["permittivity"] * ABSORBER["permeability"]).real
print(f"a quarter of a wavelength in the absorber is {quarter_wave_mm:.2f} mm")
assert abs(best.x / quarter_wave_mm - 1) < 0.15 and best.fun < bare - 10
