"""Maps a magpylib Collection on a million points, and checks some of them against magpylib itself."""

# magpylib has no type annotations.
# mypy: allow-untyped-calls

import time

import magpylib as magpy
import numpy as np

import fieldsweep as fs

rotor = magpy.Collection()
for pole in range(8):
    magnet = magpy.magnet.Cuboid(dimension=(0.004, 0.01, 0.02), polarization=((-1) ** pole * 1.2, 0, 0))
    rotor.add(magnet.move((0.018, 0, 0)).rotate_from_angax(45 * pole, "z", anchor=0))
machine = magpy.Collection(rotor, magpy.current.Circle(diameter=0.06, current=100, position=(0, 0, 0.015)))
machine.rotate_from_angax(20, "x")

axis = np.linspace(-0.04, 0.04, 100)
points = np.stack(np.meshgrid(axis, axis, axis, indexing="ij"), axis=-1)

started = time.perf_counter()
b = fs.flux_density(machine, points)
print(
    f"B of shape {b.shape} in {time.perf_counter() - started:.2f} s; at most {np.linalg.norm(b, axis=-1).max():.3f} T"
)

some = np.s_[::11, ::11, ::11]
difference = np.abs(b[some] - machine.getB(points[some])).max()
print(f"magpylib's getB differs by at most {difference:.1e} T")
assert difference < 1e-9
