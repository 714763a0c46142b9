"""From a name, a path or a dict to a validated case."""

import json
import os
import re
from collections.abc import Mapping

import numpy as np

from . import _gas, _native
from ._arguments import AXES, Array, CaseLike, Initial, Overrides, real_array
from ._errors import InputError


def cases() -> dict[str, str]:
    """The text of each built-in case, by its name. `tomllib.loads` makes it a dict to edit."""
    return dict(_native.builtin_cases())


def load(case: CaseLike, settings: Overrides | None, initial: Initial | None) -> _native.Case:
    """The case that the arguments `case`, `set` and `initial` of `run` describe."""
    if not isinstance(settings, Mapping | None):
        raise InputError('set must be a dict, such as {"space.x.cells": 400}')
    overrides = [(key, override(key, value)) for key, value in (settings or {}).items()]
    if initial is not None:
        if any(key.partition(".")[0] == "initial" for key, _ in overrides):
            raise InputError("initial= replaces [initial], which set= changes too\nhelp: use one of them")
        # This stands in for the table, so that the case need not have one.
        overrides.append(("initial", "{ rho = 1, T = 1 }"))
    if isinstance(case, Mapping):
        loaded = _native.Case.from_toml(_document(case), overrides)
    elif isinstance(case, str | os.PathLike):
        loaded = _native.Case.load(case, overrides)
    else:
        raise InputError(f"a case is a built-in name, a path or a dict, not {type(case).__name__}")
    return loaded if initial is None else loaded.with_initial(_states(loaded, initial))


def override(key: str, value: object) -> str:
    """A value as `--set` takes it."""
    return value if isinstance(value, str) else _toml(key, value)


def _states(case: _native.Case, initial: Initial) -> Array:
    """The row ρ, ux, uy, uz, T of each cell."""
    if not isinstance(initial, Mapping):
        raise InputError('initial must be a dict, such as {"rho": lambda x: 1 + x, "T": 1}')
    _gas.check_keys("initial", initial)
    _gas.check_pair("initial", initial)
    shape = tuple(case.shape())
    centres = case.points().reshape(-1, 3).T[: len(shape)].reshape(-1, *shape)

    def sample(key: str) -> Array:
        given = initial[key]
        values = real_array(f"initial[{key!r}]", given(*centres.copy()) if callable(given) else given)
        # NumPy would line a short shape up with the last axis, which on a square mesh hides the mistake.
        fits = values.ndim == len(shape) and all(
            n in (1, m) for n, m in zip(values.shape, shape, strict=True)
        )
        if values.ndim > 0 and not fits:
            raise InputError(
                f"initial[{key!r}] has the shape {values.shape}\n"
                f"help: give a number or the shape {shape}, the cells along each axis"
            )
        return np.broadcast_to(values, shape).ravel()

    def place(index: int) -> str:
        return " at " + ", ".join(f"{AXES[d]} = {axis.flat[index]:.4g}" for d, axis in enumerate(centres))

    sampled = {key: sample(key) for key in _gas.KEYS if key in initial}
    gas = _gas.without_pressure("initial", sampled, case.gas_constant(), place)
    at_rest = np.zeros_like(gas["rho"])
    return np.column_stack([gas.get(key, at_rest) for key in ("rho", "ux", "uy", "uz", "T")])


def _document(case: Mapping[str, object]) -> str:
    """A case file with a line for each key, for error messages to quote."""
    lines = [_pair(key, key, value) for key, value in case.items() if not isinstance(value, Mapping)]
    for name, table in case.items():
        if isinstance(table, Mapping):
            lines += [
                f"[{_key(name)}]",
                *(_pair(f"{name}.{key}", key, value) for key, value in table.items()),
            ]
    return "\n".join(lines) + "\n"


def _pair(path: str, key: object, value: object) -> str:
    return f"{_key(key)} = {_toml(path, value)}"


def _key(key: object) -> str:
    return str(key) if re.fullmatch(r"[A-Za-z0-9_-]+", str(key)) else _toml("", str(key))


def _toml(path: str, value: object) -> str:
    """`value`, which has the dotted key `path`, in TOML."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, os.PathLike):
        value = os.fsdecode(value)
    if isinstance(value, bool | str):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_pair(f"{path}.{key}", key, item) for key, item in value.items()) + " }"
    is_initial = path.startswith("initial.")
    if isinstance(value, list | tuple | range) and not is_initial:
        return "[" + ", ".join(_toml(path, item) for item in value) + "]"
    advice = "pass arrays and functions as initial=" if is_initial else "give a number, string, list or dict"
    error = InputError(f"{path}: a case cannot hold a {type(value).__name__}\nhelp: {advice}")
    error.key = path
    raise error
