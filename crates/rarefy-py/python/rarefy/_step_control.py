"""The steps of `solve_ivp`: fixed ones, or ones that meet a tolerance."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, real_array
from ._errors import InputError

Advance: TypeAlias = Callable[[Array, float, float, float], Array]
"""The state after a step, from the state before it and the step's start, length and end."""
Step: TypeAlias = Callable[[Array, float, float], Array]
"""The same from the step's start and length alone."""

# What is left of an interval is round-off if it is less than this share of a step.
_ROUND_OFF = 1e-9
# Stiffness lowers the order of every method to 2 in places, so the estimate of the error counts on no more.
_TRUSTED_ORDER = 2
_SAFETY = 0.85
_LEAST_FACTOR, _MOST_FACTOR = 0.2, 3.0
_FIRST_SHARE = 1e-3
_ADVICE = "lower inner_step if it is above 1/|λ| of the fastest modes, and raise it if it is far below"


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
                raise Breakdown(f"y is not finite after t = {time}; {_ADVICE}, or lower step")
            time = reached
            yield time, y
        start = stop


@dataclass(kw_only=True)
class Scheme:
    """A way to take steps under a tolerance, and how it has fared. The defaults suit plain steps."""

    take: Step
    order: int
    step: float
    """The length to try next."""
    damp: Step | None = None
    """Takes one damping step: an inner step, or a step of the outermost level."""
    damping_step: float = 0.0
    shortest: float = 0.0
    """The shortest step whose parts still project."""
    overshoot: float = 0.0
    """How far beyond the end of a step `fun` may be called."""
    pause: float = 0.0
    """The time that other schemes cover before this one is tried again."""

    def damping_excess(self, y: Array, time: float, tolerance: Tolerance) -> float:
        """The error of a damping step from y, over what is allowed.

        Splitting a step in two ways cannot show it, since both take the same damping steps.
        """
        if self.damp is None:
            return 0.0
        once = self.damp(y, time, self.damping_step)
        twice = self.damp(once, time + self.damping_step, self.damping_step)
        return tolerance.excess((y - 2 * once + twice) / 2, np.maximum(abs(y), abs(twice)))

    def attempt(self, y: Array, time: float, length: float, tolerance: Tolerance) -> Array | None:
        """The state after two half steps, if it meets the tolerance. Either way, plans the next try."""
        if self.damping_excess(y, time, tolerance) > 1:
            self.pause = self.shortest
            return None
        # A whole step is no safe check: at λΔt = −11, RK4 and its halves both amplify a mode 440 times.
        halves, uneven = (
            self.take(self.take(y, time, first), time + first, length - first)
            for first in (length / 2, length / 3)
        )
        # The error of a part goes as this power of its length.
        power = min(self.order, _TRUSTED_ORDER) + 1
        ratio = ((1 / 3) ** power + (2 / 3) ** power) / (2 * (1 / 2) ** power)
        error = (uneven - halves) / (ratio - 1)
        excess = tolerance.excess(error, np.maximum(abs(y), abs(halves)))
        if excess <= 1:
            # Damping hides a fast transient that begins within the step from every slope.
            excess = max(excess, self.damping_excess(halves, time + length, tolerance))
        factor = _SAFETY * excess ** (-1 / (self.order + 1)) if excess > 0 else _MOST_FACTOR
        proposed = max(length * min(max(factor, _LEAST_FACTOR), _MOST_FACTOR), self.shortest)
        if excess <= 1:
            # A step that was cut short says nothing against the one before it.
            self.step = max(proposed, self.step) if length < self.step else proposed
            return halves
        if self.step <= self.shortest:
            self.pause = self.shortest
        self.step = proposed
        return None


def controlled_steps(
    schemes: list[Scheme],
    y: Array,
    start: float,
    stops: list[float],
    tolerance: Tolerance,
    longest: float,
    max_steps: int,
) -> Iterator[tuple[float, Array]]:
    """The same for steps that meet a tolerance, each by the first of `schemes` that can take it.

    The last scheme takes plain steps, which may be as short as they need to be.
    """
    plain, span = schemes[-1], stops[-1] - start
    least = math.ulp(min(plain.step, span))
    schemes[0].step = max(schemes[0].step, _FIRST_SHARE * span)
    # The clock is exact, because the steps through a fast transient may be below the round-off of t.
    clock, end, time, tries = Fraction(start), Fraction(stops[-1]), start, 0
    for stop in map(Fraction, stops):
        while clock < stop:
            if plain.step < least:
                raise Breakdown(
                    f"after t = {time}, no step is short enough for the tolerance; "
                    "the solution may be singular there, or fun not finite"
                )
            if tries >= max_steps:
                raise Breakdown(
                    f"the tolerance needs more than max_steps = {max_steps} steps, which reached t = {time}; "
                    f"{_ADVICE}, or raise the tolerance or max_steps"
                )
            to_stop, to_end = float(stop - clock), float(end - clock)
            for scheme in schemes:
                room = min(to_stop, to_end - scheme.overshoot)
                if scheme.pause <= 0 and min(room, longest) >= scheme.shortest:
                    break
            step = min(scheme.step, longest)
            length = room if step * (1 + _ROUND_OFF) >= room else step
            with np.errstate(all="ignore"):
                state = scheme.attempt(y, time, length, tolerance)
            # Steps that `t_eval` or `step` asks for are bounded in number already.
            if state is None or length not in (to_stop, longest):
                tries += 1
            if state is None:
                continue
            for scheme in schemes:
                scheme.pause -= length
            y, clock = state, stop if length == to_stop else clock + Fraction(length)
            if float(clock) > time or clock == stop:
                time = float(clock)
                yield time, y
