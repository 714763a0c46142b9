"""The steps of `solve_ivp`: fixed ones, or ones that meet a tolerance."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, real_array
from ._errors import InputError

Advance: TypeAlias = Callable[[Array, float, float, float], Array]
"""The state after a step, from the state before it and the step's start, length and end."""

# What is left of an interval is round-off if it is less than this share of a step.
_ROUND_OFF = 1e-9
# Stiffness lowers the order of every method to 2 in places, so the estimate of the error counts on no more.
_TRUSTED_ORDER = 2
_SAFETY = 0.85
_LEAST_FACTOR, _MOST_FACTOR = 0.2, 3.0
_FIRST_SHARE = 1e-3


class Breakdown(Exception):
    """No further step can be taken."""


@dataclass(frozen=True)
class Tolerance:
    """The error that a step may make."""

    relative: float
    absolute: Array

    @classmethod
    def of(cls, rtol: float | None, atol: ArrayLike | None, unknowns: int) -> Self | None:
        """The tolerance, if there is one. The defaults are SciPy's."""
        if rtol is None and atol is None:
            return None
        relative = real_array("rtol", 1e-3 if rtol is None else rtol)
        absolute = real_array("atol", 1e-6 if atol is None else atol)
        if relative.shape != () or not 1e-14 <= relative < 1:
            raise InputError(f"rtol must be a number from 1e-14 to below 1, not {rtol}")
        if absolute.shape not in [(), (unknowns,)] or not ((absolute >= 0) & (absolute < math.inf)).all():
            raise InputError("atol must be finite and not negative, as one number or one for each unknown")
        return cls(float(relative), absolute)

    def excess(self, error: Array, y: Array) -> float:
        """The largest error over what is allowed, or infinity if that is not a number."""
        allowed = np.maximum(self.absolute + self.relative * abs(y), np.finfo(float).tiny)
        excess = float(np.max(abs(error) / allowed, initial=0))
        return math.inf if math.isnan(excess) else excess


def fixed_steps(
    advance: Advance, y: Array, start: float, stops: list[float], step: float
) -> Iterator[tuple[float, Array]]:
    """The time and the state after each step. Only one that lands on a stop is not whole."""
    time = start
    for stop in stops:
        whole = max(math.ceil((stop - start) / step - _ROUND_OFF) - 1, 0)
        for index in range(1, whole + 2 if stop > start else 0):
            is_last = index > whole
            reached = stop if is_last else start + index * step
            y = advance(y, time, stop - start - whole * step if is_last else step, reached)
            if not np.isfinite(y).all():
                raise Breakdown(
                    f"y is not finite after t = {time}; match inner_step to the fastest modes, or lower step"
                )
            time = reached
            yield time, y
        start = stop


def controlled_steps(
    advance: Advance,
    y: Array,
    time: float,
    stops: list[float],
    tolerance: Tolerance,
    order: int,
    lengths: tuple[float, float],
) -> Iterator[tuple[float, Array]]:
    """The same for steps that are each taken whole and in halves, which are kept if the two agree.

    `lengths` has the shortest step whose halves still project, and the longest that is allowed.
    """
    shortest = max(lengths[0], 16 * math.ulp(max(abs(time), abs(stops[-1]))))
    step = max(_FIRST_SHARE * (stops[-1] - time), 4 * shortest)
    for stop in stops:
        while time < stop:
            step = min(step, lengths[1])
            reached = stop if time + step * (1 + _ROUND_OFF) >= stop else time + step
            length = reached - time
            middle = time + length / 2
            with np.errstate(all="ignore"):
                whole = advance(y, time, length, reached)
                halves = advance(advance(y, time, length / 2, middle), middle, length / 2, reached)
                error = (halves - whole) / (2 ** min(order, _TRUSTED_ORDER) - 1)
                excess = tolerance.excess(error, np.maximum(abs(y), abs(halves)))
            factor = _SAFETY * excess ** (-1 / (order + 1)) if excess > 0 else _MOST_FACTOR
            proposed = length * min(max(factor, _LEAST_FACTOR), _MOST_FACTOR)
            if excess <= 1:
                # A step that was cut short to land says nothing against the one before it.
                step = max(proposed, step if reached == stop else 2 * shortest)
                time, y = reached, halves
                yield time, y
            elif proposed > shortest:
                step = proposed
            else:
                raise Breakdown(
                    f"after t = {time}, the tolerance needs steps as short as the inner ones; "
                    "match inner_step to the fastest modes, or raise the tolerance"
                )
