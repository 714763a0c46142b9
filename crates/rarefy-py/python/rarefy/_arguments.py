"""The types of arguments, and the checks that several functions share."""

import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Array: TypeAlias = NDArray[np.float64]
ComplexArray: TypeAlias = NDArray[np.complex128]
PathLike: TypeAlias = str | os.PathLike[str]
CaseLike: TypeAlias = PathLike | Mapping[str, Any]
Overrides: TypeAlias = Mapping[str, Any]
Varied: TypeAlias = Mapping[str, str | Iterable[Any]]
Initial: TypeAlias = Mapping[str, ArrayLike | Callable[..., ArrayLike]]

AXES = ("x", "y", "z")


def real_array(name: str, value: object) -> Array:
    """`value` in double precision. Refuses what NumPy would convert with a loss or a guess."""
    return np.require(_numbers(name, value, "biuf", "real numbers"), np.float64, "A")


def complex_array(name: str, value: object) -> ComplexArray:
    """The same, for a value that may be complex."""
    return np.require(_numbers(name, value, "biufc", "numbers"), np.complex128, "A")


def _numbers(name: str, value: object, kinds: str, meant: str) -> NDArray[Any]:
    if np.ma.is_masked(value):
        raise InputError(f"{name} has masked values\nhelp: fill them in")
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise InputError(f"{name} is not an array: {error}") from None
    if array.dtype.kind not in kinds:
        raise InputError(f"{name} must be {meant}, not {type(value).__name__} of dtype {array.dtype}")
    return array


def count(name: str, value: object) -> int:
    """`value`, if it is a whole number that is not negative."""
    if not isinstance(value, int | np.integer) or not 0 <= int(value) < 2**31:
        raise InputError(f"{name} must be a whole number from 0 to 2**31 - 1, not {value!r}")
    return int(value)
