"""A solver for the BGK and Boltzmann equations, from free-molecular flow to the Euler limit.

>>> import rarefy
>>> rarefy.run("sod", set={"space.x.cells": 50}).rho.shape
(50,)
"""

from . import _native
from ._case import cases
from ._errors import Error, InputError, OutputError, RarefyWarning, RunError
from ._fields import Fields, Result
from ._ode import OdeResult, solve_ivp
from ._records import Level, NamedResult, ParameterRow, Plan, ResultTrend, Summary, WarningRecord
from ._simulation import Simulation, run
from ._studies import Convergence, ParameterChart, Spectrum, converge, euler, plan, spectrum

__version__ = _native.VERSION

__all__ = [
    "Convergence",
    "Error",
    "Fields",
    "InputError",
    "Level",
    "NamedResult",
    "OdeResult",
    "OutputError",
    "ParameterChart",
    "ParameterRow",
    "Plan",
    "RarefyWarning",
    "Result",
    "ResultTrend",
    "RunError",
    "Simulation",
    "Spectrum",
    "Summary",
    "WarningRecord",
    "cases",
    "converge",
    "euler",
    "plan",
    "run",
    "solve_ivp",
    "spectrum",
]
