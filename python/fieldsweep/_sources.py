"""The sources of magnetic fields."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, ClassVar, Protocol, TypeAlias, overload

from . import _core, _magpylib
from ._messages import InputError
from ._values import Case, Keyed, Value, refuse


class Source(Keyed):
    """What all sources share. A source is centred on its origin with its axis along z, and cannot be changed.

    Its keys are those of a [[source]], and are read when it is made. Any source may have these:

        position   [x, y, z], m
        rotation   a rotation vector in degrees, or a SciPy Rotation; it is applied first
        name       sources of one name are one rigid body, and one circuit in series
        copies     an (n, 3), (n, 6) or (n, 7) array, or a file: a position in m for each copy, then perhaps a rotation
                   vector in degrees, then perhaps a factor on its strength
    """

    __slots__ = ("_read", "_alone")
    _type: ClassVar[str]
    _read: _core.AlreadyRead
    _alone: _core.Prepared | None

    def __setstate__(self, keys: dict[str, Value]) -> None:
        super().__setstate__(keys)
        kind, name = type(self).__name__, self._keys.get("name")
        if not hasattr(self, "_type"):
            raise InputError("Source is only what the sources share; use one of them, such as Cuboid or Loop")
        if "type" in self._keys:
            raise InputError(f"type: the class {kind} gives the type; remove this key")
        case = Case(
            f'{kind} "{name}"' if isinstance(name, str) else kind, {"source": self._keys | {"type": self._type}}
        )
        object.__setattr__(self, "_read", _core.read_source(case))
        object.__setattr__(self, "_alone", None)

    def _in_case(self) -> _core.AlreadyRead:
        return self._read


class Loop(Source):
    """A circular filament: radius (m) and current (A, anticlockwise seen from +z).

    For its self inductance it needs a wire_radius (m). See Source for the keys that all sources have.
    """

    __slots__ = ()
    _type = "loop"


class Path(Source):
    """Straight filaments through points, an (n, 3) array in m, or through those of a file; and current (A).

    It is closed only if the last point is the first. For its self inductance it needs a wire_radius (m). See Source for
    the keys that all sources have.
    """

    __slots__ = ()
    _type = "path"


class Coil(Source):
    """A winding of rectangular section: inner_radius, outer_radius and height (m), turns, and current (A in each turn).

    See Source for the keys that all sources have.
    """

    __slots__ = ()
    _type = "coil"


class Coils(Source):
    """The filaments of a MAKEGRID file, in m and A, perhaps with scale, a factor on the currents of each group.

    For self inductances it needs a wire_radius (m). See Source for the keys that all sources have.
    """

    __slots__ = ()
    _type = "coils"


class Cuboid(Source):
    """A magnet with size, its three whole sides (m), and polarization (T, in its own axes).

    See Source for the keys that all sources have.
    """

    __slots__ = ()
    _type = "cuboid"


class Cylinder(Source):
    """A magnet with radius and height (m), polarization (T, in its own axes), and for a ring an inner_radius (m).

    See Source for the keys that all sources have.
    """

    __slots__ = ()
    _type = "cylinder"


class CylinderSegment(Source):
    """Part of a ring magnet: inner_radius, outer_radius and height (m), angles=[from, to] (degrees), polarization (T).

    See Source for the keys that all sources have.
    """

    __slots__ = ()
    _type = "cylinder_segment"


class Sphere(Source):
    """A magnet with radius (m) and polarization (T, in its own axes).

    See Source for the keys that all sources have.
    """

    __slots__ = ()
    _type = "sphere"


class Mesh(Source):
    """A magnet within a closed surface, with polarization (T, in its own axes).

    The surface is mesh, a file, perhaps with units; or vertices, an (n, 3) array in m, and triangles, an (m, 3) array
    of indices from 0. See Source for the keys that all sources have.
    """

    __slots__ = ()
    _type = "mesh"


class Dipole(Source):
    """A point dipole with a moment (A·m²). With copies, moment may be an (n, 3) array that has a row for each copy.

    See Source for the keys that all sources have.
    """

    __slots__ = ()
    _type = "dipole"


class Harmonics(Source):
    """A spherical-harmonic model, such as the Earth's.

    Its coefficients are in a file, with an epoch (a decimal year or a date) if they vary in time; or they are g and h,
    arrays in T that are indexed [n, m], with a radius (m). Further keys are normalization, kind, units and degree. See
    Source for those that all sources have.
    """

    __slots__ = ()
    _type = "harmonics"


class MagpylibObject(Protocol):
    """A source or a Collection of magpylib, as a type checker sees it."""

    @property
    def orientation(self) -> Any: ...


SourceLike: TypeAlias = "Source | MagpylibObject | Iterable[SourceLike]"

_CLASSES = {kind._type: kind for kind in Source.__subclasses__()}


def from_magpylib(obj: MagpylibObject, name: str | None = None) -> list[Source]:
    """The sources of a magpylib object, which is in SI, where it stands now. With a name they are one rigid body.

    It takes a Cuboid, Cylinder, CylinderSegment, Sphere, Tetrahedron, TriangularMesh, Circle, Polyline or Dipole, or a
    Collection of these and of Collections, whose Sensors are skipped.
    """
    return [_CLASSES[kind](**keys, name=name) for kind, keys in _magpylib.source_keys(obj)]


def _flattened(sources: Any, depth: int) -> Iterator[Source]:
    if isinstance(sources, Source):
        yield sources
    elif _magpylib.magpylib_class(sources):
        yield from from_magpylib(sources)
    elif (
        isinstance(sources, Iterable)
        and not isinstance(sources, str | bytes | dict)
        and getattr(sources, "ndim", 1) == 1
        and depth < 32
    ):
        for item in sources:
            yield from _flattened(item, depth + 1)
    else:
        refuse(
            "sources", sources, f"a {type(sources).__name__} is no source; give ours or magpylib's, or a list of them"
        )


def listed_sources(sources: SourceLike) -> tuple[Source, ...]:
    flat = tuple(_flattened(sources, 0))
    if not flat:
        raise InputError("sources: there are none; give one, such as Loop(radius=0.1, current=1)")
    return flat


class Sources(Sequence[Source]):
    """Sources that are checked and prepared once, for many calls. Any number of threads may share them.

    It is made from a source, a magpylib object, or a list of these, all in SI.
    """

    __slots__ = ("_sources", "_prepared")

    def __init__(self, sources: SourceLike) -> None:
        self._sources = listed_sources(sources)
        self._prepared = _core.Prepared(Case("Sources", {"source": tuple(source._read for source in self._sources)}))

    @overload
    def __getitem__(self, index: int) -> Source: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Source, ...]: ...
    def __getitem__(self, index: int | slice) -> Source | tuple[Source, ...]:
        return self._sources[index]

    def __len__(self) -> int:
        return len(self._sources)

    def __reduce__(self) -> tuple[type["Sources"], tuple[tuple[Source, ...]]]:
        return type(self), (self._sources,)

    def __repr__(self) -> str:
        shown = [*map(repr, self._sources[:5])] + [f"… {len(self) - 5} more"] * (len(self) > 5)
        return f"Sources([{', '.join(shown)}])"


def prepared(sources: SourceLike) -> _core.Prepared:
    """A single source keeps what is prepared for it, as Sources do."""
    if type(sources) is Sources:
        return sources._prepared
    if not isinstance(sources, Source):
        return Sources(sources)._prepared
    alone = sources._alone or Sources(sources)._prepared
    object.__setattr__(sources, "_alone", alone)
    return alone
