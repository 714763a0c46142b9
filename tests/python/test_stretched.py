"""Stretched axes from Python, and their files as `vtk` and `numpy` read them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLRectilinearGridReader

import rarefy

FACES = {"x": np.geomspace(1, 3, 8), "y": np.linspace(0, 1, 4), "z": np.array([-1, -0.7, 0.1, 0.5, 1])}


@pytest.mark.parametrize("name", ["run", "euler"])
@pytest.mark.parametrize("dimensions", [1, 2, 3])
def test_vtk_and_numpy_read_the_faces_and_the_values(command, tmp_path, name, dimensions):
    axes = "xyz"[:dimensions]
    forms = {
        "x": "from = 1, to = 3, cells = 7, spacing = 'x'",
        "y": "from = 0, to = 1, cells = 3",
        "z": f"faces = {FACES['z'].tolist()}",
    }
    lines = [f"space.{axis} = {{ {forms[axis]} }}\nboundary.{axis} = 'periodic'" for axis in axes]
    lines += [f"initial.rho = '2 + sin({' + '.join(axes)})'", "initial.T = 1"]
    (tmp_path / "case.toml").write_text("\n".join([*lines, "collision.epsilon = 0.1", "time.end = 0.01"]))
    command(name, tmp_path / "case.toml", "--no-plots", "--out", tmp_path / "out")

    reader = vtkXMLRectilinearGridReader()
    reader.SetFileName(str(tmp_path / "out/final.vtr"))
    reader.Update()
    grid = reader.GetOutput()
    coordinates = [grid.GetXCoordinates(), grid.GetYCoordinates(), grid.GetZCoordinates()]
    with np.load(tmp_path / "out/final.npz") as archive:
        for axis, faces in zip(axes, coordinates, strict=False):
            assert_allclose(archive[f"{axis}_faces"], FACES[axis], atol=1e-13)
            assert_array_equal(vtk_to_numpy(faces), archive[f"{axis}_faces"])
        for column in ["rho", "volume"]:
            values = vtk_to_numpy(grid.GetCellData().GetArray(column))
            assert_array_equal(values, archive[column].ravel(order="F"))
        widths = np.meshgrid(*(np.diff(FACES[axis]) for axis in axes), indexing="ij")
        assert_allclose(archive["volume"], np.prod(widths, axis=0), rtol=1e-12)
    assert grid.GetFieldData().GetArray("TimeValue").GetValue(0) == 0.01


def test_an_array_of_faces_and_a_function_give_a_run():
    settings = {"space.x.faces": FACES["x"], "boundary.x": "specular", "velocity": {}, "time": {"end": 0.05}}
    result = rarefy.run("density-wave", set=settings, initial={"rho": lambda x: x, "T": 1})
    assert_allclose(result.volume, np.diff(FACES["x"]))
    assert_allclose(result.history["mass"], result.volume @ result.x, rtol=1e-13)
    assert_allclose(result.volume @ result.rho, result.volume @ result.x, rtol=1e-13)
    assert_array_equal(result.to_xarray().x, result.x)


def test_unsorted_faces_name_their_key():
    with pytest.raises(rarefy.InputError, match="must ascend") as raised:
        rarefy.run("sod", set={"space.x.faces": FACES["x"][::-1]})
    assert raised.value.key == "space.x.faces"
