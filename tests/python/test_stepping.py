"""Stepping, the distribution, the GIL and Ctrl-C."""

import signal
import threading

import numpy as np
import pytest

import rarefy

# Without an interruption each call takes many seconds, and then its test fails.
LONG = {"time.end": 5000, "space.x.cells": 64}


def test_steps_equal_a_run(tmp_path):
    simulation = rarefy.Simulation("sod", threads=1)
    simulation.step()
    simulation.save(tmp_path / "first.rarefy")
    while not simulation.finished:
        simulation.step()
    resumed = rarefy.Simulation("sod", checkpoint=tmp_path / "first.rarefy")
    assert resumed.time == 0.004
    assert simulation.fields().rho.tobytes() == resumed.run().rho.tobytes() == rarefy.run("sod").rho.tobytes()


def test_a_given_distribution_relaxes_at_the_exact_rate():
    simulation = rarefy.Simulation("density-wave", set={"time.method": "rk4", "time.step": 1e-4})
    (v,) = simulation.velocities
    beams = 0.3 * np.exp(-((v - 1.5) ** 2)) + 0.6 * np.exp(-((v + 0.5) ** 2))
    simulation.f = np.broadcast_to(beams, simulation.f.shape)
    start = simulation.fields()
    assert start.rho == pytest.approx(0.9 * np.sqrt(np.pi), rel=1e-12)
    simulation.advance_to(0.01)
    assert simulation.time == 0.01
    # In a uniform gas f − M decays as exp(−t/ε), and M carries no heat but what the grid cuts off.
    assert simulation.fields().qx == pytest.approx(start.qx / np.e, rel=1e-5)


def test_an_axisymmetric_distribution_has_angles_and_speeds(tmp_path):
    case = {
        "space": {
            "geometry": "axisymmetric",
            "x": {"from": 0, "to": 1, "cells": 1},
            "y": {"from": 0, "to": 1, "cells": 8},
        },
        "collision": {"epsilon": 0.1},
        "initial": {"rho": 1, "T": 1},
        "boundary": {"y": "wall"},
        "time": {"end": 0.05},
    }
    simulation = rarefy.Simulation(case, initial={"rho": 1, "T": 1, "uz": lambda x, y: 0.3 * y})
    _, angle, speed = simulation.velocities
    simulation.f = simulation.f * (1 + 0.01 * np.outer(np.cos(angle), speed))
    assert simulation.fields().uy == pytest.approx(0.01, rel=1e-6)
    simulation.step()
    simulation.save(tmp_path / "first.rarefy")
    resumed = rarefy.Simulation(case, checkpoint=tmp_path / "first.rarefy")
    assert np.array_equal(resumed.f, simulation.f)


def test_a_bad_distribution_changes_nothing():
    simulation = rarefy.Simulation("sod")
    before = simulation.f
    for f, message in [(before.T, "shape"), (-before, "not a gas"), (before * np.nan, "not a gas")]:
        with pytest.raises(rarefy.InputError, match=message):
            simulation.f = f
    with pytest.raises(ValueError, match="read-only"):
        simulation.f[0] = 0
    assert np.array_equal(simulation.f, before)


def interrupt(call):
    """Presses Ctrl-C from another Python thread, which can only run if `call` releases the GIL."""
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.5, signal.raise_signal, [signal.SIGINT])
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            call()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, handler)


@pytest.mark.parametrize("call", [rarefy.Simulation.run, lambda simulation: simulation.advance_to(5000)])
def test_ctrl_c_leaves_a_simulation_that_can_go_on(call):
    simulation = rarefy.Simulation("density-wave", set=LONG)
    interrupt(lambda: call(simulation))
    stopped = simulation.time
    simulation.step()
    assert 0 < stopped < simulation.time < 5000


def test_ctrl_c_leaves_a_checkpoint(tmp_path):
    interrupt(lambda: rarefy.run("density-wave", set=LONG, out=tmp_path))
    assert (
        0 < rarefy.Simulation("density-wave", set=LONG, checkpoint=tmp_path / "checkpoint.rarefy").time < 5000
    )


def test_the_steady_method_has_a_residual_for_each_cycle():
    result = rarefy.run("couette", set={"time.method": "steady", "space.x.cells": 12})
    assert result.summary["steady"]
    assert result.history["cycle"][-1] == result.summary["cycles"]
    assert result.history["residual"][-1] == result.summary["residual"]


def test_a_steady_method_that_gives_up_keeps_its_best_state():
    simulation = rarefy.Simulation("couette", set={"time.method": "steady", "time.max_cycles": 2})
    with pytest.raises(rarefy.InputError, match=r"time\.method"):
        simulation.advance_to(1)
    for _ in range(2):
        with pytest.raises(rarefy.RunError, match=r"time\.max_cycles"):
            simulation.run()
    assert simulation.summary["cycles"] == 2
    assert simulation.fields().uy.max() > 0


def test_ctrl_c_stops_the_other_commands(tmp_path):
    interrupt(lambda: rarefy.euler("density-wave", set=LONG, out=tmp_path))
    interrupt(lambda: rarefy.converge("density-wave", "time", levels=2, set=LONG, out=tmp_path))
    assert not (tmp_path / "final.csv").exists()
    assert not (tmp_path / "convergence.csv").exists()


def test_a_pressure_that_rises_with_time_reports_its_flow():
    side = {"type": "pressure", "p": "1 + t", "T": 1}
    simulation = rarefy.Simulation("couette", set={"boundary.x_upper": side, "time": {"end": 1}})
    assert simulation.summary["flows"][0]["mass"] == pytest.approx(0, abs=1e-12)
    simulation.advance_to(0.2)
    [flow] = simulation.summary["flows"]
    assert flow["side"] == "x_upper"
    # A wave of sound carries the mass flux Δp/c.
    assert flow["mass"] == pytest.approx(-0.2 / (5 / 3) ** 0.5, rel=0.2)
