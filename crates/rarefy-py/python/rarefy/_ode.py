"""Projective and telescopic integration of any stiff ODE."""

import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Array, count, real_array
from ._errors import InputError
from ._step_control import Breakdown, Scheme, Step, Tolerance, controlled_steps, fixed_steps

_Slope: TypeAlias = Callable[[float, Array], Array]
_Levels: TypeAlias = list[tuple[int, float | None]]

_ORDERS = {"pfe": 1, "prk2": 2, "prk3": 3, "prk4": 4}


@dataclass(frozen=True, eq=False, kw_only=True)
class OdeResult:
    """The result of `solve_ivp`, with SciPy's names."""

    t: Array
    """The times."""
    y: Array
    """The solution, with a row for each unknown and a column for each time."""
    nfev: int
    """The number of calls of `fun`."""
    success: bool
    """Whether the end was reached. If not, `t` and `y` stop at the last good step."""
    message: str
    """Why the integration ended."""


def solve_ivp(
    fun: Callable[..., ArrayLike],
    t_span: tuple[float, float],
    y0: ArrayLike,
    method: Literal["pfe", "prk2", "prk3", "prk4"] = "prk4",
    t_eval: ArrayLike | None = None,
    *,
    step: float | None = None,
    inner_step: float,
    rtol: float | None = None,
    atol: ArrayLike | None = None,
    max_steps: int = 100_000,
    k: int = 2,
    levels: Sequence[int | tuple[int, float]] = (),
    corrected: bool = True,
    args: Sequence[Any] | None = None,
) -> OdeResult:
    """Solves y′ = fun(t, y, *args) by projective steps, which need no Jacobian.

    Each slope of the outer Runge-Kutta method is taken after K + 1 small forward Euler steps, which damp
    the fast modes. Give a `step`, or a tolerance, or both. `fun` is called only at times within `t_span`.

    With a tolerance, plain steps of classical RK4 take over wherever projective ones cannot meet it: in fast
    transients, over intervals too short to project, and where the error of the inner steps is too large.

    Args:
        fun: Returns y′ with the shape of y. Its exceptions pass through.
        t_span: The start, and an end that is not before it.
        y0: The state at the start, in one dimension.
        method: The outer method, of order 1 to 4.
        t_eval: Increasing times at which to keep y; a step is shortened to land on each. The default is
            the start and every step.
        step: Δt, which must resolve the slow modes. If there is a tolerance too, no step is longer.
        inner_step: δt. Choose 1/|λ| of the fastest modes.
        rtol: The relative error allowed in a step, which is measured by splitting the step in two ways.
            It is 1e-3 if only `atol` is given.
        atol: The absolute error allowed, as one number or one for each unknown. It is 1e-6 if only `rtol`
            is given.
        max_steps: The most steps that a tolerance may try before it gives up. Those whose length is set by
            `step` or `t_eval` do not count.
        k: K.
        levels: Makes the method telescopic, for fast modes that are spread out and not in one cluster.
            Each level, innermost first, takes K + 1 steps of the one below and extrapolates over M more.
            It is a pair (K, M), or K alone for the largest M that is stable for all real λ from −1/δt to 0.
        corrected: Whether to remove the O(δt) error, at no cost. It has no effect on "pfe". A tolerance
            cannot see that error, and so needs it removed.
        args: Further arguments of `fun`.
    """
    y = real_array("y0", y0)
    if y.ndim != 1 or not np.isfinite(y).all():
        raise InputError("y0 must be finite numbers in one dimension")
    start, end, kept = _times(t_span, t_eval, step)
    tolerance = Tolerance.of(rtol, atol, y.size)
    pairs = [(level, None) if isinstance(level, int | np.integer) else level for level in levels]
    counted = [(count("K of a level", inner), m) for inner, m in pairs]
    k, max_steps = count("k", k), count("max_steps", max_steps)
    stepper = _stepper(method, inner_step, k, counted, corrected)
    calls = 0

    def slope(time: float, state: Array) -> Array:
        nonlocal calls
        calls += 1
        # Only round-off takes a stage beyond the ends.
        time = min(max(time, start), end)
        values = np.atleast_1d(
            real_array("the result of fun", fun(time, state, *(() if args is None else args)))
        )
        if values.shape != y.shape:
            raise InputError(f"fun returned the shape {values.shape}, but y has the shape {y.shape}")
        return values

    # The inner steps of the last stage lie beyond the end of a step, so inner steps alone reach the very end.
    overshoot = 0.0 if method == "pfe" else 2 * stepper.damping_time

    def advance(state: Array, time: float, length: float, reached: float) -> Array:
        landing = min(length, max(overshoot - (end - reached), 0))
        for part in (length - landing, landing / 2, landing / 2):
            if part > 0:
                state = stepper.step(slope, time, part, state)
            time += part
        return state

    stops = [*(kept or ()), end]
    if tolerance is not None:
        if not corrected and method != "pfe":
            raise InputError("a tolerance cannot see the error that corrected=False leaves: give only a step")
        schemes = _schemes(slope, method, inner_step, k, counted)
        steps = controlled_steps(schemes, y, start, stops, tolerance, step or math.inf, max_steps)
    elif step is not None:
        steps = fixed_steps(advance, y, start, stops, step)
    else:
        raise InputError("give a step, or a tolerance as rtol or atol")
    solution, failure = {start: y}, None
    wanted = None if kept is None else set(kept)
    try:
        for time, state in steps:
            if wanted is None or time in wanted:
                solution[time] = state
    except Breakdown as breakdown:
        failure = str(breakdown)
    if wanted is not None and start not in wanted:
        del solution[start]
    return OdeResult(
        t=np.array(list(solution)),
        y=np.array(list(solution.values())).reshape(len(solution), y.size).T,
        nfev=calls,
        success=failure is None,
        message=failure or "the end of t_span was reached",
    )


def _stepper(method: str, inner_step: float, k: int, levels: _Levels, corrected: bool) -> _native.Stepper:
    try:
        return _native.Stepper(method, inner_step, k, levels, corrected)
    except ValueError as error:
        raise InputError(*error.args) from None


def _schemes(slope: _Slope, method: str, inner_step: float, k: int, levels: _Levels) -> list[Scheme]:
    """What a tolerance chooses from: the method, then the same with ever fewer levels, then plain RK4."""

    def step_of(stepper: _native.Stepper) -> Step:
        return lambda y, time, length: stepper.step(slope, time, length, y)

    def plain(outer: str) -> Step:
        # K = 0 and a negligible inner step leave only the outer method.
        return step_of(_stepper(outer, sys.float_info.min, 0, [], False))

    schemes = [Scheme(take=plain("prk4"), order=4, step=float(inner_step))]
    damp = plain("pfe")
    for depth, outer_k in enumerate([*(level_k for level_k, _ in levels), k]):
        stepper = _stepper(method, inner_step, outer_k, levels[:depth], True)
        shortest = 4 * stepper.damping_time
        schemes.append(
            Scheme(
                take=step_of(stepper),
                order=_ORDERS[method],
                step=shortest,
                damp=damp,
                damping_step=stepper.damping_time / (outer_k + 1),
                shortest=shortest,
                overshoot=2 * stepper.damping_time,
            )
        )
        # A step of a level is a projective forward Euler step on the levels below it.
        damp = step_of(_stepper("pfe", inner_step, outer_k, levels[:depth], False))
    return schemes[::-1]


def _times(
    t_span: ArrayLike, t_eval: ArrayLike | None, step: float | None
) -> tuple[float, float, list[float] | None]:
    """The start, the end and the times to keep, once they are checked."""
    span = real_array("t_span", t_span)
    if span.shape != (2,) or not -math.inf < span[0] <= span[1] < math.inf:
        raise InputError("t_span must be a finite start and end, in this order: damping only works forwards")
    start, end = span.tolist()
    if step is not None and not math.ulp(max(abs(start), abs(end))) < step < math.inf:
        raise InputError(f"step must be positive, finite and above the round-off of t, not {step}")
    if t_eval is None:
        return start, end, None
    kept = real_array("t_eval", t_eval)
    if kept.ndim != 1 or not ((start <= kept) & (kept <= end)).all() or (np.diff(kept) <= 0).any():
        raise InputError("t_eval must increase, and lie within t_span")
    return start, end, kept.tolist()
