"""The moments of a flow, as NumPy arrays."""

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np

from ._arguments import AXES, Array
from ._records import NamedResult, Summary

if TYPE_CHECKING:
    import xarray


class Fields:
    """The columns of `final.csv` at one time, as `fields.rho` or `fields["rho"]`.

    They are `x`…, `rho`, `ux`…, `T`, `p`, the heat flux `qx`… and the pressure tensor `pxx`, `pxy`….
    Each has the shape of the mesh, and is indexed `[i, j, k]` along x, y and z. Iteration gives the names.
    """

    time: float
    """The time."""
    units: dict[str, str]
    """The SI unit of `time` and of each column. It is empty for a case without `[gas]`."""

    def __init__(
        self, time: float, columns: Iterable[tuple[str, Array]], units: Mapping[str, str] | None = None
    ) -> None:
        self.time = time
        self.units = dict(units or {})
        self._columns = dict(columns)

    def __getitem__(self, name: str) -> Array:
        return self._columns[name]

    def __getattr__(self, name: str) -> Array:
        # `pickle` and `copy` ask for attributes before there are any columns.
        columns: dict[str, Array] = vars(self).get("_columns", {})
        if name not in columns:
            raise AttributeError(f"there is no field {name!r}; there are {', '.join(columns)}")
        return columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def __repr__(self) -> str:
        return f"<{type(self).__name__} at t = {self.time} of shape {self.rho.shape}: {', '.join(self)}>"

    def to_xarray(self) -> "xarray.Dataset":
        """The fields with the coordinates x, y, z and `time`. It needs the package xarray."""
        import xarray

        axes = AXES[: self.rho.ndim]
        centres = {
            axis: np.moveaxis(self[axis], d, 0).reshape(self.rho.shape[d], -1)[:, 0]
            for d, axis in enumerate(axes)
        }
        fields = {name: (axes, self[name]) for name in self if name not in axes}
        dataset = xarray.Dataset(fields, coords={**centres, "time": self.time})
        for name, unit in self.units.items():
            dataset[name].attrs["units"] = unit
        return dataset


class Result(Fields):
    """The final fields of a run, and what came before them."""

    summary: Summary
    """The method, the cost, the results and the warnings."""
    history: dict[str, Array]
    """The columns of `history.csv`: a value at the start and after each step. Empty for `euler`."""
    frames: list[Fields]
    """The fields at each output time."""
    case: str
    """The text of `case.toml`: the case as it was run, with every default filled in."""
    surface_loads: dict[str, dict[str, Array]]
    """The columns of `body_NAME.csv`, by the name of each body."""

    def __init__(
        self, final: Fields, summary: Summary, history: dict[str, Array], frames: list[Fields], case: str
    ) -> None:
        super().__init__(final.time, final._columns.items(), final.units)
        self.summary, self.history, self.frames, self.case = summary, history, frames, case
        self.surface_loads = {}

    @property
    def results(self) -> dict[str, NamedResult]:
        """The final loads, flows and means, by their names."""
        return self.summary["results"]
