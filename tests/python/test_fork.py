"""The child of a fork inherits pools of threads, but not their threads."""

import multiprocessing

import pytest

import rarefy


def solve_with_threads(_):
    spectrum = rarefy.spectrum("sod", thetas=[0, 1, 2])
    fluid = rarefy.euler("sod", set={"space.x.cells": 3000, "time.end": 1e-3})
    kinetic = rarefy.run("sod", set={"space.x.cells": 1000, "time.end": 1e-3}, threads=2)
    return spectrum.eigenvalues.real.min(), fluid.p.sum(), kinetic.p.sum()


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
def test_a_forked_worker_gives_the_results_of_its_parent():
    expected = solve_with_threads(0)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map_async(solve_with_threads, [0]).get(timeout=120) == [expected]
