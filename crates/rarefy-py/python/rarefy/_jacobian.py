"""The derivative of the right-hand side, as a linear operator."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import Array, complex_array, real_array
from ._errors import InputError

# The dense matrix of this many unknowns takes 3.2 GB.
_MOST_DENSE_UNKNOWNS = 20_000


class Jacobian:
    """The derivative of `Simulation.rhs` at one state, on flattened states.

    The solvers in `scipy.sparse.linalg` that need no transpose take it as it is, such as `gmres` and `eigs`.
    `aslinearoperator` there gives it sums and multiples.

    With a linear scheme, a product takes four evaluations and errs by about 1e-9 of the largest eigenvalue.
    WENO adds eight for every two decades that f spans, and errs by about 1e-6, or 1e-5 at walls.
    """

    dtype = np.dtype(np.float64)
    shape: tuple[int, int]
    """The number of unknowns, twice."""

    def __init__(
        self, native: _native.Jacobian, state_shape: tuple[int, ...], check_process: Callable[[], None]
    ) -> None:
        self._native, self._state_shape, self._check_process = native, state_shape, check_process
        self.shape = (math.prod(state_shape),) * 2

    def matvec(self, change: ArrayLike) -> NDArray[Any]:
        """Its product with a real or complex vector, a column, or an array that is shaped like the state."""
        if np.iscomplexobj(change):
            parts = complex_array("the change of f", change)
            return np.asarray(self.matvec(parts.real) + 1j * self.matvec(parts.imag))
        self._check_process()
        given = real_array("the change of f", change)
        return self._native.apply(as_state(given, self._state_shape)).reshape(given.shape)

    def matmat(self, changes: ArrayLike) -> NDArray[Any]:
        """Its product with each column of a matrix."""
        return np.column_stack([self.matvec(column) for column in np.asarray(changes).T])

    def __matmul__(self, changes: ArrayLike) -> NDArray[Any]:
        is_matrix = np.ndim(changes) == 2 and np.shape(changes) != self._state_shape
        return (
            self.matmat(changes)
            if is_matrix and np.shape(changes)[0] == self.shape[0]
            else self.matvec(changes)
        )

    def toarray(self) -> Array:
        """The dense matrix, from a product for each column."""
        unknowns = self.shape[0]
        if unknowns > _MOST_DENSE_UNKNOWNS:
            raise InputError(
                f"the state has {unknowns} unknowns, too many for a dense matrix\n"
                f"help: use grids with at most {_MOST_DENSE_UNKNOWNS}, or an iterative solver"
            )
        transpose = np.eye(unknowns)
        for row in transpose:
            row[:] = self.matvec(row)
        return transpose.T


def as_state(values: Array, shape: tuple[int, ...]) -> Array:
    """A flat vector or a column in the shape of the state. The solver judges any other shape."""
    size = math.prod(shape)
    return values.reshape(shape) if values.shape in ((size,), (size, 1)) else values
