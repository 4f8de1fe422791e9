"""Arrays of points and of results, in the form in which the extension module uses them in place."""

from typing import Any

import numpy as np

from . import _core
from ._messages import InputError
from ._values import Array, Value, make_case, plain_array, refuse

_FLOAT64 = np.dtype(np.float64)


def as_points(points: Value, name: str) -> Array:
    """A C-contiguous float64 array of shape (..., 3). If `points` is one already, it is not copied."""
    array = points if type(points) is np.ndarray else plain_array(points, name)
    if array.shape[-1:] != (3,):
        if array.ndim == 0:
            refuse(name, points, "give an array of shape (..., 3)")
        raise InputError(f"{name}: found an array of shape {array.shape}; its last axis must be x, y and z")
    if array.dtype is _FLOAT64 and (flags := array.flags).c_contiguous and flags.aligned:
        return array
    if array.dtype.kind in "iuf":
        return np.require(array, np.float64, ["C", "A"])
    if array.dtype.kind not in "UO":
        raise InputError(f"{name}: found an array of {array.dtype}; give real numbers, in metres")
    return _core.read_points(make_case("", {name: array.reshape(-1, 3)}), name).reshape(array.shape)


def checked_out(out: Any, points: Array) -> Array:
    """`out`, if a vector for each of `points` can be written into it."""
    if not isinstance(out, np.ndarray):
        refuse("out", out, "give a NumPy array")
    if out.shape != points.shape or out.dtype != _FLOAT64:
        raise InputError(
            f"out: found {out.dtype} of shape {out.shape}; give float64 of the points' shape, {points.shape}"
        )
    flags = out.flags
    if not flags.writeable:
        raise InputError("out: it is read-only; give an array that can be written")
    if not (flags.c_contiguous and flags.aligned):
        raise InputError("out: it is not C-contiguous and aligned; give one such as np.empty(shape) makes")
    if np.may_share_memory(out, points):
        raise InputError("out: it shares memory with the points; give another array")
    return out
