"""The types of arguments, and the checks that several functions share."""

import os
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Array: TypeAlias = NDArray[np.float64]
PathLike: TypeAlias = str | os.PathLike[str]
CaseLike: TypeAlias = PathLike | Mapping[str, Any]
Overrides: TypeAlias = Mapping[str, Any]
Initial: TypeAlias = Mapping[str, ArrayLike | Callable[..., ArrayLike]]

AXES = ("x", "y", "z")


def real_array(name: str, value: object) -> Array:
    """`value` in double precision. Refuses what NumPy would convert with a loss or a guess."""
    if np.ma.is_masked(value):
        raise InputError(f"{name} has masked values\nhelp: fill them in")
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise InputError(f"{name} is not an array: {error}") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must be real numbers, not {type(value).__name__} of dtype {array.dtype}")
    return np.require(array, np.float64, "A")


def count(name: str, value: object) -> int:
    """`value`, if it is a whole number that is not negative."""
    if not isinstance(value, int | np.integer) or not 0 <= int(value) < 2**31:
        raise InputError(f"{name} must be a whole number from 0 to 2**31 - 1, not {value!r}")
    return int(value)
