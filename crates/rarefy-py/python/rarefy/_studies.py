"""The commands other than `run`."""

import dataclasses
import json
import tempfile
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _gas, _native
from ._arguments import Array, CaseLike, Initial, Overrides, PathLike, count, real_array
from ._case import load
from ._errors import InputError, warn
from ._fields import Fields, Result
from ._records import Level, ParameterRow, Plan, ResultTrend

_GAS_AT_REST = {"rho": 1.0, "ux": 0.0, "uy": 0.0, "uz": 0.0, "T": 1.0}


def plan(case: CaseLike, *, set: Overrides | None = None, initial: Initial | None = None) -> Plan:
    """The method, δt, K, Δt, cost and memory of a run, and why. The arguments are those of `run`."""
    return cast(Plan, json.loads(_native.plan(load(case, set, initial))))


def euler(
    case: CaseLike,
    *,
    set: Overrides | None = None,
    initial: Initial | None = None,
    out: PathLike | None = None,
    plots: bool = True,
) -> Result:
    """Solves the Euler limit of a case, for the fields up to `p`. The arguments are those of `run`."""
    loaded = load(case, set, initial)
    shape = tuple(loaded.shape())
    with tempfile.TemporaryDirectory() if out is None else nullcontext(out) as folder:
        report = json.loads(_native.euler(loaded, folder, plots and out is not None))
        warn(report["warnings"])

        def read(name: str, time: float) -> Fields:
            with Path(folder, name).open() as table:
                names = table.readline().strip().split(",")
                columns = np.loadtxt(table, delimiter=",").T.reshape(-1, *shape)
            units = {name: unit for name in [*names, "time"] if (unit := loaded.unit(name))}
            return Fields(time, zip(names, np.ascontiguousarray(columns), strict=True), units)

        frames = [read(f"frame_{index:04}.csv", time) for index, time in enumerate(report["times"])]
        summary = report["summary"]
        return Result(read("final.csv", summary["time"]), summary, {}, frames, loaded.to_toml())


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
class Spectrum:
    """The eigenvalues of the linearized, semi-discrete operator."""

    thetas: Array
    """The wavenumbers θ = kΔx, as rows of x, y and z."""
    eigenvalues: NDArray[np.complex128]
    """A row for each θ, the least damped first."""
    amplifications: NDArray[np.complex128]
    """A row for each θ, with the factor by which a step multiplies each mode."""
    state: dict[str, float]
    """The `rho`, `ux`, `uy`, `uz` and `T` about which the equation is linearized."""
    collision_rate: float
    """ν/ε in that state."""
    gap: float | None
    """The least fast |λ| over the greatest slow one, or `None` if that is under 2."""
    parameters: ParameterChart
    """The choices of δt and K, for the initial and boundary gas and their first waves."""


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
    text, eigenvalues, amplifications = _native.spectrum(loaded, about, rows, out, plots)
    figures = json.loads(text)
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


@dataclass(frozen=True, kw_only=True)
class Convergence:
    """The errors and observed orders of a study."""

    levels: list[Level]
    """The runs, coarsest first."""
    reference: str
    """What the errors were measured against."""
    field: str
    """The field that the notes are about: `rho`, or the one that varies most if ρ is nearly uniform."""
    design_order: int | None
    """The order to expect in smooth flow."""
    notes: list[str]
    """What the study changed in the case, and what has ended the convergence, if anything."""
    results: dict[str, ResultTrend] = dataclasses.field(default_factory=dict)
    """How each named result changes from level to level."""


def converge(
    case: CaseLike,
    refine: Literal["space", "time", "velocity", "epsilon"],
    *,
    levels: int | None = None,
    set: Overrides | None = None,
    initial: Initial | None = None,
    threads: int = 0,
    out: PathLike | None = None,
    plots: bool = True,
) -> Convergence:
    """A convergence study, as from `rarefy converge`. The other arguments are those of `run`.

    Args:
        refine: What changes from one level to the next. With `initial`, which is sampled on one mesh, it
            cannot be space.
        levels: From 2 to 10. The default is 4, or 2 where several axes are refined.
    """
    if refine == "space" and initial is not None:
        raise InputError(
            "initial= is sampled on one mesh, which cannot be refined\n"
            "help: give [initial] as expressions, or refine time, velocity or epsilon"
        )
    levels = None if levels is None else count("levels", levels)
    loaded = load(case, set, initial)
    study = json.loads(_native.converge(loaded, refine, levels, count("threads", threads), out, plots))
    warn(study.pop("warnings"))
    study["results"] = {trend["name"]: trend for trend in study["results"]}
    return Convergence(**study)
