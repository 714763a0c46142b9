"""Exceptions and warnings, which carry the command line's messages."""

import sys
import warnings
from collections.abc import Iterable

from ._records import WarningRecord


class Error(Exception):
    """Any error of Rarefy's."""

    key: str | None = None
    """The dotted key of the case that is at fault, if one is."""


class InputError(Error, ValueError):
    """The case or an argument cannot work."""


class RunError(Error, RuntimeError):
    """The solution stopped being a gas, the steady method found no answer, or a fork lost the threads."""


class OutputError(Error, OSError):
    """A result could not be written."""


class RarefyWarning(UserWarning):
    """Something to know before trusting a result."""

    code: str = ""
    """Its kind, such as `velocity-tail`."""
    fix: list[str]
    """Values for `--set` that mend it, as `key=value`. It is empty if no key can."""

    def __init__(self, *args: object) -> None:
        super().__init__(*args)
        self.fix = []

    @property
    def overrides(self) -> dict[str, str]:
        """The fix, as `set=` takes it."""
        return dict(setting.split("=", 1) for setting in self.fix)


def warn(records: Iterable[WarningRecord]) -> None:
    """Warns at the line from which the package was called."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for record in records:
        warning = RarefyWarning(record["message"])
        warning.code, warning.fix = record["code"], list(record["fix"])
        warnings.warn(warning, stacklevel=level)
