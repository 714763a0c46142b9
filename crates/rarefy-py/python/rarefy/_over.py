"""The keys that a study varies, and their values."""

import itertools
from collections.abc import Iterable, Mapping
from typing import Any

from . import _native
from ._arguments import CaseLike, Initial, Overrides, Varied
from ._case import load, override
from ._errors import InputError

# One more than a study takes, so that it refuses an endless iterator.
_MOST_VALUES = 10_001


class Over:
    """The argument `over` of a study."""

    def __init__(self, over: Varied) -> None:
        if not isinstance(over, Mapping) or not all(isinstance(key, str) for key in over):
            raise InputError('over must be a dict, such as {"collision.epsilon": [0.01, 0.1, 1]}')
        self._values = {key: _listed(key, values) for key, values in over.items()}
        self.texts = [(key, [override(key, one) for one in values]) for key, values in self._values.items()]
        """Each key, with its values as `--set` takes them."""

    def load(self, case: CaseLike, settings: Overrides | None, initial: Initial | None) -> _native.Case:
        """The case to vary. If it is not whole without the varied keys, it takes their first values."""
        try:
            return load(case, settings, initial)
        except InputError:
            if not isinstance(settings, Mapping | None):
                raise
        first = {key: texts[0] for key, texts in self.texts if texts}
        return load(case, {**(settings or {}), **first}, initial)

    def combinations(self) -> list[dict[str, Any]]:
        """The value of each key in each combination. The last key changes fastest."""
        rows = itertools.product(*self._values.values())
        return [dict(zip(self._values, row, strict=True)) for row in rows]

    def shape(self) -> tuple[int, ...]:
        """The number of values of each key."""
        return tuple(map(len, self._values.values()))


def _listed(key: str, values: str | Iterable[Any]) -> list[Any]:
    if isinstance(values, str):
        return [_number_or_text(value) for value in _native.listed_values(key, values)]
    if isinstance(values, Mapping) or not isinstance(values, Iterable):
        raise InputError(f"the values of {key} are no list\nhelp: give them as [{values!r}, …]")
    return list(itertools.islice(values, _MOST_VALUES))


def _number_or_text(value: str) -> int | float | str:
    for kind in (int, float):
        try:
            return kind(value)
        except ValueError:
            continue
    return value
