"""The results of a case over the values of some keys."""

import json
import numbers
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import CaseLike, Initial, Overrides, PathLike, Varied, count
from ._errors import InputError, warn
from ._over import Over
from ._records import NamedResult, SweepPoint, WarningRecord

_OF_RUN = ("method", "steps", "rhs_evaluations", "seconds")


class Sweep(Mapping[str, NDArray[Any]]):
    """The columns of `sweep.csv` by their names, with a row for each point. The last key changes fastest.

    A result that a point lacks is NaN, and so is an error that was not measured.
    """

    points: list[SweepPoint]
    """The same rows, with their units, failures and warnings."""
    shape: tuple[int, ...]
    """The number of values of each key, so that `sweep[name].reshape(sweep.shape)` has an axis for each."""
    resumed: int
    """How many points an earlier sweep had finished."""

    def __init__(self, points: list[SweepPoint], shape: tuple[int, ...], resumed: int) -> None:
        self.points, self.shape, self.resumed = points, shape, resumed
        columns = {key: _column([point["values"][key] for point in points]) for key in points[0]["values"]}
        of_runs = {"status": np.array([_status(point) for point in points])}
        for name in dict.fromkeys(name for point in points for name in point["results"]):
            results = [point["results"].get(name) for point in points]
            of_runs[name] = np.array([result and result["value"] for result in results], dtype=float)
            of_runs[f"{name}.error"] = np.array(
                [result and result["error"] for result in results], dtype=float
            )
        of_runs |= {name: np.array([dict(point)[name] for point in points]) for name in _OF_RUN}
        of_runs["warnings"] = np.array(
            [" ".join(one["code"] for one in point["warnings"]) for point in points]
        )
        # A parameter that has the name of a column is told apart by its table.
        of_keys = {f"parameters.{key}" if key in of_runs else key: column for key, column in columns.items()}
        self._columns = of_keys | of_runs

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        return f"<Sweep of {len(self.points)} points: {', '.join(self)}>"


def sweep(
    case: CaseLike,
    over: Varied,
    *,
    set: Overrides | None = None,
    initial: Initial | None = None,
    threads: int = 0,
    out: PathLike | None = None,
    plots: bool = True,
    resume: bool = False,
) -> Sweep:
    """Solves a case for every combination of some values, as `rarefy sweep` does.

    A point that fails is a row with its reason, and gives a warning. The other arguments are those of `run`.

    Args:
        over: The values of each key or parameter, in a list or in a text such as `"geomspace(0.01, 1, 5)"`.
        resume: Whether to keep the points that `out` has for the very same cases.
    """
    if resume and out is None:
        raise InputError("resume needs the folder of the sweep\nhelp: give it as out=")
    varied = Over(over)
    loaded = varied.load(case, set, initial)
    text = _native.sweep(loaded, varied.texts, count("threads", threads), out, plots, resume)
    rows, resumed, warnings = json.loads(text)
    points = [_point(values, row) for values, row in zip(varied.combinations(), rows, strict=True)]
    warn([*(warning for point in points for warning in _warnings(point)), *warnings])
    return Sweep(points, varied.shape(), resumed)


def _point(values: dict[str, Any], row: dict[str, Any]) -> SweepPoint:
    def result(one: dict[str, Any]) -> NamedResult:
        return NamedResult(value=one["value"], unit=one["unit"], error=one["error"])

    return SweepPoint(
        values=values,
        failure=row["failure"],
        results={one["name"]: result(one) for one in row["results"]},
        warnings=row["warnings"],
        method=row["method"],
        steps=row["steps"],
        rhs_evaluations=row["rhs_evaluations"],
        seconds=row["seconds"],
    )


def _warnings(point: SweepPoint) -> Iterator[WarningRecord]:
    """Those of its run and its failure, each with the values of the point."""
    place = ", ".join(f"{key} = {value}" for key, value in point["values"].items())
    for warning in point["warnings"]:
        yield {**warning, "message": f"at {place}: {warning['message']}"}
    if point["failure"] is not None:
        yield WarningRecord(code="failed-point", message=f"at {place}: {_status(point)}", fix=[])


def _status(point: SweepPoint) -> str:
    return "ok" if point["failure"] is None else f"failed: {point['failure']}"


def _column(values: list[Any]) -> NDArray[Any]:
    """Numbers as an array of numbers, and any other values as they were given."""
    if all(isinstance(value, numbers.Real) for value in values):
        return np.array(values)
    return np.fromiter(values, dtype=object, count=len(values))
