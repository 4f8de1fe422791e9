"""magpylib's objects as the keys of our sources. They are known by their class names, so magpylib is never imported."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ._messages import InputError
from ._values import Value

Keys = dict[str, Value]

# Gives an attribute of the object, which has the given number of dimensions unless it varies along a path.
Read = Callable[[str, int], Any]

_TETRAHEDRON_FACES = np.array([[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]])


def _magnet(kind: str, read: Read, **keys: Value) -> tuple[str, Keys]:
    return kind, keys | {"polarization": read("polarization", 1)}


def _cylinder(read: Read) -> tuple[str, Keys]:
    diameter, height = read("dimension", 1)
    return _magnet("cylinder", read, radius=diameter / 2, height=height)


def _cylinder_segment(read: Read) -> tuple[str, Keys]:
    inner, outer, height, *angles = read("dimension", 1)
    return _magnet("cylinder_segment", read, inner_radius=inner, outer_radius=outer, height=height, angles=angles)


def _tetrahedron(read: Read) -> tuple[str, Keys]:
    corners = read("vertices", 2)
    is_right_handed = np.linalg.det(corners[1:] - corners[0]) > 0
    faces = _TETRAHEDRON_FACES if is_right_handed else _TETRAHEDRON_FACES[:, ::-1]
    return _magnet("mesh", read, vertices=corners, triangles=faces)


_CONVERTERS: dict[str, Callable[[Read], tuple[str, Keys]]] = {
    "Cuboid": lambda read: _magnet("cuboid", read, size=read("dimension", 1)),
    "Cylinder": _cylinder,
    "CylinderSegment": _cylinder_segment,
    "Sphere": lambda read: _magnet("sphere", read, radius=read("diameter", 0) / 2),
    "Tetrahedron": _tetrahedron,
    "TriangularMesh": lambda read: _magnet("mesh", read, vertices=read("vertices", 2), triangles=read("faces", 2)),
    "Circle": lambda read: ("loop", {"radius": read("diameter", 0) / 2, "current": read("current", 0)}),
    "Polyline": lambda read: ("path", {"points": read("vertices", 2), "current": read("current", 0)}),
    "Dipole": lambda read: ("dipole", {"moment": read("moment", 1)}),
}


def magpylib_class(obj: object) -> str | None:
    """The name of the magpylib class that `obj` is of, or is derived from."""
    return next((kind.__name__ for kind in type(obj).__mro__ if kind.__module__.partition(".")[0] == "magpylib"), None)


def _reader(obj: Any) -> Read:
    def read(attribute: str, dimensions: int) -> Any:
        value = getattr(obj, attribute)
        if value is None:
            raise InputError(f"magpylib's {type(obj).__name__} has no {attribute}; set it")
        array = np.asarray(value.as_rotvec(degrees=True) if attribute == "orientation" else value)
        if array.ndim == dimensions:
            return array
        if len(array) > 1:
            raise InputError(
                f"magpylib's {type(obj).__name__} is on a path of {len(array)} steps; give it one {attribute}. "
                "For a moving body, force() and inductance() take sweeps of its pose"
            )
        return array[0]

    return read


def source_keys(obj: Any) -> Iterator[tuple[str, Keys]]:
    """The type and the keys of each source in `obj`."""
    kind, read = magpylib_class(obj), _reader(obj)
    if kind != "Collection" and kind not in _CONVERTERS:
        raise InputError(
            f"{type(obj).__name__} cannot be a source; use magpylib's {', '.join(_CONVERTERS)} or Collection"
        )
    placement = {"position": read("position", 1), "rotation": read("orientation", 1)}
    if kind in _CONVERTERS:
        source_type, keys = _CONVERTERS[kind](read)
        yield source_type, keys | placement
        return
    # The position and the orientation of a child are global already.
    for child in obj.children:
        if magpylib_class(child) != "Sensor":
            yield from source_keys(child)
