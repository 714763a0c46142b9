"""`plan`, `euler` and convergence studies."""

import dataclasses
import json
import tempfile
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeAlias, cast

import numpy as np

from . import _native
from ._arguments import CaseLike, Initial, Overrides, PathLike, Varied, count
from ._case import load
from ._errors import InputError, warn
from ._fields import Fields, Result
from ._over import Over
from ._records import Level, Plan, ResultTrend, WarningRecord

Refine: TypeAlias = Literal["space", "time", "velocity", "epsilon"]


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
    inner_step_errors: dict[str, dict[str, float]] = dataclasses.field(default_factory=dict)
    """In a time study of a projective method that is not corrected, its error of order δt by field and norm.

    It is the same at every level, so their errors leave it out.
    """


@dataclass(frozen=True, kw_only=True)
class ComparedStudy:
    """The study of one combination of values."""

    values: dict[str, Any]
    """The value of each key."""
    study: Convergence | None
    """The study, unless it failed."""
    failure: str | None
    """Why it failed."""


def converge(
    case: CaseLike,
    refine: Refine,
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
    settings = _settings(refine, levels, initial, threads)
    study, warnings = json.loads(_native.converge(load(case, set, initial), settings, out, plots))
    warn(warnings)
    return _study(study)


def converge_over(
    case: CaseLike,
    refine: Refine,
    over: Varied,
    *,
    levels: int | None = None,
    set: Overrides | None = None,
    initial: Initial | None = None,
    threads: int = 0,
    out: PathLike | None = None,
    plots: bool = True,
) -> list[ComparedStudy]:
    """A study for every combination of some values, as from `rarefy converge --over`.

    The arguments are those of `converge` and `sweep`. A study that fails gives a warning, unless all do.
    """
    settings, varied = _settings(refine, levels, initial, threads), Over(over)
    text = _native.converge_over(varied.load(case, set, initial), settings, varied.texts, out, plots)
    rows, warnings = json.loads(text)
    compared = [
        ComparedStudy(values=values, study=study and _study(study), failure=failure)
        for values, (study, failure) in zip(varied.combinations(), rows, strict=True)
    ]
    failures = [f"at {one.values}: failed: {one.failure}" for one in compared if one.failure is not None]
    warn([*warnings, *(WarningRecord(code="failed-point", message=one, fix=[]) for one in failures)])
    return compared


def _settings(
    refine: Refine, levels: int | None, initial: Initial | None, threads: int
) -> tuple[str, int | None, int]:
    if refine == "space" and initial is not None:
        raise InputError(
            "initial= is sampled on one mesh, which cannot be refined\n"
            "help: give [initial] as expressions, or refine time, velocity or epsilon"
        )
    return refine, None if levels is None else count("levels", levels), count("threads", threads)


def _study(study: dict[str, Any]) -> Convergence:
    return Convergence(**{**study, "results": {trend["name"]: trend for trend in study["results"]}})
