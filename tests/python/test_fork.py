"""The child of a fork inherits pools of threads, but not their threads."""

import multiprocessing

import pytest

import rarefy

pytestmark = pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")


def solve_with_threads(_):
    spectrum = rarefy.spectrum("sod", thetas=[0, 1, 2])
    fluid = rarefy.euler("sod", set={"space.x.cells": 3000, "time.end": 1e-3})
    kinetic = rarefy.run("sod", set={"space.x.cells": 1000, "time.end": 1e-3}, threads=2)
    return spectrum.eigenvalues.real.min(), fluid.p.sum(), kinetic.p.sum()


def test_a_forked_worker_gives_the_results_of_its_parent():
    expected = solve_with_threads(0)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map_async(solve_with_threads, [0]).get(timeout=120) == [expected]


def in_child(work):
    """What `work` returns or raises in the child of a fork."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def report():
        try:
            sender.send(work())
        except rarefy.Error as error:
            sender.send(error)

    child = context.Process(target=report)
    child.start()
    try:
        assert receiver.poll(20), "the child hangs"
        return receiver.recv()
    finally:
        child.kill()
        child.join()


def sod(cells, threads):
    return rarefy.Simulation("sod", set={"space.x.cells": cells, "time.end": 1e-3}, threads=threads)


@pytest.mark.parametrize(
    "use",
    [
        rarefy.Simulation.step,
        rarefy.Simulation.run,
        lambda simulation: simulation.advance_to(1e-4),
        lambda simulation: setattr(simulation, "f", simulation.f),
    ],
    ids=["step", "run", "advance_to", "set_f"],
)
def test_an_inherited_simulation_with_threads_refuses_to_work(use):
    simulation = sod(1000, threads=2)
    error = in_child(lambda: use(simulation))
    assert isinstance(error, rarefy.RunError) and "threads=1" in str(error)
    use(simulation)


def test_an_inherited_simulation_with_threads_can_be_read_and_saved(tmp_path):
    simulation = sod(1000, threads=2)
    simulation.step()

    def read():
        simulation.save(tmp_path / "checkpoint")
        return simulation.f.sum(), simulation.fields().p.sum(), simulation.summary["steps"]

    assert in_child(read) == read()


@pytest.mark.parametrize(("cells", "threads"), [(1000, 1), (100, 0), (500, 2)])
def test_an_inherited_simulation_on_one_thread_works(cells, threads):
    simulation = sod(cells, threads)

    def solve():
        return simulation.run().p.sum()

    assert in_child(solve) == solve()
