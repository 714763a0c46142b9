"""A solver for the BGK and Boltzmann equations, from free-molecular flow to the Euler limit.

>>> import rarefy
>>> rarefy.run("sod", set={"space.x.cells": 50}).rho.shape
(50,)
"""

from . import _native
from ._case import cases
from ._errors import Error, InputError, OutputError, RarefyWarning, RunError
from ._fields import Fields, Result
from ._jacobian import Jacobian
from ._ode import OdeResult, solve_ivp
from ._records import (
    Level,
    NamedResult,
    ParameterRow,
    Plan,
    ResultTrend,
    Summary,
    SweepPoint,
    TelescopicRow,
    WarningRecord,
)
from ._simulation import Simulation, run
from ._spectrum import ParameterChart, RateSample, Spectrum, spectrum
from ._studies import ComparedStudy, Convergence, converge, converge_over, euler, plan
from ._sweep import Sweep, sweep

__version__ = _native.VERSION

__all__ = [
    "ComparedStudy",
    "Convergence",
    "Error",
    "Fields",
    "InputError",
    "Jacobian",
    "Level",
    "NamedResult",
    "OdeResult",
    "OutputError",
    "ParameterChart",
    "ParameterRow",
    "Plan",
    "RarefyWarning",
    "RateSample",
    "Result",
    "ResultTrend",
    "RunError",
    "Simulation",
    "Spectrum",
    "Summary",
    "Sweep",
    "SweepPoint",
    "TelescopicRow",
    "WarningRecord",
    "cases",
    "converge",
    "converge_over",
    "euler",
    "plan",
    "run",
    "solve_ivp",
    "spectrum",
    "sweep",
]
