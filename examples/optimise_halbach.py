"""Makes the field in the bore of a Halbach magnet uniform, by choosing the radii and the spacing of its four rings."""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

import fieldsweep as fs

CUBES = 16  # in each ring
AZIMUTHS = np.linspace(0, 2 * np.pi, CUBES, endpoint=False)
CUBE = fs.Cuboid(size=["12 mm", "12 mm", "12 mm"], polarization=["1.3 T", 0, 0])

# Inside a volume that has no sources, each component of B is greatest and least on the surface.
directions = np.random.default_rng(0).normal(size=(200, 3))
SAMPLE_SURFACE = 0.015 * directions / np.linalg.norm(directions, axis=1, keepdims=True)


def ring(radius: float, z: float) -> fs.Cuboid:
    """Each cube is turned by twice its azimuth, so that their fields add up along x."""
    copies = np.zeros((CUBES, 6))
    copies[:, 0], copies[:, 1] = radius * np.cos(AZIMUTHS), radius * np.sin(AZIMUTHS)
    copies[:, 5] = np.degrees(2 * AZIMUTHS)
    return CUBE.replace(copies=copies, position=[0, 0, z])


def field_along_x(design_mm: NDArray[np.float64]) -> NDArray[np.float64]:
    inner_radius, inner_z, outer_radius, outer_z = design_mm / 1000
    rings = [ring(r, side * z) for r, z in [(inner_radius, inner_z), (outer_radius, outer_z)] for side in (1, -1)]
    return fs.flux_density(rings, SAMPLE_SURFACE)[:, 0]


def deviations(design_mm: NDArray[np.float64]) -> NDArray[np.float64]:
    b = field_along_x(design_mm)
    return np.asarray(b / b.mean() - 1)


first_guess = np.array([50.0, 8.0, 50.0, 24.0])
best = least_squares(deviations, first_guess, bounds=([45, 6.5, 45, 24], [60, 11.5, 60, 60])).x

for label, design in ("first guess", first_guess), ("optimised", best):
    print(
        f"{label:>11}: radii and heights {np.round(design, 2)} mm, {1000 * field_along_x(design).mean():.1f} mT, "
        f"{1e6 * np.ptp(deviations(design)):.0f} ppm over a sphere of 30 mm"
    )
assert np.ptp(deviations(best)) < np.ptp(deviations(first_guess)) / 10
