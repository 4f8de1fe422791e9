"""Fields, force, inductance and field lines."""

import json
import os
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from . import _core
from ._commands import Request, execute
from ._messages import InputError
from ._points import as_points, checked_out
from ._sources import SourceLike, listed_sources, prepared
from ._table import Contents, Table
from ._values import Array, Case, Progress, Value, is_sweep, make_case, refuse

# The columns of each quantity, and the shape that it has at one point.
_QUANTITIES: dict[str, tuple[list[str], tuple[int, ...]]] = {
    "points": ([f"{i}_m" for i in "xyz"], (3,)),
    "b": ([f"b{i}_t" for i in "xyz"], (3,)),
    "h": ([f"h{i}_a_per_m" for i in "xyz"], (3,)),
    "magnitude": (["b_t"], ()),
    "gradient": ([f"db{i}_d{j}_t_per_m" for i in "xyz" for j in "xyz"], (3, 3)),
    "a": ([f"a{i}_tm" for i in "xyz"], (3,)),
    "potential": (["v_tm"], ()),
    "declination": (["declination_deg"], ()),
    "inclination": (["inclination_deg"], ()),
    "horizontal": (["bhorizontal_t"], ()),
    "geodetic": (["bnorth_t", "beast_t", "bdown_t"], (3,)),
    "spherical": (["br_t", "btheta_t", "bphi_t"], (3,)),
    "cylindrical": (["brho_t", "bphi_t", "bz_t"], (3,)),
}


class Field(Table):
    """The result of field(): the command's table, and its values as arrays in SI. Those not asked for are None.

    An array begins with the axes of the points, or of the grid. Vectors are Cartesian, except for `local`.
    """

    def __init__(self, contents: Contents, shape: tuple[int, ...], arrays: dict[str, Array]) -> None:
        super().__init__(contents)
        self._shape = shape
        self._arrays = arrays
        # A column that is kept from the file of points may have any name, such as "b_t" for a measured field.
        self._computed = {name for name, *_, is_copied in contents.columns if not is_copied}

    def _has(self, quantity: str) -> bool:
        return self._computed.issuperset(_QUANTITIES[quantity][0])

    def _array(self, quantity: str) -> Array:
        if quantity not in self._arrays:
            names, shape = _QUANTITIES[quantity]
            self._arrays[quantity] = self._stacked(names, self._shape + shape)
        return self._arrays[quantity]

    def _optional(self, quantity: str) -> Array | None:
        return self._array(quantity) if self._has(quantity) else None

    @property
    def points(self) -> Array:
        """The Cartesian positions, m. If they were given as an array that needed no conversion, this is that array."""
        return self._array("points")

    @property
    def b(self) -> Array:
        """The flux density, T."""
        return self._array("b")

    @property
    def local(self) -> Array:
        """B in T along the grid's own directions: north, east, down; r, θ, φ; ρ, φ, z; or x, y, z."""
        return self._array(next(filter(self._has, ("geodetic", "spherical", "cylindrical", "b"))))

    @property
    def h(self) -> Array | None:
        """The field strength (B − J)/μ0, A/m."""
        return self._optional("h")

    @property
    def magnitude(self) -> Array | None:
        """|B|, T."""
        return self._optional("magnitude")

    @property
    def gradient(self) -> Array | None:
        """Element [..., i, j] is ∂Bᵢ/∂xⱼ, T/m. It is the transpose of simsopt's dB_by_dX."""
        return self._optional("gradient")

    @property
    def a(self) -> Array | None:
        """The vector potential, T·m, with B = ∇ × A."""
        return self._optional("a")

    @property
    def potential(self) -> Array | None:
        """The scalar potential V, T·m, with μ0 H = −∇V."""
        return self._optional("potential")

    @property
    def declination(self) -> Array | None:
        """With "angles": the direction of B in degrees east of north."""
        return self._optional("declination")

    @property
    def inclination(self) -> Array | None:
        """With "angles": the direction of B in degrees below the horizontal."""
        return self._optional("inclination")

    @property
    def horizontal(self) -> Array | None:
        """With "angles": the horizontal part of B, T."""
        return self._optional("horizontal")


class Force(Table):
    """The result of force(): the command's table, and arrays in N and N·m with an axis for each sweep of the pose."""

    def __init__(self, contents: Contents, poses: tuple[int, ...]) -> None:
        super().__init__(contents)
        self._poses = poses

    @cached_property
    def force(self) -> Array:
        """On the body from all other sources, in the fixed axes, N."""
        return self._stacked((f"f{i}_n" for i in "xyz"), (*self._poses, 3))

    @cached_property
    def torque(self) -> Array:
        """About the shifted pivot, N·m."""
        return self._stacked((f"t{i}_nm" for i in "xyz"), (*self._poses, 3))


class Inductance(Table):
    """The result of inductance(): the command's table, and arrays in H and Wb with an axis for each sweep."""

    def __init__(self, contents: Contents, poses: tuple[int, ...]) -> None:
        super().__init__(contents)
        self._poses = poses
        self._circuits = int(self["circuit"][-1])

    @cached_property
    def matrix(self) -> Array:
        """(..., n, n) for n circuits, H. The self inductance of a filament that has no wire_radius is NaN."""
        count = self._circuits
        return self._stacked((f"l{i + 1}_h" for i in range(count)), (*self._poses, count, count))

    @cached_property
    def flux(self) -> Array:
        """(..., n): the linkage of each circuit from everything but itself, Wb."""
        return self._stacked(["flux_wb"], (*self._poses, self._circuits))


def flux_density(
    sources: SourceLike,
    points: Value,
    out: Array | None = None,
    *,
    device: str = "auto",
    threads: int | None = None,
    progress: Progress | None = None,
    **solver: Value,
) -> Array:
    """B in T, summed over the sources, at points of shape (..., 3) in m. The result has that shape too.

    C-contiguous float64 points are not copied. `out`, if given, is such an array of the same shape, and is filled and
    returned. The keys of [solver] are keywords: method, tolerance and precision.

    For many calls with the same sources, make them into Sources first.
    """
    where = as_points(points, "points")
    b = np.empty(where.shape) if out is None else checked_out(out, where)
    case = make_case("flux_density", solver, "solver") if solver else None
    prepared(sources).flux_density(where, b, case, device, threads, progress)
    return b


def _case_with(command: str, sources: SourceLike, keys: dict[str, Value], *keyword_tables: str) -> Case:
    if keys.get("source") is not None:
        raise InputError("source: the sources are the first argument; remove this keyword")
    return make_case(command, keys | {"source": listed_sources(sources)}, *keyword_tables)


def _field_at(sources: _core.Prepared, where: Array, case: Case, *execution: Any) -> Field:
    layout, report, flat = sources.field(where, case, *execution)
    flat["points"] = where.reshape(-1, 3)
    shape = where.shape[:-1]
    cells = {name: array[:, i] for key, array in flat.items() for i, name in enumerate(_QUANTITIES[key][0])}
    contents = Contents(layout, [cells[column[0]] for column in layout.columns], json.loads(report))
    return Field(contents, shape, {key: array.reshape(shape + _QUANTITIES[key][1]) for key, array in flat.items()})


def field(
    sources: SourceLike,
    points: Value = None,
    *,
    device: str = "auto",
    threads: int | None = None,
    progress: Progress | None = None,
    **keys: Value,
) -> Field:
    """B in T and further quantities, at points of shape (..., 3) in m, at those of a file, or on a grid.

    quantities   a list of any of "h", "magnitude", "gradient", "a", "potential" and "angles"
    a grid       x, y, z; r, theta, phi; r, phi, z; or latitude, longitude, height; in m and degrees. In that order,
                 each sweep gives the results an axis, and a single value gives none.

    The other keys of [points] and those of [solver] are keywords too, such as units, keep, method and tolerance.
    """
    if isinstance(points, str | os.PathLike):
        points = {"file": points}
    if points is not None and not isinstance(points, Mapping):
        case = make_case("field", keys, "output", "solver")
        return _field_at(prepared(sources), as_points(points, "points"), case, device, threads, progress)

    case = _case_with("field", sources, keys | {"points": points}, "points", "output", "solver")
    contents = execute(Request("field", case), device, threads, progress).contents
    grid = case.keys | case.keys.get("points", {})
    shape = contents.swept_shape(grid | {"rho": grid.get("r")}) if contents.axes else (len(contents.cells[0]),)
    return Field(contents, shape, {})


def _run_on_body(
    command: str, sources: SourceLike, body: Value, keys: dict[str, Value], *execution: Any
) -> tuple[Contents, tuple[int, ...]]:
    """The command's table, and the shape of its poses."""
    if body is not None and not isinstance(body, str | Mapping):
        refuse("body", body, "give the name that its sources have")
    keys["body"] = {"name": body} if isinstance(body, str) else body
    case = _case_with(command, sources, keys, "solver", *["body"] * (body is not None))
    contents = execute(Request(command, case), *execution).contents
    return contents, contents.swept_shape(case.keys | case.keys.get("body", {}), axes=0 if body is None else 6)


def force(
    sources: SourceLike,
    body: str,
    *,
    device: str = "auto",
    threads: int | None = None,
    progress: Progress | None = None,
    **keys: Value,
) -> Force:
    """The force in N and the torque in N·m that all other sources exert on those whose name is `body`.

    rx, ry, rz   a rotation vector in degrees, by which the body is turned about its pivot
    dx, dy, dz   its shift after that, m
    pivot        [x, y, z] in m; by default the position of its first source

    Each of the six is 0 by default, and may be a sweep. The results have an axis for each sweep, in the order dx, dy,
    dz, rx, ry, rz. The keys of [solver] are keywords too, such as tolerance.
    """
    if body is None:
        refuse("body", body, "give the name that its sources have")
    return Force(*_run_on_body("force", sources, body, keys, device, threads, progress))


def inductance(
    sources: SourceLike,
    body: str | None = None,
    *,
    device: str = "auto",
    threads: int | None = None,
    progress: Progress | None = None,
    **keys: Value,
) -> Inductance:
    """The inductance matrix in H and the flux linkages in Wb of the circuits, which are the loops, paths and coils.

    Sources of one name are one circuit, and so is each group of Coils. With a body, it takes the keywords of force().
    """
    return Inductance(*_run_on_body("inductance", sources, body, keys, device, threads, progress))


def lines(
    sources: SourceLike,
    starts: Value,
    *,
    device: str = "auto",
    threads: int | None = None,
    progress: Progress | None = None,
    **keys: Value,
) -> Array:
    """Points in m along the lines of B through `starts`, of shape (..., 3). The result has the shape (..., n, 3).

    length        n arc lengths in m, negative against B; a single number gives no axis
    phi, turns    or the first n = turns crossings of the half-plane at phi degrees, for a Poincaré section

    A line that ends early has NaN from there on. The keys of [solver] are keywords too, such as tolerance.
    """
    where = as_points(starts, "starts")
    case = make_case("lines", keys, "lines", "solver")
    traced = prepared(sources).lines(where, case, device, threads, progress)
    length = (case.keys | case.keys.get("lines", {})).get("length")
    has_axis = length is None or is_sweep(length)
    return traced.reshape(where.shape[:-1] + traced.shape[1 if has_axis else 2 :])
