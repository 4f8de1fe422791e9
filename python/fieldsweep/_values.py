"""Python's values in the few forms that the extension module reads. It checks what they mean."""

import datetime
import numbers
import os
import reprlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, NoReturn, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._messages import InputError

Array: TypeAlias = NDArray[np.float64]
FilePath: TypeAlias = str | os.PathLike[str]
Progress: TypeAlias = Callable[[float], object]

# What a key takes: a number, a string with a unit, a path, an array, or a list or a dict of these. Which of them is
# right depends on the key, so it is known only when the key is read.
Value: TypeAlias = Any

_DEEPEST = 32  # as in a case file; it also ends a list that holds itself
_LONG_LIST = 16  # from here on a list of numbers is quicker as one array


class Case(NamedTuple):
    """A case that is given as values. It mirrors io::GivenCase."""

    name: str
    keys: dict[str, Any]
    keyword_tables: tuple[str, ...] = ()


def make_case(name: str, keys: Mapping[str, Value], *keyword_tables: str) -> Case:
    """The keys of `keyword_tables` may stand at the top level of `keys`."""
    return Case(name, frozen_keys(keys), keyword_tables)


def refuse(name: str, value: object, remedy: str) -> NoReturn:
    raise InputError(f"{name}: found {reprlib.repr(value)}; {remedy}")


def frozen_keys(keys: Mapping[Any, Value], prefix: str = "", depth: int = 0) -> dict[str, Any]:
    table = {}
    for key, value in keys.items():
        if not isinstance(key, str):
            refuse(prefix + "key", key, "a key must be a string")
        if value is not None:
            table[checked_text(key, prefix + "key")] = frozen(value, prefix + key, depth)
    return table


def frozen(value: Value, name: str, depth: int = 0) -> Any:
    """A private copy made of floats, bools, strings, tuples, dicts and read-only float64 arrays."""
    if depth > _DEEPEST:
        raise InputError(f"{name.partition('.')[0]}: lists and dicts are nested over {_DEEPEST} deep; flatten them")
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, float | int | numbers.Real):
        try:
            return float(value)
        except OverflowError:
            raise InputError(f"{name}: the number is too large; give one below 1e308") from None
    if isinstance(value, numbers.Complex):
        return repr(complex(value))
    if isinstance(value, str | os.PathLike):
        return checked_text(value, name)
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, Keyed):
        return value._in_case()
    if isinstance(value, _core.AlreadyRead):
        return value
    if isinstance(value, Mapping):
        return frozen_keys(value, name + ".", depth + 1)
    if hasattr(type(value), "as_rotvec"):  # SciPy's Rotation
        return frozen(value.as_rotvec(degrees=True), name, depth + 1)
    if hasattr(type(value), "__array__"):
        return _frozen_array(plain_array(value, name), name, depth)
    if isinstance(value, Sequence) and not isinstance(value, bytes | bytearray):
        if len(value) >= _LONG_LIST and (array := _as_numbers(value)) is not None:
            return _frozen_array(array, name, depth)
        return tuple(frozen(item, f"{name}.{index}", depth + 1) for index, item in enumerate(value))
    refuse(name, value, "give a number, a string, an array, or a list or a dict of these")


def _frozen_array(array: NDArray[Any], name: str, depth: int) -> Any:
    if array.ndim == 0 or array.dtype.kind not in "iuf":
        return frozen(array.tolist(), name, depth + 1)
    copy = np.array(array, dtype=np.float64, order="C")
    copy.flags.writeable = False
    return copy


def _as_numbers(items: Sequence[Value]) -> NDArray[Any] | None:
    """The items as one array, if they are plain numbers or equal rows of them."""
    first = items[0][0] if isinstance(items[0], list | tuple) and items[0] else items[0]
    if not isinstance(first, float | int) and type(first) is not np.ndarray:
        return None
    try:
        array = np.asarray(items)
    except (ValueError, TypeError):
        return None
    return array if array.dtype.kind in "iuf" else None


def plain_array(value: Value, name: str) -> NDArray[Any]:
    """As np.asarray, but it refuses what that would drop without a word: a unit or a mask."""
    if hasattr(type(value), "unit") or hasattr(type(value), "units"):
        refuse(name, value, 'its unit is not read; give bare numbers in SI, or strings such as "5 mm"')
    if getattr(value, "mask", None) is not None and isinstance(value, np.ma.MaskedArray) and np.ma.is_masked(value):
        raise InputError(f"{name}: some of its values are masked; fill them in or leave them out")
    try:
        return np.asarray(value)
    except (ValueError, TypeError):
        refuse(name, value, "give an array, or lists of one length")


def checked_text(value: object, name: str) -> str:
    """A string or a path that C++ can hold."""
    if not isinstance(value, str | os.PathLike):
        refuse(name, value, "give a string or a path")
    text = str.__str__(os.fsdecode(value))
    try:
        is_sound = b"\0" not in text.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError:
        is_sound = False
    if not is_sound:
        refuse(name, text, "remove the character that is NUL or not Unicode")
    return text


def checked_flag(value: object, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        refuse(name, value, "give True or False")
    return bool(value)


def is_sweep(value: object) -> bool:
    """Whether a frozen value is a list, a range or a count, and so gets an axis even if it has only one value."""
    return isinstance(value, tuple | dict | np.ndarray) or (isinstance(value, str) and ":" in value)


def _thawed(value: Any) -> Any:
    """A frozen value in which nothing that is shared can be changed."""
    if isinstance(value, dict):
        return {key: _thawed(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return tuple(map(_thawed, value))
    return value.view() if isinstance(value, np.ndarray) else value


def _comparable(value: Any) -> Any:
    if isinstance(value, dict):
        return frozenset((key, _comparable(item)) for key, item in value.items())
    if isinstance(value, np.ndarray):
        return tuple(map(_comparable, value)) if value.ndim > 1 else tuple(value.tolist())
    return tuple(map(_comparable, value)) if isinstance(value, tuple) else value


def _shown(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return repr(value.tolist()) if value.size < _LONG_LIST else f"<array of shape {value.shape}>"
    return f"[{', '.join(map(_shown, value))}]" if isinstance(value, tuple) else repr(value)


class Keyed:
    """One table of a case, such as a [[source]]. It cannot be changed, and its keys can be read as attributes."""

    __slots__ = ("_keys",)
    _keys: dict[str, Any]

    def __init__(self, *unnamed: NoReturn, **keys: Value) -> None:
        if unnamed:
            refuse(type(self).__name__, unnamed[0], "name each argument, as in position=[0, 0, 1]")
        self.__setstate__(keys)

    def replace(self, **keys: Value) -> Self:
        """A copy with some keys changed. None removes a key."""
        return type(self)(**self._keys | keys)

    def _in_case(self) -> Any:
        return self._keys

    def __getattr__(self, key: str) -> Value:
        if key.startswith("_") or key not in self._keys:
            raise AttributeError(f"this {type(self).__name__} was given no {key}")
        return _thawed(self._keys[key])

    def __setattr__(self, key: str, value: object) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} cannot be changed; replace({key}=...) gives a new one")

    def __delattr__(self, key: str) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} cannot be changed; replace({key}=None) gives a new one")

    def __getstate__(self) -> dict[str, Any]:
        return self._keys

    def __setstate__(self, keys: dict[str, Value]) -> None:
        table = frozen_keys(keys)
        # A path must still lead to its file in a process with another working folder.
        for key in ("file", "mesh", "copies"):
            if isinstance(table.get(key), str) and table[key]:
                table[key] = os.path.join(os.getcwd(), table[key])
        object.__setattr__(self, "_keys", table)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Keyed):
            return NotImplemented
        return type(self) is type(other) and bool(_comparable(self._keys) == _comparable(other._keys))

    def __hash__(self) -> int:
        return hash((type(self), _comparable(self._keys)))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{key}={_shown(value)}' for key, value in self._keys.items())})"
