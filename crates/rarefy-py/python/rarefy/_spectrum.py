"""The eigenvalues of a case, and what its method makes of them."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _gas, _native
from ._arguments import Array, CaseLike, ComplexArray, Initial, Overrides, PathLike, complex_array, real_array
from ._case import load
from ._errors import InputError, warn
from ._records import ParameterRow, TelescopicRow

_GAS_AT_REST = {"rho": 1.0, "ux": 0.0, "uy": 0.0, "uz": 0.0, "T": 1.0}


@dataclass(frozen=True, eq=False, kw_only=True)
class ParameterChart:
    """The largest stable Δt for each K and a range of δt. The arrays are the columns of `parameters.csv`."""

    method: str
    """The case's projective method, or else `prk4`."""
    corrected: bool
    """Whether its O(δt) error is removed."""
    centre: float | None
    """The δt that puts the middle of the fast modes at 1 + λδt = 0, or `None` if inner steps do not pay."""
    inner_step: Array
    """δt."""
    k: NDArray[np.int64]
    """K."""
    largest_step: Array
    """The largest stable Δt, or 0 if none is stable."""
    evaluations: Array
    """The evaluations of a run at that Δt, or infinity if none is stable."""
    largest_linear_step: Array
    """The largest Δt that is stable for small disturbances of the initial and boundary gas, or 0."""
    own: ParameterRow | None
    """The row with the δt and K of the case, if it runs with this method."""
    cheapest: ParameterRow | None
    """The row with the fewest evaluations, if any is stable."""


@dataclass(frozen=True, eq=False, kw_only=True)
class RateSample:
    """The spectrum at one of the collision rates that a flow has. The arrays are as in `Spectrum`."""

    rate: float
    """ν/ε."""
    thetas: Array
    eigenvalues: ComplexArray
    amplifications: ComplexArray


class _Operator:
    """What computes a spectrum's matrices. A copy shares it, and a pickle leaves it behind."""

    def __init__(self, native: _native.Spectrum | None = None) -> None:
        self._native = native

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return type(self), ()

    def __deepcopy__(self, _: object) -> "_Operator":
        return self

    @property
    def native(self) -> _native.Spectrum:
        if self._native is None:
            raise InputError(
                "a pickled Spectrum holds only its arrays\nhelp: call rarefy.spectrum in this process"
            )
        return self._native


@dataclass(frozen=True, eq=False, kw_only=True)
class Spectrum:
    """The eigenvalues of the linearized, semi-discrete operator, at the greatest ν/ε of any place."""

    thetas: Array
    """The wavenumbers θ = kΔx, as rows of x, y and z."""
    eigenvalues: ComplexArray
    """A row for each θ, the least damped first."""
    amplifications: ComplexArray
    """A row for each θ, with the factor by which a step multiplies each mode."""
    state: dict[str, float]
    """The `rho`, `ux`, `uy`, `uz` and `T` about which the equation is linearized."""
    collision_rate: float
    """ν/ε in that state."""
    gap: float | None
    """The least fast |λ| over the greatest slow one, or `None` if that is under 2."""
    parameters: ParameterChart
    """The choices of δt and K, for the initial and boundary gas and their first waves."""
    rate_range: list[RateSample] = field(default_factory=list)
    """The spectra from the least ν/ε of the flow to its greatest. It is empty if the flow has one rate."""
    telescopic: list[TelescopicRow] = field(default_factory=list)
    """The rows of `telescopic.csv`. They need a telescopic method, or a range of rates."""
    _operator: _Operator = field(default_factory=_Operator, repr=False)

    def amplification(self, eigenvalue: ArrayLike, *, transport: ArrayLike = 0) -> ComplexArray:
        """The factor by which a step of the case's plan multiplies the solution of y′ = λy, for each λ.

        With `transport`, λ is the sum of the two. An IMEX method takes that part explicitly, and `eigenvalue`
        implicitly.
        """
        parts = complex_array("transport", transport), complex_array("the eigenvalue", eigenvalue)
        explicit, implicit = np.broadcast_arrays(*parts)
        return self._operator.native.amplification(explicit.ravel(), implicit.ravel()).reshape(
            implicit.shape
        )[()]

    def matrix(self, theta: ArrayLike) -> ComplexArray:
        """The matrix A in ∂f/∂t = Af, for a small wave f·exp(ik·x) with θ = kΔx along x or along each axis.

        It acts on the values of one cell of `Simulation.state`, flattened.
        """
        return self._operator.native.matrix(_one_theta(theta))

    def eigenvectors(self, theta: ArrayLike) -> tuple[ComplexArray, ComplexArray]:
        """The eigenvalues of that matrix, the least damped first, and a column of unit length for each."""
        return self._operator.native.eigenvectors(_one_theta(theta))


def spectrum(
    case: CaseLike,
    *,
    set: Overrides | None = None,
    initial: Initial | None = None,
    state: Mapping[str, float] | None = None,
    thetas: ArrayLike | None = None,
    out: PathLike | None = None,
    plots: bool = True,
) -> Spectrum:
    """The spectrum of a case, as from `rarefy spectrum`. The other arguments are those of `run`.

    Args:
        state: The gas to linearize about; what is left out is as in `{"rho": 1, "ux": 0, "T": 1}`. It may
            have `p` in place of `rho` or `T`, and in SI units it needs two of the three. The default is the
            initial or boundary state with the fastest waves.
        thetas: Values of θ = kΔx along x, or rows with a θ for each axis. The default goes from 0 to π.
    """
    loaded = load(case, set, initial)
    about = None if state is None else _whole_state(state, loaded)
    rows = None if thetas is None else _rows_of_three(real_array("thetas", thetas))
    native = _native.Spectrum(loaded, about, rows, out, plots)
    figures = json.loads(native.figures())
    eigenvalues, amplifications = native.modes()
    warn(figures["warnings"])
    gas, length = figures["state"], len(figures["thetas"])
    return Spectrum(
        thetas=np.array(figures["thetas"]),
        eigenvalues=eigenvalues.reshape(length, -1),
        amplifications=amplifications.reshape(length, -1),
        state=dict(zip(_GAS_AT_REST, [gas["rho"], *gas["u"], gas["T"]], strict=True)),
        collision_rate=figures["collision_rate"],
        gap=figures["gap"],
        parameters=_chart(figures["parameters"]),
        rate_range=[_rate_sample(*sample) for sample in native.rate_range()],
        telescopic=figures["telescopic"],
        _operator=_Operator(native),
    )


def _rate_sample(
    rate: float, thetas: list[list[float]], eigenvalues: ComplexArray, amplifications: ComplexArray
) -> RateSample:
    return RateSample(
        rate=rate,
        thetas=np.array(thetas),
        eigenvalues=eigenvalues.reshape(len(thetas), -1),
        amplifications=amplifications.reshape(len(thetas), -1),
    )


def _chart(chart: dict[str, Any]) -> ParameterChart:
    rows: list[ParameterRow] = chart["rows"]
    costs = [np.inf if row["evaluations"] is None else row["evaluations"] for row in rows]
    return ParameterChart(
        method=chart["method"],
        corrected=chart["corrected"],
        centre=chart["centre"],
        inner_step=np.array([row["inner_step"] for row in rows]),
        k=np.array([row["k"] for row in rows], dtype=np.int64),
        largest_step=np.array([row["largest_step"] for row in rows]),
        evaluations=np.array(costs, dtype=np.float64),
        largest_linear_step=np.array([row["largest_linear_step"] for row in rows]),
        own=chart["own"],
        cheapest=chart["cheapest"],
    )


def _whole_state(state: Mapping[str, float], case: _native.Case) -> list[float]:
    """ρ, ux, uy, uz and T."""
    _gas.check_keys("state", state)
    if "p" in state or case.is_in_si_units():
        _gas.check_pair("state", state)
        given = {key: real_array(f"state[{key!r}]", value) for key, value in state.items()}
        gas = _gas.without_pressure("state's", given, case.gas_constant(), lambda _: "")
        state = {key: float(value) for key, value in gas.items()}
    return list({**_GAS_AT_REST, **state}.values())


def _rows_of_three(thetas: Array) -> Any:
    rows = thetas.reshape(-1, 1) if thetas.ndim < 2 else thetas
    if rows.ndim > 2 or rows.shape[1] > 3:
        raise InputError(f"thetas has the shape {thetas.shape}\nhelp: give rows of at most three numbers")
    return np.pad(rows, [(0, 0), (0, 3 - rows.shape[1])]).tolist()


def _one_theta(theta: ArrayLike) -> list[float]:
    angles = np.atleast_1d(real_array("theta", theta))
    if angles.ndim > 1 or not 1 <= angles.size <= 3:
        raise InputError(f"theta has the shape {angles.shape}\nhelp: give one number, or one for each axis")
    return [*angles.tolist(), 0.0, 0.0][:3]
