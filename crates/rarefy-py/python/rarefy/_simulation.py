"""Solving a case, at once or step by step."""

import functools
import json
import os
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Array, CaseLike, Initial, Overrides, PathLike, count, real_array
from ._case import load
from ._errors import InputError, RunError, warn
from ._fields import Fields, Result
from ._jacobian import Jacobian, as_state
from ._records import NamedResult, Summary


def run(
    case: CaseLike,
    *,
    set: Overrides | None = None,
    initial: Initial | None = None,
    threads: int = 0,
    out: PathLike | None = None,
    plots: bool = True,
    resume: bool = False,
) -> Result:
    """Solves a case, as `rarefy run` does.

    Args:
        case: A built-in name, the path of a TOML file, or a dict with the same tables.
        set: Values by dotted key, such as `{"collision.epsilon": 1e-3}`. A string is read as by `--set`.
        initial: Replaces `[initial]`. It has two of `rho`, `p` and `T`, and any of `ux`, `uy` and `uz`.
            Each is a number, an array with the shape of the mesh, or a function of the arrays x, y, z of
            cell centres, with an argument for each axis of the mesh.
        threads: The most to use; 0 means one for each core. Results do not depend on it.
        out: A folder for the command line's files. Without it nothing is written.
        plots: Whether `out` gets plots.
        resume: Whether to go on from the checkpoint in `out`. The result's history and frames start there.

    Raises:
        InputError, RunError, OutputError: With the command line's message.
        KeyboardInterrupt: After Ctrl-C, at the end of a step. `out` then has a checkpoint.
    """
    return Simulation(case, set=set, initial=initial, threads=threads).run(
        out=out, plots=plots, resume=resume
    )


class Simulation:
    """A case to advance step by step. After an error or Ctrl-C it holds the last good state.

    The arguments are those of `rarefy.run`. With `checkpoint`, it starts from that file and not at time 0.
    With `start`, it takes the state and the time of that simulation, whose grids may be finer or coarser.
    One thread at a time may use it. The child of a fork can advance it only if it runs on one thread.
    """

    def __init__(
        self,
        case: CaseLike,
        *,
        set: Overrides | None = None,
        initial: Initial | None = None,
        threads: int = 0,
        checkpoint: PathLike | None = None,
        start: "Simulation | None" = None,
    ) -> None:
        if start is not None:
            if not isinstance(start, Simulation) or checkpoint is not None:
                raise InputError(
                    "start takes a Simulation, in place of a checkpoint\nhelp: give one of the two"
                )
            start._check_process()
        donor = None if start is None else start._native
        loaded = load(case, set, initial)
        self._native: _native.Simulation = _native.Simulation(
            loaded, count("threads", threads), checkpoint, donor
        )
        self._process = os.getpid()
        self._warn()

    def step(self) -> None:
        """Takes one step, shortened if it reaches an output time or the end. Does nothing once finished.

        With the steady method it takes one cycle. If that method gives up, it raises `RunError` and keeps
        the best state. A run that measures its errors first solves on coarser grids, within its first step.
        With `accuracy.tolerance`, a step may instead move the run to the start of finer grids.
        """
        self._check_process()
        try:
            self._native.step()
        finally:
            self._warn()

    def advance_to(self, time: float) -> None:
        """Takes steps until exactly `time`, which may lie past the case's end. The steady method refuses."""
        self._check_process()
        try:
            self._native.advance_to(time)
        finally:
            self._warn()

    def run(self, *, out: PathLike | None = None, plots: bool = True, resume: bool = False) -> Result:
        """Takes steps until it is finished. The arguments are those of `rarefy.run`."""
        if resume and out is None:
            raise InputError("resume needs the folder of the checkpoint\nhelp: give it as out=")
        self._check_process()
        try:
            frames, history = self._native.run(out, plots, resume)
        finally:
            self._warn()
        summary = self.summary
        result = Result(self.fields(), summary, dict(history), [Fields(*one) for one in frames], self.case)
        result.surface_loads = {body["name"]: self.surface_loads(body["name"]) for body in summary["bodies"]}
        return result

    def fields(self) -> Fields:
        """The present moments."""
        return Fields(*self._native.fields())

    @property
    def results(self) -> dict[str, NamedResult]:
        """The present loads, flows and means, by their names."""
        return cast(dict[str, NamedResult], json.loads(self._native.results()))

    def surface_loads(self, name: str) -> dict[str, Array]:
        """The columns of `body_NAME.csv`: the present loads on each piece of a body, along its surface."""
        columns = self._native.surface_loads(name)
        if columns is None:
            names = ", ".join(body["name"] for body in self.summary["bodies"]) or "none"
            raise InputError(f"the case has no body {name!r}\nhelp: its bodies are: {names}")
        return dict(columns)

    def save(self, path: PathLike) -> None:
        """Writes a checkpoint."""
        self._native.save(path)

    @property
    def f(self) -> Array:
        """A read-only copy of the distribution, indexed by the space axes and then the velocity axes.

        It is integrated over any reduced dimensions. Assign a whole array to replace it: the time stays,
        the method is planned for the new states, and drift is measured from there on.
        """
        f = self._native.distribution()
        # A write to the copy would be lost without a word.
        f.flags.writeable = False
        return f

    @f.setter
    def f(self, f: ArrayLike) -> None:
        self._check_process()
        self._native.set_distribution(real_array("f", f))
        self._warn()

    @property
    def state(self) -> Array:
        """A read-only copy of all the unknowns. Without reduced dimensions or internal energy, that is `f`.

        With them, an axis of length 2 follows the space axes: f, and the energy that f carries in those
        degrees of freedom. Assign a whole array to replace it, as for `f`. It may be flat.
        """
        state = self._native.state()
        state.flags.writeable = False
        return state

    @state.setter
    def state(self, state: ArrayLike) -> None:
        self.f = self._as_state(real_array("the state", state))

    def rhs(self, f: ArrayLike, t: float | None = None) -> Array:
        """∂f/∂t at any `f` that is shaped like `state` or flat, in the same shape. The run is not affected.

        Values may be negative, but collisions need a positive density and temperature in each cell. The
        boundary values and the force are those of the time `t`, which by default is the present one.
        """
        return self._evaluate("rhs", f, t)

    def transport(self, f: ArrayLike, t: float | None = None) -> Array:
        """The part −v·∇f − a·∇ᵥf of `rhs`, with the boundaries. It takes any signed `f`."""
        return self._evaluate("transport", f, t)

    def collisions(self, f: ArrayLike) -> Array:
        """The rest of `rhs`: the collision term, with its factor ν/ε."""
        return self._evaluate("collisions", f, None)

    def jacobian(self, f: ArrayLike | None = None, t: float | None = None) -> Jacobian:
        """The derivative of `rhs` at `f` and `t`, which by default are the present ones."""
        self._check_process()
        state = self._as_state(real_array("f", self.state if f is None else f))
        native = self._native.jacobian(self.time if t is None else t, state)
        return Jacobian(native, state.shape, self._check_process)

    def _evaluate(self, part: str, f: ArrayLike, t: float | None) -> Array:
        self._check_process()
        _keep_temporaries()
        given = real_array("f", f)
        term = self._native.evaluate(part, self.time if t is None else t, self._as_state(given))
        return term.reshape(given.shape)

    def _as_state(self, values: Array) -> Array:
        return as_state(values, tuple(self._native.state_shape()))

    @property
    def velocities(self) -> tuple[Array, ...]:
        """The nodes along each velocity axis. An axisymmetric flow has vx, the angle and the speed."""
        return tuple(nodes for nodes in map(self._native.velocities, range(3)) if nodes.size)

    @property
    def time(self) -> float:
        """The time reached."""
        return self._native.time()

    @property
    def finished(self) -> bool:
        """Whether it has reached its end or the steady state that its case asks for, or has given up."""
        return self._native.is_finished()

    @property
    def summary(self) -> Summary:
        """The method and the cost so far."""
        return cast(Summary, json.loads(self._native.summary()))

    @property
    def case(self) -> str:
        """The case as it is run, in TOML, with every default filled in."""
        return self._native.case()

    def _check_process(self) -> None:
        """The child of a fork would wait forever for threads that it has not inherited."""
        if self._process != os.getpid() and self._native.threads() > 1:
            raise RunError(
                "this Simulation was inherited through a fork, which does not copy its threads\n"
                "help: make it in the process that uses it, or make it with threads=1"
            )

    def _warn(self) -> None:
        warn(json.loads(self._native.take_warnings()))


@functools.cache
def _keep_temporaries() -> None:
    """Lets an integrator's temporary arrays stay in the process, which nearly halves its time.

    glibc gives free memory back to the system, to be faulted in again, once there is twice as much of it as
    in the largest block that was ever freed. This block is just under the 32 MiB up to which that adapts.
    """
    np.empty(4_000_000)
