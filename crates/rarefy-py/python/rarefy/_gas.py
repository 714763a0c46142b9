"""A gas that is given by any two of ρ, p and T."""

from collections.abc import Callable, Collection, Mapping

import numpy as np

from ._arguments import Array
from ._errors import InputError

KEYS = ("rho", "ux", "uy", "uz", "T", "p")


def check_keys(name: str, keys: Collection[str]) -> None:
    """Refuses a key of the argument `name` that no gas has."""
    if unknown := [key for key in keys if key not in KEYS]:
        raise InputError(f"{name} has the key {unknown[0]!r}\nhelp: use {', '.join(KEYS)}")


def check_pair(name: str, keys: Collection[str]) -> None:
    """Refuses the argument `name` unless it has two of ρ, p and T."""
    if sum(key in keys for key in ("rho", "p", "T")) != 2:
        raise InputError(f'{name} needs exactly two of ρ, p and T: "rho" with "T" or "p", or "p" with "T"')


def without_pressure(
    name: str, gas: Mapping[str, Array], gas_constant: float, place: Callable[[int], str]
) -> dict[str, Array]:
    """`gas` with ρ or T in place of p. `place` says where the value with a given index lies."""
    if "p" not in gas:
        return dict(gas)
    known, derived = ("rho", "T") if "rho" in gas else ("T", "rho")
    # The solver checks ρ and T, and would blame the one that was not given.
    for key in ("p", known):
        values = gas[key].ravel()
        if (bad := np.flatnonzero(~(np.isfinite(values) & (values > 0)))).size:
            raise InputError(
                f"the {name} {key} is {values[bad[0]]:.4g}{place(int(bad[0]))}\n"
                "help: make it positive and finite"
            )
    others = {key: values for key, values in gas.items() if key != "p"}
    with np.errstate(all="ignore"):
        return {**others, derived: gas["p"] / (gas[known] * gas_constant)}
