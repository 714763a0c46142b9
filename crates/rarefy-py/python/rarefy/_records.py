"""The keys of the dicts that are returned. Later versions may add more."""

from typing import Any, NotRequired, TypedDict


class NamedResult(TypedDict):
    """One load, flow or mean. `error` is absolute, and `None` if it was not measured."""

    value: float
    unit: str
    error: float | None
    mesh_error: NotRequired[float]
    velocity_error: NotRequired[float]


class ErrorEstimate(TypedDict):
    """What solving on other grids has found. `fields` has the mean errors of rho, u and T."""

    unknown: str | None
    fields: dict[str, dict[str, float]]
    coarser_cells: list[list[int]]
    other_velocity_nodes: list[int]
    meets_tolerance: bool | None


class RefinementLevel(TypedDict):
    """Grids on the way to a tolerance. `error` is the relative one of the `worst` result or field."""

    cells: list[int]
    velocity_nodes: list[int]
    worst: str | None
    error: float | None
    unknown: str | None


class WarningRecord(TypedDict):
    """A warning. `fix` holds values for `--set`, and may be empty."""

    code: str
    message: str
    fix: list[str]


class ResultTrend(TypedDict):
    """One named result at every level that a study has solved. An order takes three levels."""

    name: str
    unit: str
    is_main: bool
    values: list[float]
    orders: list[float | None]
    mesh_error: float | None


class Summary(TypedDict):
    """The contents of `summary.json`."""

    method: str
    step: float
    inner_step: float | None
    k: int | None
    levels: NotRequired[list[list[float]]]
    steps: int
    cycles: int | None
    time: float
    rhs_evaluations: int
    solve_seconds: float
    drift: dict[str, float]
    replans: int
    retries: int
    fallbacks: int
    unstable_steps: int
    first_order_faces: int | None
    steady: bool | None
    residual: float | None
    change_to_come: float | None
    balance: NotRequired[dict[str, float]]
    walls: list[dict[str, Any]]
    flows: list[dict[str, Any]]
    bodies: list[dict[str, Any]]
    accuracy: dict[str, Any] | None
    error_estimate: NotRequired[ErrorEstimate]
    refinement: NotRequired[list[RefinementLevel]]
    rarefaction: NotRequired[dict[str, Any]]
    conductance: NotRequired[dict[str, Any]]
    notes: NotRequired[list[str]]
    results: dict[str, NamedResult]
    warnings: list[WarningRecord]


class Plan(TypedDict):
    """What `rarefy plan --json` prints."""

    method: str
    order: NotRequired[int]
    reason: str
    step: float
    inner_step: float | None
    k: int | None
    inner: NotRequired[str]
    corrected: bool
    levels: list[list[float]]
    largest_step: float | None
    largest_linear_step: float | None
    limited_by_boundary: bool
    state: dict[str, Any]
    collision_rates: list[float]
    steps: int
    rhs_evaluations: int
    max_cycles: int | None
    velocity_nodes: list[int]
    unknowns: int
    memory_bytes: int
    alternatives: list[dict[str, Any]]
    warnings: list[str]
    typed_warnings: list[WarningRecord]
    rarefaction: NotRequired[dict[str, Any]]
    notes: NotRequired[list[str]]


class ParameterRow(TypedDict):
    """What one δt and K allow. If no step is stable, `largest_step` is 0 and `evaluations` is `None`."""

    inner_step: float
    k: int
    largest_step: float
    evaluations: int | None
    largest_linear_step: float


class TelescopicRow(TypedDict):
    """The cheapest stable telescopic method with `depth` equal levels of one K, and the cost of a run."""

    depth: int
    level_k: int
    levels: list[list[float]]
    inner_step: float
    k: int
    step: float
    evaluations: int


class SweepPoint(TypedDict):
    """One point of a sweep. If it has a `failure`, it has only the results that have error bars."""

    values: dict[str, Any]
    failure: str | None
    results: dict[str, NamedResult]
    warnings: list[WarningRecord]
    method: str
    steps: int
    rhs_evaluations: int
    seconds: float


class Level(TypedDict):
    """One run of a convergence study. `errors` and `orders` go by field, then by "l1", "l2" or "max"."""

    size: float
    cells: list[int]
    velocity_nodes: list[int]
    summary: Summary
    time_error: float | None
    errors: dict[str, dict[str, float]]
    orders: dict[str, dict[str, float]]
