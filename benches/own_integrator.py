"""The cost of PRK4 written in Python on `Simulation.rhs`, against the built-in one, on 100,000 unknowns."""

import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

import rarefy

Array = NDArray[np.float64]

STEP, INNER_STEP, K = 2e-4, 1e-5, 2
STEPS = 20
ROUNDS = 8
AXIS = {"from": -6, "to": 6, "nodes": 32}
CASES: dict[str, dict[str, object]] = {
    "1250 cells, 80 nodes": {"space.x.cells": 1250},
    "625 cells, 80 nodes, reduced": {"space.x.cells": 625, "velocity.reduced": 2},
    "100 cells, 32 by 32 nodes": {"velocity.x": AXIS, "velocity.y": AXIS},
}


def prk4_step(rhs: Callable[[Array], Array], f: Array) -> Array:
    def burst(f: Array) -> tuple[Array, Array]:
        for _ in range(K + 1):
            slope = rhs(f)
            f = f + INNER_STEP * slope
        return f, slope

    damping = (K + 1) * INNER_STEP
    base, k1 = burst(f)
    _, k2 = burst(base + (STEP / 2 - damping) * k1)
    _, k3 = burst(base + (STEP / 2 - damping) * k2)
    _, k4 = burst(base + (STEP - damping) * k3)
    return base + (STEP - damping) * (k1 + 2 * k2 + 2 * k3 + k4) / 6


def compare(settings: dict[str, object], threads: int) -> tuple[float, float, float]:
    """The best seconds for a step, built in and in Python, and the distance between their answers."""
    steps = {"time.step": STEP, "time.inner_step": INNER_STEP, "time.k": K}
    simulation = rarefy.Simulation("sod", set=settings | steps, threads=threads)
    f, built_in, own = simulation.state, [], []
    # They take turns, so that a busy spell of the machine hits both alike.
    for _ in range(ROUNDS):
        started = time.perf_counter()
        for _ in range(STEPS):
            simulation.step()
        between = time.perf_counter()
        for _ in range(STEPS):
            f = prk4_step(simulation.rhs, f)
        built_in.append(between - started)
        own.append(time.perf_counter() - between)
    return min(built_in) / STEPS, min(own) / STEPS, float(abs(f - simulation.state).max())


def main() -> None:
    print("| Sod's tube on | Threads | Built in, µs for each evaluation | In Python | Ratio | Distance |")
    print("|---|---|---|---|---|---|")
    for name, settings in CASES.items():
        for threads in (1, 2):
            *seconds, distance = compare(settings, threads)
            built_in, own = (1e6 * step / (4 * (K + 1)) for step in seconds)
            print(
                f"| {name} | {threads} | {built_in:.0f} | {own:.0f} | {own / built_in:.2f} | {distance:.0e} |"
            )


if __name__ == "__main__":
    main()
