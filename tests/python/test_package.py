"""The Python package against the command line, bit for bit."""

import doctest
import json
import pickle
import re
import tomllib
from pathlib import Path

import numpy as np
import pytest

import rarefy

SMALL_BUBBLE = {"space.x.cells": 20, "space.y.cells": 6, "time.end": 0.2}
UNSTABLE = {"time.method": "rk4", "time.cfl": 0.4}


def flags(settings):
    return [f"--set={key}={value}" for key, value in settings.items()]


def assert_same_table(columns, path):
    table = np.genfromtxt(path, delimiter=",", names=True)
    assert list(columns) == list(table.dtype.names)
    for name in columns:
        assert columns[name].tobytes() == table[name].tobytes(), name


@pytest.mark.filterwarnings("ignore::rarefy.RarefyWarning")
@pytest.mark.parametrize("name", ["run", "euler"])
@pytest.mark.parametrize(
    ("case", "settings", "shape"),
    [
        ("sod", {"collision.epsilon": 1e-3, "time.method": "auto"}, (100,)),
        ("shock-bubble", SMALL_BUBBLE, (20, 6)),
    ],
)
def test_results_are_those_of_the_command_line(command, tmp_path, name, case, settings, shape):
    settings = {**settings, "output.times": [0.0, 0.05]}
    command(name, case, *flags(settings), "--out", tmp_path, "--no-plots")
    result = getattr(rarefy, name)(case, set=settings)

    assert result.x.shape == result.rho.shape == shape
    assert_same_table(result, tmp_path / "final.csv")
    assert [frame.time for frame in result.frames] == [0, 0.05]
    for index, frame in enumerate(result.frames):
        assert_same_table(frame, tmp_path / f"frame_{index:04}.csv")
    if name == "run":
        assert_same_table(result.history, tmp_path / "history.csv")
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert {**result.summary, "solve_seconds": 0} == {**summary, "solve_seconds": 0}
    assert result.summary.keys() - rarefy.Summary.__optional_keys__ == rarefy.Summary.__required_keys__
    assert result.case == (tmp_path / "case.toml").read_text()


def test_plan_is_that_of_the_command_line(command):
    plan = rarefy.plan("sod")
    assert plan == json.loads(command("plan", "sod", "--json").stdout)
    assert plan.keys() == rarefy.Plan.__required_keys__
    assert rarefy.plan("argon-gap").keys() - plan.keys() == {"rarefaction"} <= rarefy.Plan.__optional_keys__


def test_spectrum_is_that_of_the_command_line(command, tmp_path):
    command("spectrum", "density-wave", "--state", "ux=0.25,T=1.5", "--out", tmp_path, "--no-plots")
    spectrum = rarefy.spectrum("density-wave", state={"ux": 0.25, "T": 1.5})
    table = np.genfromtxt(tmp_path / "eigenvalues.csv", delimiter=",", names=True)
    assert np.array_equal(spectrum.eigenvalues.ravel(), table["re"] + 1j * table["im"])
    assert np.array_equal(spectrum.thetas[:, 0].repeat(32), table["theta_x"])
    assert spectrum.state == {"rho": 1, "ux": 0.25, "uy": 0, "uz": 0, "T": 1.5}


def test_parameter_chart_is_that_of_the_command_line(command, tmp_path):
    command("spectrum", "sod", "--out", tmp_path, "--no-plots")
    chart = rarefy.spectrum("sod", thetas=[0]).parameters
    table = np.genfromtxt(tmp_path / "parameters.csv", delimiter=",", names=True)
    for name in ["inner_step", "k", "largest_step", "evaluations", "largest_linear_step"]:
        assert np.array_equal(getattr(chart, name), table[name])
    assert chart.method == "prk4"
    assert chart.own is not None and chart.cheapest is not None
    assert chart.own.keys() == rarefy.ParameterRow.__annotations__.keys()
    assert chart.own["largest_linear_step"] == rarefy.plan("sod")["largest_linear_step"]
    assert chart.cheapest["evaluations"] == chart.evaluations.min()


def test_convergence_is_that_of_the_command_line(command, tmp_path):
    command("converge", "density-wave", "--refine=time", "--levels=2", "--out", tmp_path, "--no-plots")
    levels = rarefy.converge("density-wave", "time", levels=2).levels
    table = np.genfromtxt(tmp_path / "convergence.csv", delimiter=",", names=True)
    assert [level["errors"]["rho"]["l1"] for level in levels] == table["error"].tolist()
    assert levels[1]["orders"]["rho"]["l1"] == table["order"][1]
    assert levels[0].keys() == rarefy.Level.__annotations__.keys()


def test_a_name_a_path_and_a_dict_give_the_same_case(tmp_path):
    text = rarefy.cases()["sod"]
    (tmp_path / "tube.toml").write_text(text, encoding="utf-8")
    settings = {"space.x.cells": np.int64(20), "output.times": np.array([0.1]), "time.corrected": True}
    forms = ["sod", tmp_path / "tube.toml", tomllib.loads(text)]
    assert len({rarefy.Simulation(form, set=settings).case for form in forms}) == 1


def test_only_out_writes_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = rarefy.run("sod")
    assert not list(tmp_path.iterdir())
    rarefy.run("sod", out="here")
    assert_same_table(result, "here/final.csv")
    assert list(Path("here").glob("*.png"))


@pytest.mark.filterwarnings("ignore::rarefy.RarefyWarning")
@pytest.mark.parametrize(
    ("settings", "kind", "status"),
    [({"collision.epsilon": -1}, rarefy.InputError, 2), (UNSTABLE, rarefy.RunError, 1)],
)
def test_errors_are_those_of_the_command_line(command, tmp_path, settings, kind, status):
    said = command("run", "sod", *flags(settings), "--out", tmp_path, status=status).stderr
    with pytest.raises(kind) as caught:
        rarefy.run("sod", set=settings)
    assert said.rstrip().endswith(f"error: {caught.value}")


def test_warnings_are_those_of_the_command_line_and_point_at_the_caller(command, tmp_path):
    said = command("run", "sod", *flags(UNSTABLE), "--out", tmp_path, status=1).stderr
    with pytest.warns(rarefy.RarefyWarning) as caught:
        rarefy.Simulation("sod", set=UNSTABLE)
    assert f"warning: {caught[0].message}" in said
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"set": {"time.end": None}}, "time.end: a case cannot hold a NoneType"),
        ({"set": {"initial.rho": np.ones(100)}}, "initial="),
        ({"set": ["time.end=1"]}, "must be a dict"),
        ({"threads": -1}, "threads must be"),
        ({"resume": True}, "out="),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(rarefy.InputError, match=message):
        rarefy.run("sod", **arguments)


@pytest.mark.filterwarnings("ignore::rarefy.RarefyWarning")
def test_a_result_converts_to_xarray_and_pickles():
    result = pickle.loads(pickle.dumps(rarefy.euler("shock-bubble", set=SMALL_BUBBLE)))
    dataset = result.to_xarray()
    assert dataset["rho"].dims == ("x", "y")
    assert dataset["T"].sel(x=result.x[9, 2], y=result.y[9, 2]) == result.T[9, 2]
    assert dataset["time"] == 0.2
    with pytest.raises(AttributeError, match="there are x, y, rho"):
        _ = result.density


def test_the_manual_runs(tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs/python.md").read_text(encoding="utf-8")
    snippets = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    assert 0 < len(snippets) == page.count("```") // 2
    monkeypatch.chdir(tmp_path)
    exec("\n".join(snippets), {})
    assert doctest.testmod(rarefy) == (0, 2)
