"""The right-hand side, its Jacobian and the matrix of a wave, as NumPy and SciPy use them."""

import copy
import pickle

import numpy as np
import pytest
import scipy.integrate
import scipy.sparse.linalg

import rarefy

RK4 = ([0, 0.5, 0.5, 1], [1 / 6, 1 / 3, 1 / 3, 1 / 6])
UNIFORM = {"space.x.cells": 6, "space.scheme": "upwind3", "initial.rho": 1, "velocity.x.nodes": 16}


def prk4_step(rhs, f, step, inner_step, k):
    """The method of Melis, Rey and Samaey, from their formulas."""

    def burst(f):
        for _ in range(k + 1):
            slope = rhs(f)
            f = f + inner_step * slope
        return f, slope

    base, slope = burst(f)
    slopes, damping = [slope], (k + 1) * inner_step
    for node in RK4[0][1:]:
        slopes.append(burst(base + (node * step - damping) * slopes[-1])[1])
    return base + (step - damping) * sum(weight * slope for weight, slope in zip(RK4[1], slopes, strict=True))


@pytest.mark.parametrize("more", [{}, {"velocity.reduced": 2}])
def test_prk4_on_rhs_is_the_built_in_one(more):
    time = {"end": 0.1, "method": "prk4", "step": 0.002, "inner_step": 1e-5, "k": 2}
    simulation = rarefy.Simulation("sod", set={"time": time, **more})
    f = simulation.state
    for _ in range(50):
        f = prk4_step(simulation.rhs, f, 0.002, 1e-5, 2)
    assert simulation.time == 0 and abs(f - simulation.state).max() > 0.05
    simulation.run()
    assert abs(f - simulation.state).max() < 1e-10


def test_scipy_integrates_flat_states_and_the_simulation_takes_them():
    settings = {"velocity.reduced": 2, "force.x": "cos(30*t)", "time.method": "rk4", "time.step": 2e-4}
    ours, theirs = (rarefy.Simulation("density-wave", set=settings) for _ in range(2))
    start = theirs.state.ravel()
    solution = scipy.integrate.solve_ivp(
        lambda t, f: theirs.rhs(f, t), (0, 0.1), start, rtol=1e-10, atol=1e-12
    )
    theirs.state = solution.y[:, -1]
    assert abs(theirs.fields().T - ours.run().T).max() < 1e-8


def test_any_layout_of_an_array_gives_the_same_parts():
    simulation = rarefy.Simulation("density-wave")
    f = simulation.state
    whole = simulation.rhs(f)
    assert np.allclose(simulation.transport(f) + simulation.collisions(f), whole, rtol=0, atol=1e-13)
    for same in [np.asfortranarray(f), f[::-1].copy()[::-1], f.tolist(), f.astype(">f8")]:
        assert np.array_equal(simulation.rhs(same), whole)
    for bad in [f[:-1], f.ravel()[:-1], f * 1j, -f, "f"]:
        with pytest.raises(rarefy.InputError):
            simulation.rhs(bad)


def test_the_jacobian_has_the_eigenvalues_of_the_spectrum():
    jacobian = rarefy.Simulation("density-wave", set=UNIFORM).jacobian()
    spectrum = rarefy.spectrum("density-wave", set=UNIFORM, thetas=np.arange(-2, 4) * np.pi / 3)
    expected = spectrum.eigenvalues.ravel()
    dense = jacobian.toarray()
    assert abs(np.linalg.eigvals(dense)[:, None] - expected).min(axis=0).max() < 1e-5
    (largest,) = scipy.sparse.linalg.eigs(
        jacobian, k=1, v0=np.cos(np.arange(96) ** 2), return_eigenvectors=False
    )
    assert abs(largest) == pytest.approx(abs(expected).max(), rel=1e-6)

    columns = np.exp(1j * np.arange(192)).reshape(96, 2)
    assert np.allclose(jacobian @ columns, dense @ columns, rtol=0, atol=1e-5)
    implicit = scipy.sparse.linalg.aslinearoperator(np.eye(96)) - 0.01 * scipy.sparse.linalg.aslinearoperator(
        jacobian
    )
    solution, failure = scipy.sparse.linalg.gmres(implicit, columns[:, 0].real, rtol=1e-6)
    assert not failure and np.allclose(solution - 0.01 * dense @ solution, columns[:, 0].real, atol=1e-4)


def test_a_spectrum_gives_its_matrix_and_its_method_as_functions():
    spectrum = rarefy.spectrum("sod", thetas=[0.5])
    values, vectors = spectrum.eigenvectors(0.5)
    assert np.allclose(spectrum.matrix([0.5]) @ vectors, vectors * values, rtol=0, atol=1e-7)
    assert np.array_equal(spectrum.amplification(spectrum.eigenvalues), spectrum.amplifications)
    assert spectrum.amplification(0) == 1 == copy.deepcopy(spectrum).amplification(0)
    for theta in [np.nan, [[0.5]], [0.5, 0.5]]:
        with pytest.raises(rarefy.InputError):
            spectrum.matrix(theta)

    stored = pickle.loads(pickle.dumps(spectrum))
    assert np.array_equal(stored.eigenvalues, spectrum.eigenvalues)
    with pytest.raises(rarefy.InputError, match="pickled"):
        stored.matrix(0.5)


def test_the_rates_and_the_levels_are_those_of_the_files(tmp_path):
    settings = {"collision.epsilon": "10^(-4 + sin(2*pi*x))"}
    spectrum = rarefy.spectrum("density-wave", set=settings, thetas=[1], out=tmp_path, plots=False)
    table = np.genfromtxt(tmp_path / "rate_range.csv", delimiter=",", names=True)
    assert np.array_equal(np.ravel([sample.eigenvalues.real for sample in spectrum.rate_range]), table["re"])
    costs = np.loadtxt(tmp_path / "telescopic.csv", delimiter=",", skiprows=1, usecols=5)
    assert [row["evaluations"] for row in spectrum.telescopic] == costs.tolist()
    assert spectrum.telescopic[0].keys() == rarefy.TelescopicRow.__required_keys__
