"""Initial data from arrays and functions."""

import tomllib

import numpy as np
import pytest

import rarefy

SQUARE = {
    "space": {"x": {"from": 0, "to": 1, "cells": 8}, "y": {"from": 0, "to": 2, "cells": 8}},
    "collision": {"epsilon": 0.1},
    "boundary": {"x": "periodic", "y": "specular"},
    "time": {"end": 0.02},
}
SLOPES = {"rho": lambda x, y: 1 + x / 4 + y / 8, "uy": lambda x, y: x / 3, "p": 2}


def test_functions_arrays_and_expressions_agree_on_a_fitted_grid():
    expected = rarefy.run({**SQUARE, "initial": {"rho": "1 + x / 4 + y / 8", "uy": "x / 3", "p": 2}})
    arrays = {
        "rho": np.asfortranarray(SLOPES["rho"](expected.x, expected.y)),
        "uy": expected.x[:, :1] / 3,
        "p": 2,
    }
    for initial in (SLOPES, arrays):
        result = rarefy.run(SQUARE, initial=initial)
        assert all(np.array_equal(result[name], expected[name]) for name in expected)


def test_pressure_and_temperature_give_the_density():
    start = rarefy.Simulation(SQUARE, initial={"p": lambda x, y: 1 + x, "T": 2}).fields()
    assert np.allclose(start.rho, (1 + start.x) / 2, rtol=1e-13)
    for state in ({"p": 3, "T": 1.5}, {"p": 3, "rho": 2}):
        about = rarefy.spectrum("density-wave", state=state, thetas=[0]).state
        assert (about["rho"], about["T"]) == (2, 1.5)


@pytest.mark.parametrize("name", ["run", "euler"])
def test_the_written_case_repeats_the_run_wherever_it_is_moved(command, tmp_path, name):
    getattr(rarefy, name)(SQUARE, initial=SLOPES, out=tmp_path / "first", plots=False)
    moved = (tmp_path / "first").rename(tmp_path / "moved")
    command(name, moved / "case.toml", "--out", tmp_path / "again", "--no-plots")
    assert (tmp_path / "again/final.csv").read_bytes() == (moved / "final.csv").read_bytes()


def test_a_case_never_picks_up_other_data(tmp_path):
    first = rarefy.run("sod", initial={"rho": 1, "T": 1}, out=tmp_path, plots=False)
    rarefy.run("sod", initial={"rho": 2, "T": 1}, out=tmp_path, plots=False)
    (tmp_path / "first.toml").write_text(first.case)
    with pytest.raises(rarefy.InputError, match=tomllib.loads(first.case)["initial"]["file"]):
        rarefy.run(tmp_path / "first.toml")


@pytest.mark.filterwarnings("error")
def test_a_run_from_given_data_resumes(tmp_path):
    settings = {"time.method": "rk4", "time.step": 0.005, "output.times": [0.01]}
    whole = rarefy.run(SQUARE, set=settings, initial=SLOPES)
    rarefy.run(SQUARE, set={**settings, "time.end": 0.01}, initial=SLOPES, out=tmp_path, plots=False)
    rest = rarefy.run(SQUARE, set=settings, initial=SLOPES, out=tmp_path, plots=False, resume=True)
    assert rest.history["time"][0] == 0.01
    assert np.array_equal(rest.rho, whole.rho)
    assert rarefy.plan(tmp_path / "case.toml")["steps"] > 0


def test_a_study_keeps_the_given_data():
    given = rarefy.converge("density-wave", "time", levels=2, initial={"rho": lambda x: 1 + x, "T": 1})
    written = rarefy.converge("density-wave", "time", levels=2, set={"initial": {"rho": "1 + x", "T": 1}})
    assert given.levels[1]["errors"] == written.levels[1]["errors"]


@pytest.mark.parametrize(
    ("initial", "message"),
    [
        ({"rho": 1}, '"T" or "p"'),
        ({"rho": 1, "T": 1, "u": 1}, "the key 'u'"),
        ({"rho": np.ones(8), "T": 1}, r"shape \(8,\)"),
        ({"rho": "1 + x", "T": 1}, "real numbers"),
        ({"rho": 1j, "T": 1}, "real numbers"),
        ({"rho": lambda x, y: 0.5 - x, "T": 1}, "rho is -0.0625 at"),
        ({"rho": 1, "p": 1, "T": 1}, "exactly two"),
        ({"p": lambda x, y: 0.5 - x, "T": 1}, "p is -0.0625 at x = 0.5625, y = 0.125"),
        ({"p": 1, "T": -1}, "T is -1 at"),
        ({"rho": 1, "ux": np.nan, "T": 1}, "ux is NaN"),
        ({"rho": 1, "uz": 1, "T": 1}, "uz is 1"),
    ],
)
def test_bad_data_are_named(initial, message):
    with pytest.raises(rarefy.InputError, match=message):
        rarefy.run(SQUARE, initial=initial)


def test_a_real_gas_takes_and_gives_si_units():
    result = rarefy.run("argon-gap", set={"time": {"end": 0}}, initial={"p": 10, "T": lambda x: 300 + 0 * x})
    np.testing.assert_allclose(result.rho, 10 / (208.13 * 300), rtol=1e-4)
    np.testing.assert_allclose(result.T, 300)
    dataset = result.to_xarray()
    assert (dataset["T"].attrs["units"], dataset.x.attrs["units"]) == ("K", "m")
    assert rarefy.euler("nitrogen-shock-tube", set={"space.x.cells": 20}).units["p"] == "Pa"
    assert rarefy.plan("argon-gap")["rarefaction"]["delta"] == pytest.approx(1.40, abs=0.005)
