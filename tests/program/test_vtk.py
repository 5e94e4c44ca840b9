"""The vtk output, read back by VTK's own readers."""

import base64
import signal
import subprocess
import time
from xml.etree import ElementTree

import numpy as np
import pytest
from conftest import PROGRAM, require_module

LABEL = '<b>"a"&_%$\\=1,/..'
MPI = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-np", "2"]


def study(dimension, resolution, **vtk):
    terms = ["sin(x)", "2*y", "z^2"][:dimension]
    problem = {
        "name": "formula",
        "domain": [[-1, 2], [0.5, 1], [-3, 0]][:dimension],
        "boundary": "extrapolate",
        "hamiltonian": "px",
        "initial": " + ".join(terms),
        "exact": " + ".join(["sin(x - t)", *terms[1:]]),
    }
    return {
        "problem": problem,
        "schemes": [{"label": LABEL, "reconstructor": "upwind1"}],
        "grid": {"resolutions": [resolution], "centering": "cell"},
        "time": {"end": 1e-4},
        "outputs": [{"name": "npy", "fields": "all"}, {"name": "vtk", **vtk}],
    }


def file_of(lab, key):
    path = (lab.folder / "out" / lab.results()["runs"][0]["files"][key]).resolve()
    assert path.is_relative_to(lab.folder / "out")
    return path


def read(path):
    require_module("vtkmodules")
    from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLUnstructuredGridReader

    reader = vtkXMLImageDataReader() if path.suffix == ".vti" else vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def vtk_to_numpy(array):
    return require_module("vtkmodules.util.numpy_support").vtk_to_numpy(array)


def series(path):
    frames = ElementTree.parse(path).iter("DataSet")
    return [(float(frame.get("timestep")), path.parent / frame.get("file")) for frame in frames]


def assert_same_as_npy(lab, fields):
    image = read(file_of(lab, "vtk"))
    for field in fields:
        expected = lab.array(key="npy" if field == "phi" else f"npy_{field}")
        assert image.GetDimensions()[: expected.ndim] == expected.shape
        values = vtk_to_numpy(image.GetPointData().GetArray(field))
        assert np.array_equal(values, expected.ravel(order="F")), field
    return image


@pytest.mark.parametrize("resolution", [[11], [11, 7], [11, 7, 9]])
def test_grids_have_the_right_values_at_the_right_places(lab, resolution):
    lab.run(study(len(resolution), resolution))
    image = assert_same_as_npy(lab, ["phi", "phi_x", "exact", "error"])
    x, y, z = np.array([image.GetPoint(n) for n in range(image.GetNumberOfPoints())]).T
    exact = vtk_to_numpy(image.GetPointData().GetArray("exact"))
    assert exact == pytest.approx(np.sin(x - 1e-4) + 2 * y + z**2, abs=1e-12)


@pytest.mark.parametrize(("resolution", "launcher"), [([1201, 907], MPI), ([131, 83, 101], ())])
def test_large_grids_are_turned_round_in_pieces(lab, resolution, launcher):
    manifest = study(len(resolution), resolution, fields="phi")
    manifest["outputs"][0] = "npy"
    lab.run(manifest, "--threads", 1, launcher=launcher)
    assert_same_as_npy(lab, ["phi"])
    assert {path.suffix for path in file_of(lab, "vtk").parent.iterdir()} == {
        ".npy",
        ".vti",
        ".pvd",
    }


# The three remainders of a length modulo 3, within one piece of the stream and over several.
@pytest.mark.parametrize("resolution", [[9], [10], [11], [6143], [6144], [6145], [127, 101]])
def test_files_are_plain_xml_with_inline_base64(lab, resolution):
    """VTK 9.2 with expat 2.6 cannot read appended data."""
    lab.run(study(len(resolution), resolution, fields=["phi", "phi_x"]))
    document = ElementTree.parse(file_of(lab, "vtk"))
    assert document.find("AppendedData") is None
    arrays = document.findall(".//PointData/DataArray")
    for array, key in zip(arrays, ["npy", "npy_phi_x"], strict=True):
        values = lab.array(key=key).tobytes(order="F")
        assert array.get("format") == "binary"
        expected = base64.b64encode(np.uint64(len(values)).tobytes() + values)
        assert array.text.strip() == expected.decode()


def test_triangles(lab):
    schemes = [{"reconstructor": "chweno4-tri"}]
    outputs = ["npy", "vtk"]
    lab.run(
        {"problem": "burgers-2d", "schemes": schemes, "mesh": {"size": 0.5}, "outputs": outputs}
    )
    mesh = read(file_of(lab, "vtk"))
    corners = vtk_to_numpy(mesh.GetCells().GetConnectivityArray()).reshape(-1, 3)
    centres = vtk_to_numpy(mesh.GetPoints().GetData())[corners].mean(axis=1)
    assert centres[:, :2] == pytest.approx(lab.array(key="centres"), abs=1e-12)
    assert {mesh.GetCell(n).GetClassName() for n in range(len(corners))} == {"vtkTriangle"}
    assert np.array_equal(vtk_to_numpy(mesh.GetCellData().GetArray("phi")), lab.array())


def test_a_series_stays_whole_when_a_run_is_killed_and_resumed(lab):
    manifest = study(2, [200, 200], every=40, fields="phi")
    manifest["time"] = {"end": 20, "snapshots": [0.123]}
    manifest["checkpoint"] = {"seconds": 0.05}
    command = [PROGRAM, "run", lab.write(manifest), "--out", "out", "--threads", "1"]
    out = lab.folder / "out"
    with subprocess.Popen(command, cwd=lab.folder, stderr=subprocess.DEVNULL) as first:
        while first.poll() is None and not (
            list(out.rglob("*.h5")) and list(out.rglob("*120.vti"))
        ):
            time.sleep(0.01)
        first.kill()
    assert first.returncode == -signal.SIGKILL
    lab.run(manifest, "--resume", "--threads", 1)

    frames = series(file_of(lab, "pvd"))
    times = [when for when, _ in frames]
    steps = {int(path.stem.split("_")[1]) for _, path in frames}
    last = lab.results()["runs"][0]["steps"]
    assert times == sorted(set(times)) and {0, 0.123, 20} <= set(times)
    assert len(steps - {*range(0, last, 40), last}) == 1 and steps > {*range(0, last, 40), last}
    for when, path in frames:
        assert read(path).GetFieldData().GetArray("TimeValue").GetValue(0) == when


def test_four_dimensions_are_refused_before_anything_runs(lab):
    manifest = study(1, 8)
    manifest["problem"].update(domain=[[0, 1]] * 4, hamiltonian="p1", initial="x1", exact="x1 - t")
    assert "up to 3 dimensions" in lab.run(manifest, status=2).stderr
    assert not (lab.folder / "out").exists()
