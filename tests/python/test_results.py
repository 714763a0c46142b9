"""Named results, the codes and fixes of warnings, and a start from another simulation."""

import pickle

import numpy as np
import pytest

import rarefy

STEADY = {"time.method": "steady", "space.x.cells": 16}


def test_results_are_those_of_the_summary_and_of_the_history():
    result = rarefy.run("couette", set=STEADY | {"output.results": ["wall.x_lower.shear_y"]})
    shear = result.results["wall.x_lower.shear_y"]
    assert (shear["value"], shear["unit"]) == (result.summary["walls"][0]["shear"][1], "")
    assert 0 < shear["mesh_error"] + shear["velocity_error"] <= shear["error"] < 0.01 * shear["value"]
    assert result.history["wall.x_lower.shear_y"][-1] == shear["value"]
    assert result.results["mean.T"]["value"] == pytest.approx(result.T.mean(), rel=1e-14)


def test_a_tolerance_returns_the_history_and_the_frames_of_its_last_level():
    overrides = {"space.x": "{ from = 0, to = 1 }", "time.method": "auto", "output.times": [0.05]}
    result = rarefy.run("sod", set=overrides)
    assert len(result.summary["refinement"]) > 1
    assert result.summary["refinement"][-1]["cells"] == [result.rho.size] == [result.frames[0].rho.size]
    assert len(result.frames) == 1
    assert len(result.history["time"]) == result.summary["steps"] + 1


def test_a_warning_has_a_code_and_a_fix_that_works():
    narrow = {"velocity.x": "{ from = -6, to = 3.6, nodes = 48 }"}
    with pytest.warns(rarefy.RarefyWarning) as caught:
        result = rarefy.run("sod", set=narrow)
    warning = pickle.loads(pickle.dumps(caught[0].message))
    assert (warning.code, warning.fix) == ("velocity-tail", result.summary["warnings"][0]["fix"])
    assert rarefy.run("sod", set=narrow | warning.overrides).summary["warnings"] == []


def test_a_simulation_starts_from_another_on_a_finer_mesh():
    coarse = rarefy.Simulation("density-wave")
    fine = rarefy.Simulation("density-wave", set={"space.x.cells": 96}, start=coarse)
    exact = rarefy.Simulation("density-wave", set={"space.x.cells": 96})
    assert np.abs(fine.fields().rho - exact.fields().rho).max() < 1e-6
    assert fine.results["mean.rho"]["value"] == pytest.approx(coarse.results["mean.rho"]["value"], rel=1e-13)
    with pytest.raises(rarefy.InputError, match="start takes a Simulation"):
        rarefy.Simulation("density-wave", start="out/density-wave")


def test_a_study_follows_each_result():
    study = rarefy.converge("couette", "space", levels=2, set=STEADY)
    shear = study.results["wall.x_lower.shear_y"]
    assert shear["values"][0] == study.levels[0]["summary"]["walls"][0]["shear"][1]
    assert shear["orders"][:2] == [None, None]
