"""Radar cross sections and radar images."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._commands import Answer, Request, execute
from ._messages import InputError
from ._table import Table
from ._values import Array, Case, FilePath, Keyed, Progress, Value, checked_flag, checked_text, make_case, refuse

Phasors: TypeAlias = NDArray[np.complex128]

_POLARISATIONS = ("vv", "vh", "hv", "hh")


class Surface(Keyed):
    """A surface of a radar target, with the keys of a [[surface]]. They are checked when it is used.

    One of:
        shape                 "plate", "disk", "sphere", "box", "cylinder" or "almond", with radius, size, height or
                              length in m
        mesh                  a mesh or CAD file, perhaps with units and group
        vertices, triangles   an (n, 3) array in m, and an (m, 3) array of indices from 0

    Among the others are position (m), rotation (degrees), edge (m), refine and smooth, and what it is made of:
    material, coating, sheet_impedance or surface_impedance (ohm). A material is a dict, such as
    dict(permittivity=4 - 0.4j).
    """

    __slots__ = ()


class Wire(Keyed):
    """A thin wire of a radar target, with the keys of a [[wire]]. They are checked when it is used.

    It has points, an (n, 3) array in m, and a radius in m; or a file, which is a NEC deck. Among the others are segment
    (m), material, load, position (m) and rotation (degrees).
    """

    __slots__ = ()


Targets: TypeAlias = Surface | Wire | Sequence[Surface | Wire]


@dataclass(frozen=True, eq=False, repr=False)
class Currents:
    """What a plane wave of 1 V/m induces. The first index of a current is the wave's polarisation: V, then H.

    frequency     Hz
    theta, phi    the direction of the radar, degrees
    vertices      (n, 3), m, of the mesh that was solved
    triangles     (m, 3) indices
    segments      (k, 2, 3), m: the ends of each piece of wire
    surface       (2, m, 3), A/m: the mean on each triangle
    wire          (2, k, 3), A: the mean along each segment
    magnetic      (2, m, 3), V/m, on bodies and impedance surfaces; None if there are none
    """

    frequency: float
    theta: float
    phi: float
    vertices: Array
    triangles: NDArray[np.uint32]
    segments: Array
    surface: Phasors
    wire: Phasors
    magnetic: Phasors | None

    def __repr__(self) -> str:
        return (
            f"<Currents at {self.frequency:g} Hz, theta {self.theta:g}°, phi {self.phi:g}°, "
            f"on {len(self.triangles)} triangles and {len(self.segments)} segments>"
        )


class Rcs(Table):
    """The result of rcs(): the command's table, and its values as arrays, in m and dBsm.

    An array has an axis for each of frequency, theta, phi, obs_theta and obs_phi that is a sweep, and then two for the
    polarisations of the receiver and of the transmitter. V is 0 and H is 1.
    """

    def __init__(self, answer: Answer, sweeps: tuple[int, ...]) -> None:
        super().__init__(answer.contents)
        self._amplitude = answer.amplitudes.reshape(*sweeps, 2, 2)
        self._currents = tuple(Currents(**wave) for wave in answer.currents)

    @property
    def amplitude(self) -> Phasors:
        """S in m, where the scattered field tends to S E exp(−jkr)/r."""
        return self._amplitude

    @cached_property
    def dbsm(self) -> Array:
        """The cross section 4π|S|², in decibels above 1 m²."""
        return self._stacked((f"{pair}_dbsm" for pair in _POLARISATIONS), self._amplitude.shape)

    @cached_property
    def error_db(self) -> Array | None:
        """With converge=True, the estimated error of each cross section in dB."""
        if "vv_error_db" not in self:
            return None
        return self._stacked((f"{pair}_error_db" for pair in _POLARISATIONS), self._amplitude.shape)

    @property
    def currents(self) -> tuple[Currents, ...] | None:
        """With currents=True, those of each frequency and direction of the radar, in the order of the rows."""
        return self._currents or None

    def save(self, path: FilePath) -> None:
        """Writes the table as .csv, .json, .npy, .svg or .png, or the currents as .vtu for ParaView."""
        name = checked_text(path, "path")
        if os.path.splitext(name)[1].lower() != ".vtu":
            super().save(name)
        elif self._currents:
            _core.save_currents(self._currents, name)
        else:
            raise InputError(f"{name}: a .vtu file holds currents, and none were kept; call rcs() with currents=True")


def _listed(value: Value) -> list[Value]:
    if value is None:
        return []
    return list(value) if isinstance(value, list | tuple) else [value]


def _radar_case(name: str, targets: Targets, keys: dict[str, Value], *keyword_tables: str) -> Case:
    parts = _listed(targets)
    for part in parts:
        if not isinstance(part, Surface | Wire):
            refuse("targets", part, "give a Surface, a Wire or a list of them")
    for table, kind in ("surface", Surface), ("wire", Wire):
        keys[table] = [part for part in parts if isinstance(part, kind)] + _listed(keys.get(table)) or None
    observe = {key: value for key in ("theta", "phi") if (value := keys.pop("obs_" + key, None)) is not None}
    if observe and keys.get("observe") is not None:
        raise InputError("observe: obs_theta and obs_phi are its keys; give either them or it")
    keys["observe"] = observe or keys.get("observe")
    return make_case(name, keys, "sweep", "solver", "output", *keyword_tables)


def rcs(
    targets: Targets = (),
    *,
    currents: bool = False,
    converge: bool = False,
    device: str = "auto",
    threads: int | None = None,
    progress: Progress | None = None,
    **keys: Value,
) -> Rcs:
    """The radar cross section of a Surface, a Wire or a list of them, by the method of moments.

    frequency             Hz. Each of these five is one value or a sweep.
    theta, phi            the direction of the radar in degrees; by default 90 and 0
    obs_theta, obs_phi    that of the receiver; by default it stands with the radar
    currents              also keep the induced currents
    converge              extrapolate from ever finer meshes, and estimate the error

    The keys of [solver] and [output] are keywords too, such as accuracy="draft", interpolate=True and
    cross_sections=True. Any other table is a dict: material={"foam": dict(permittivity=1.1)}, ground={}.
    """
    case = _radar_case("rcs", targets, keys)
    options = {"--converge": ""} if checked_flag(converge, "converge") else {}
    request = Request("rcs", case, options=options, amplitudes=True, currents=checked_flag(currents, "currents"))
    answer = execute(request, device, threads, progress)
    receiver = {"obs_" + key: value for key, value in case.keys.get("observe", {}).items()}
    return Rcs(answer, answer.contents.swept_shape(case.keys | case.keys.get("sweep", {}) | receiver))


def image(
    targets: Targets = (),
    *,
    device: str = "auto",
    threads: int | None = None,
    progress: Progress | None = None,
    **keys: Value,
) -> Table:
    """A range profile from a band of frequencies, or an ISAR picture from a band and a sector, in m and dBsm.

    It takes the targets and the keys of rcs(), and those of [image]: window and oversample. The tables of a case may be
    given whole in their place, as in image(surface=[...], sweep=dict(...), image=dict(window="hann")).
    """
    request = Request("image", _radar_case("image", targets, keys, "image"))
    return Table(execute(request, device, threads, progress).contents)
