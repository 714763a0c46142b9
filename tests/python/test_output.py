"""The `vtk` and `numpy` packages read the output back equal to the CSV."""

from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkCellCenters
from vtkmodules.vtkIOXML import vtkXMLImageDataReader

AXES = "xyz"
BOUNDS = [(-1, 1), (0.5, 2), (-3, -2)]
STATES = {"frame_0000": 0.0, "frame_0001": 0.01, "final": 0.02}
# The cells along each axis, the velocity nodes along each axis, and the reduced dimensions.
GRIDS = {
    "1d": ((7,), (21,), 0),
    "1d-reduced": ((7,), (21,), 2),
    "1d-3v": ((5,), (13, 10, 11), 0),
    "one-cell": ((1,), (21,), 0),
    "2d": ((6, 4), (13, 10), 0),
    "2d-reduced": ((4, 6), (13, 10), 1),
    "3d": ((5, 3, 4), (13, 10, 11), 0),
}


def case_text(cells, nodes, reduced):
    """A flow with no symmetry that would hide exchanged axes, and unequal weights along y and z."""
    phase = " + ".join(f"{d + 1} * {AXES[d]}" for d in range(len(cells)))
    lines = []
    for axis, count, (lower, upper) in zip(AXES, cells, BOUNDS, strict=False):
        lines += [f"space.{axis} = {{ from = {lower}, to = {upper}, cells = {count} }}"]
        lines += [f"boundary.{axis} = 'periodic'"]
    for d, (axis, count) in enumerate(zip(AXES, nodes, strict=False)):
        rule = "rule = 'gauss-hermite'" if d else "from = -6, to = 7"
        lines += [f"velocity.{axis} = {{ {rule}, nodes = {count} }}"]
        lines += [f"initial.u{axis} = '0.2 * sin({phase} + {d + 1})'"]
    return "\n".join(lines) + (
        f"""
        velocity.reduced = {reduced}
        initial.rho = '1 + 0.3 * sin({phase})'
        initial.T = '1 + 0.1 * cos({phase})'
        collision.epsilon = 0.1
        time.end = 0.02
        output.times = [0, 0.01]
        output.distribution = true
        """
    )


@dataclass
class Output:
    folder: Path
    cells: tuple
    nodes: tuple
    reduced: int

    def table(self, stem):
        rows = np.genfromtxt(self.folder / f"{stem}.csv", delimiter=",", names=True, ndmin=1)
        return {name: rows[name].reshape(self.cells) for name in rows.dtype.names}

    def archive(self, stem):
        with np.load(self.folder / f"{stem}.npz") as archive:
            return dict(archive)


@pytest.fixture(scope="module", params=GRIDS)
def outputs(request, command, tmp_path_factory):
    """What `run` and `euler` write for one grid, from a case whose name is markup."""
    folder, grid = tmp_path_factory.mktemp(request.param), GRIDS[request.param]
    case = folder / "=a,b & <c d='é'>.toml"
    case.write_text(case_text(*grid))
    for name in ["run", "euler"]:
        command(name, case, "--no-plots", "--out", folder / name)
    return {name: Output(folder / name, *grid) for name in ["run", "euler"]}


def series(folder):
    entries = ElementTree.parse(folder / "series.pvd").findall("Collection/DataSet")
    return [(entry.get("file"), float(entry.get("timestep"))) for entry in entries]


@pytest.mark.parametrize("name", ["run", "euler"])
def test_vtk_reads_the_values_of_the_csv(outputs, name):
    output = outputs[name]
    assert series(output.folder) == [(f"{stem}.vti", time) for stem, time in STATES.items()]
    for stem, time in STATES.items():
        path = output.folder / f"{stem}.vti"
        assert ElementTree.parse(path).getroot().get("type") == "ImageData"
        reader, centres = vtkXMLImageDataReader(), vtkCellCenters()
        reader.SetFileName(str(path))
        centres.SetInputConnection(reader.GetOutputPort())
        centres.Update()
        image, data = reader.GetOutput(), reader.GetOutput().GetCellData()
        assert image.GetFieldData().GetArray("TimeValue").GetValue(0) == time
        assert (data.GetScalars().GetName(), data.GetVectors().GetName()) == ("rho", "u")

        table = {column: values.ravel(order="F") for column, values in output.table(stem).items()}
        zero = np.zeros(image.GetNumberOfCells())
        points = np.column_stack([table.pop(axis, zero) for axis in AXES])
        assert_allclose(vtk_to_numpy(centres.GetOutput().GetPoints().GetData()), points, atol=1e-6)
        for array in map(data.GetArray, range(data.GetNumberOfArrays())):
            if array.GetName() in ["u", "q"]:
                expected = np.column_stack([table.pop(array.GetName() + axis, zero) for axis in AXES])
            else:
                expected = table.pop(array.GetName())
            assert_array_equal(vtk_to_numpy(array), expected, strict=True)
        assert not table


@pytest.mark.parametrize("name", ["run", "euler"])
def test_numpy_reads_the_values_of_the_csv(outputs, name):
    output = outputs[name]
    for stem, time in STATES.items():
        archive = output.archive(stem)
        assert_array_equal(archive.pop("time"), np.array(time), strict=True)
        axes = AXES[: len(output.cells)]
        archive.update(zip(axes, np.meshgrid(*(archive[axis] for axis in axes), indexing="ij"), strict=True))
        for column, values in output.table(stem).items():
            assert_array_equal(archive.pop(column), values, strict=True)
        kinetic = {"f", "weights", *(f"v{axis}" for axis in AXES[: len(output.nodes)])}
        kinetic |= {"reduced_energy"} if output.reduced else set()
        assert set(archive) == (kinetic if name == "run" else set())


@pytest.mark.parametrize("stem", STATES)
def test_the_moments_of_f_are_those_of_the_csv(outputs, stem):
    output = outputs["run"]
    archive, table, axes = output.archive(stem), output.table(stem), AXES[: len(output.nodes)]
    f = archive["f"]
    assert f.shape == output.cells + output.nodes

    def check(integrand, expected):
        assert_allclose(np.tensordot(integrand, archive["weights"], len(axes)), expected, rtol=0, atol=1e-13)

    check(f, table["rho"])
    velocities = np.meshgrid(*(archive[f"v{axis}"] for axis in axes), indexing="ij")
    for axis, v in zip(axes, velocities, strict=True):
        check(v * f, table["rho"] * table[f"u{axis}"])
    energy = 0.5 * sum(v**2 for v in velocities) * f + archive.get("reduced_energy", 0)
    speed_squared = sum(table[f"u{axis}"] ** 2 for axis in axes)
    check(energy, 0.5 * table["rho"] * (speed_squared + (len(axes) + output.reduced) * table["T"]))


def test_a_rerun_gives_the_same_bytes(outputs, command, tmp_path):
    first = outputs["run"].folder
    command("run", first / "case.toml", "--no-plots", "--out", tmp_path)
    for name in ["final.vti", "final.npz", "series.pvd"]:
        assert (tmp_path / name).read_bytes() == (first / name).read_bytes()


def test_the_series_lists_the_end_time_once(command, tmp_path):
    command("run", "sod", "--set", "output.times=[0.1, 0.15, 9]", "--no-plots", "--out", tmp_path)
    assert series(tmp_path) == [("frame_0000.vti", 0.1), ("frame_0001.vti", 0.15)]


def test_a_failed_run_leaves_the_series_of_its_frames(command, tmp_path):
    unstable = ["--set", "time.cfl=5", "--set", "output.times=[0, 0.001, 0.002]"]
    command("run", "sod", *unstable, "--out", tmp_path, status=1)
    assert series(tmp_path) == [(f"frame_000{i}.vti", i / 1000) for i in range(3)]
    command("run", "sod", "--no-plots", "--out", tmp_path)
    assert [path.name for path in tmp_path.glob("*.pvd")] == ["series.pvd"]
    assert series(tmp_path) == [("final.vti", 0.15)]


def test_a_resumed_run_has_the_whole_series(command, tmp_path):
    arguments = ["run", "sod", "--set", "output.every=0.0625", "--no-plots", "--out", tmp_path]
    command(*arguments)
    command(*arguments, "--resume", "--set", "time.end=0.26")
    frames = [(f"frame_000{i}.vti", i / 16) for i in range(5)]
    assert series(tmp_path) == [*frames, ("final.vti", 0.26)]


def test_formats_choose_the_files_and_a_rerun_removes_the_others(command, tmp_path):
    for formats, expected in [("npz", {"final.npz"}), ("vtk", {"final.vti", "series.pvd"}), ("[]", set())]:
        command("run", "sod", "--set", f"output.formats={formats}", "--no-plots", "--out", tmp_path)
        assert {
            path.name for path in tmp_path.iterdir() if path.suffix in [".npz", ".vti", ".pvd"]
        } == expected


def test_f_is_written_only_on_request_and_needs_npz(command, tmp_path):
    command("run", "sod", "--no-plots", "--out", tmp_path)
    with np.load(tmp_path / "final.npz") as archive:
        assert set(archive) == {"time", "x", "rho", "ux", "T", "p", "qx", "pxx"}
    settings = ["--set", "output.formats=vtk", "--set", "output.distribution=true"]
    assert "output.distribution" in command("run", "sod", *settings, "--out", tmp_path, status=2).stderr
