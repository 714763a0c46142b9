"""Sweeps and studies over a key, against the command line."""

import itertools
import pickle

import numpy as np
import pandas as pd
import pytest

import rarefy

STEADY = {"time.method": "steady"}


def test_a_sweep_has_the_columns_of_the_command_line(command, tmp_path):
    lists = ["--over=collision.epsilon=geomspace(0.01, 1, 3)", "--over=collision.model=bgk,shakhov"]
    command("sweep", "couette", "--set=time.method=steady", *lists, "--out", tmp_path, "--no-plots", status=1)
    over = {"collision.epsilon": "geomspace(0.01, 1, 3)", "collision.model": ["bgk", "shakhov"]}
    with pytest.warns(rarefy.RarefyWarning, match="shakhov: failed: collision.model") as caught:
        sweep = rarefy.sweep("couette", over, set=STEADY)

    assert [warning.message.code for warning in caught] == ["failed-point"] * 3
    table = pd.read_csv(tmp_path / "sweep.csv")
    table = table.fillna({"method": ""}).assign(seconds=sweep["seconds"], warnings="")
    pd.testing.assert_frame_equal(pd.DataFrame(dict(sweep)), table, check_dtype=False, check_exact=True)
    assert np.isnan(sweep["mean.T"].reshape(sweep.shape)).tolist() == [[False, True]] * 3
    assert sweep.points[0].keys() == rarefy.SweepPoint.__required_keys__
    assert pickle.loads(pickle.dumps(sweep)).points == sweep.points


def test_a_sweep_completes_its_case_and_resumes(tmp_path):
    case = {
        "space": {"x": {"from": 0, "to": 1, "cells": 4}},
        "collision": {"epsilon": 1},
        "time": {"end": 0.1},
    }
    case |= {"initial": {"T": 1}, "boundary": {"x": "periodic"}}
    first = rarefy.sweep(case, {"initial.rho": np.array([1.0, 2.0])}, out=tmp_path, plots=False)
    second = rarefy.sweep(case, {"initial.rho": range(1, 4)}, out=tmp_path, plots=False, resume=True)
    assert (first.resumed, second.resumed) == (0, 2)
    assert np.allclose(second["mean.rho"], [1, 2, 3])


@pytest.mark.parametrize(
    "over",
    [
        {},
        ["time.end"],
        {"time.end": 1},
        {"time.end": []},
        {"time.edn": [1]},
        {"time.end": itertools.count(1)},
    ],
)
def test_what_can_give_no_table_is_refused(over):
    with pytest.raises(rarefy.InputError):
        rarefy.sweep("sod", over)


def test_each_study_over_a_key_is_that_of_its_case():
    with pytest.warns(rarefy.RarefyWarning, match="collision.epsilon"):
        good, bad = rarefy.converge_over("density-wave", "time", {"collision.epsilon": [0.1, -1]}, levels=2)
    alone = rarefy.converge("density-wave", "time", levels=2, set=good.values)
    assert [level["errors"] for level in good.study.levels] == [level["errors"] for level in alone.levels]
    assert (good.failure, bad.study, bad.values) == (None, None, {"collision.epsilon": -1})
