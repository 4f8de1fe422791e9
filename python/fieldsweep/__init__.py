"""Magnetic fields, forces, radar cross sections and four machine models, with NumPy arrays in and out.

    import fieldsweep as fs
    magnet = fs.Cuboid(size=[0.01, 0.01, "5 mm"], polarization=[0, 0, 1.2])
    b = fs.flux_density(magnet, [0, 0, 0.01])

Keywords are the keys of a case file, with the same defaults. A value is a number in SI (an angle is in degrees), a
string with a unit, or an array. None leaves a key out.

Every call also takes these:

    device     "auto", "cpu", "gpu" or "gpu:N"
    threads    the number of CPU threads; by default one for each core
    progress   a function of the fraction done, from 0 to 1. An exception from it ends the call.
"""

from . import _core
from ._commands import actuator, devices, maglev, rotor, run, stepper
from ._magnetics import Field, Force, Inductance, field, flux_density, force, inductance, lines
from ._messages import DeviceError, InputError, Warning
from ._radar import Currents, Rcs, Surface, Wire, image, rcs
from ._sources import (
    Coil,
    Coils,
    Cuboid,
    Cylinder,
    CylinderSegment,
    Dipole,
    Harmonics,
    Loop,
    Mesh,
    Path,
    Source,
    Sources,
    Sphere,
    from_magpylib,
)
from ._table import Table

__version__: str = _core.version

__all__ = [
    "Coil",
    "Coils",
    "Cuboid",
    "Currents",
    "Cylinder",
    "CylinderSegment",
    "DeviceError",
    "Dipole",
    "Field",
    "Force",
    "Harmonics",
    "Inductance",
    "InputError",
    "Loop",
    "Mesh",
    "Path",
    "Rcs",
    "Source",
    "Sources",
    "Sphere",
    "Surface",
    "Table",
    "Warning",
    "Wire",
    "actuator",
    "devices",
    "field",
    "flux_density",
    "force",
    "from_magpylib",
    "image",
    "inductance",
    "lines",
    "maglev",
    "rcs",
    "rotor",
    "run",
    "stepper",
]

# Tracebacks and pickles then use the public names, which do not change when a private module does.
for _name in __all__:
    globals()[_name].__module__ = __name__
