"""The catalyst output: on the real ParaView, and on a recording stand-in for Catalyst 2."""

import json
import os
import re
import shutil
import signal
import socket
import subprocess
import textwrap
import time
from pathlib import Path

import numpy as np
import pytest
from conftest import BUILD, PROGRAM, SOURCE, require, require_programs
from PIL import Image

SCRIPTS = Path(__file__).parent / "catalyst"
DEFAULT_VIEW = BUILD / "share" / "hjlab" / "catalyst" / "default_view.py"
LABEL = '<b>"a"&_%$\\=1,/..'
DATA = "catalyst/channels/grid/data/"


def study(problem, resolution, labels=(LABEL,), **catalyst):
    if catalyst.get("api", "vtk") == "vtk":
        require("ParaView", (BUILD / "lib" / "hjlab" / "backends" / "paraview.so").exists())
    on_grid = resolution is not None
    reconstructor = "weno5-jp" if on_grid else "chweno4-tri"
    return {
        "problem": problem,
        "schemes": [{"label": label, "reconstructor": reconstructor} for label in labels],
        **({"grid": {"resolutions": [resolution]}} if on_grid else {"mesh": {"size": 0.5}}),
        "time": {"end": 0.05},
        "outputs": [
            {"name": "npy", "fields": "all"},
            {"name": "catalyst", "api": "vtk", **catalyst},
        ],
    }


def mpirun(ranks):
    return ["mpirun", "--allow-run-as-root", "--oversubscribe", "-np", str(ranks)]


def folder_of(lab, run=0):
    return lab.folder / "out" / lab.results()["runs"][run]["files"]["catalyst"]


def assert_drawn(path):
    """Much of it is in colour: neither blank, nor text and axes alone."""
    rgb = np.array(Image.open(path).convert("RGB"), dtype=int)
    assert np.mean(np.ptp(rgb, axis=2) > 40) > (0.05 if rgb.shape[0] == 200 else 0.002), path


def assert_saw_the_solution(lab, low):
    seen = np.load(folder_of(lab) / "seen.npz")
    phi = lab.array()
    assert seen["time"] == 0.05 and len(seen["phi"]) == phi.size
    index = (slice(None),)
    if low is None:
        assert seen["places"][:, :2] == pytest.approx(lab.array(key="centres"), abs=1e-12)
    else:
        place = (seen["places"][:, : phi.ndim] - low) / (-2 * low) * phi.shape
        assert place == pytest.approx(np.round(place), abs=1e-9)
        index = tuple(np.round(place).astype(int).T)
    assert np.array_equal(seen["phi"], phi[index])
    for field in ("phi_x", "phi_y", "error"):
        assert np.array_equal(seen[field], lab.array(key=f"npy_{field}")[index])


@pytest.fixture
def no_display(tmp_path):
    """An environment without Xvfb. Open MPI, which ParaView starts, looks for an ssh."""
    tools = tmp_path / "tools"
    tools.mkdir()
    for name in ("orted", "prted", "ssh", "python3"):
        if found := shutil.which(name, path=os.defpath):
            (tools / name).symlink_to(found)
    return {"PATH": str(tools), "DISPLAY": ""}


def test_the_shipped_script_keeps_each_runs_pictures_apart(lab):
    done = lab.run(study("burgers-2d", [24, 16], [LABEL, "other"], every=3), env={"DISPLAY": ""})
    assert f"running the script {DEFAULT_VIEW}" in done.stderr and "VTK-based API" in done.stderr
    assert folder_of(lab, 0) != folder_of(lab, 1)
    for run, record in enumerate(lab.results()["runs"]):
        steps = sorted({*range(0, record["steps"], 3), record["steps"]})
        pictures = sorted(folder_of(lab, run).iterdir())
        assert [picture.name for picture in pictures] == [f"phi_{step:06d}.png" for step in steps]
        assert pictures[0].read_bytes() != pictures[-1].read_bytes()
        assert_drawn(pictures[-1])


def test_the_shipped_script_draws_a_curve(lab):
    lab.run(study("burgers-1d", 40))
    assert_drawn(max(folder_of(lab).glob("*.png")))


@pytest.mark.parametrize(
    ("problem", "resolution", "low"), [("burgers-3d", [12, 10, 8], -3), ("burgers-2d", None, None)]
)
def test_3d_grids_and_triangles_are_rendered_with_the_right_values(lab, problem, resolution, low):
    both = f"{DEFAULT_VIEW.read_text()}\ndraw = catalyst_execute\n"
    both += (SCRIPTS / "save_data.py").read_text() + "    draw(info)\n"
    (lab.folder / "both.py").write_text(both)
    lab.run(study(problem, resolution, script="both.py"))
    assert_saw_the_solution(lab, low)
    assert_drawn(max(folder_of(lab).glob("*.png")))


def test_a_data_script_needs_no_display_and_sees_phi_npy(lab, no_display):
    lab.run(study("burgers-2d", [24, 16], script=str(SCRIPTS / "save_data.py")), env=no_display)
    assert_saw_the_solution(lab, -2)


def test_an_exported_scripts_triggers_start_afresh_in_each_run(lab):
    lab.run(study("burgers-2d", 40, ["a", "b"], script=str(SCRIPTS / "extract.py"), every=1))
    first, second = (sorted(folder_of(lab, run).glob("datasets/*.png")) for run in (0, 1))
    assert len(first) > 1 and [path.name for path in first] == [path.name for path in second]
    assert_drawn(second[-1])


def test_bad_scripts_are_reported_and_the_numbers_are_saved(lab, no_display):
    causes = {
        "import": "raised ModuleNotFoundError",
        "raises": "raised ValueError: no good (line",
        "exits": "called exit(0)",
        "quits": "called exit(0)",
        "channel": 'asks for the channel "input", but the channel is named "grid"',
        "channel-callback": 'asks for the channel "input"',
        "view": "makes a view, but there is no display",
        "finalize": "raised KeyError",
    }
    script = SCRIPTS / "misbehave.py"
    manifest = study("burgers-1d", 40, [*causes, "good"], script=str(script))
    done = lab.run(manifest, status=1, env=no_display)
    *bad, good = lab.results()["runs"]
    for run, (record, cause) in enumerate(zip(bad, causes.values(), strict=True)):
        assert f"the script {script} {cause}" in record["notes"][0]
        assert record["notes"][0] in done.stderr
        assert record["errors"] == good["errors"] and lab.array(run=run).shape == (40,)
    assert good["notes"] == [] and (folder_of(lab, -1) / f"step{good['steps']}").exists()


def test_a_missing_script_is_reported_and_the_numbers_are_saved(lab):
    done = lab.run(study("burgers-1d", 40, script="absent.py"), status=1)
    assert f"there is no script {lab.folder / 'absent.py'}" in done.stderr
    assert lab.results()["runs"][0]["status"] == "ok" and lab.array().shape == (40,)


def test_sigterm_still_leaves_a_checkpoint(lab):
    manifest = study("burgers-2d", 200, ["good"], script=str(SCRIPTS / "misbehave.py"))
    manifest["time"]["end"] = 1000
    command = [PROGRAM, "run", lab.write(manifest), "--out", "out", "--threads", "1"]
    with subprocess.Popen(command, cwd=lab.folder) as process:
        while process.poll() is None and not list(lab.folder.rglob("step0")):
            time.sleep(0.05)
        process.terminate()
    assert process.returncode == 128 + signal.SIGTERM
    assert (lab.folder / "out" / "checkpoint.d" / "run-0.h5").exists()


def test_what_cannot_work_is_refused_before_anything_runs(lab, no_display):
    manifest = study("burgers-2d", 20)
    assert "install xvfb" in lab.run(manifest, status=2, env=no_display).stderr
    with_cases = {**study("burgers-1d", 20), "cases": [{"name": "a"}, {"name": "b"}]}
    assert "in the outputs of one case" in lab.run(with_cases, status=2).stderr
    on_mesh = study("burgers-2d", None)
    assert "must be split" in lab.run(on_mesh, status=2, launcher=mpirun(2)).stderr

    bare = lab.folder / "bare"
    shutil.copytree(BUILD / "lib" / "hjlab" / "plugins", bare / "lib" / "hjlab" / "plugins")
    shutil.copy(BUILD / "lib" / "libhjlab.so", bare / "lib")
    done = lab.run(manifest, status=2, env={"LD_LIBRARY_PATH": str(bare / "lib")})
    assert "apt install paraview" in done.stderr
    assert not (lab.folder / "out").exists()


@pytest.fixture
def closed_port():
    """A port of this machine that is ours, and on which nothing listens."""
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        yield holder.getsockname()[1]


@pytest.mark.parametrize("asked_by", ["manifest", "script"])
def test_live_says_once_that_it_is_not_connected(lab, closed_port, asked_by):
    address = f"127.0.0.1:{closed_port}"
    script = (SCRIPTS / "save_data.py").read_text()
    live = {"live": True, "live_address": address}
    if asked_by == "script":
        script += f"options.EnableCatalystLive = 1\noptions.CatalystLiveURL = {address!r}\n"
        live = {}
    (lab.folder / "live.py").write_text(script)
    done = lab.run(study("burgers-2d", 12, script="live.py", every=1, display="none", **live))
    assert done.stderr.count("Live is") == 1
    assert f"Live is not connected to {address}" in done.stderr


def test_live_says_when_it_connects_and_when_it_is_cut_off(lab):
    """The script holds the connection in ParaView's place: a window listens on every interface."""
    script = (SCRIPTS / "save_data.py").read_text() + textwrap.dedent("""
        import socket
        with socket.create_server(("127.0.0.1", 0)) as window:
            link = socket.create_connection(window.getsockname())
            far_end = window.accept()
            options.CatalystLiveURL = "%s:%d" % window.getsockname()
        options.EnableCatalystLive = 1

        def catalyst_execute(info):
            if info.timestep == 2:
                link.close()
    """)
    (lab.folder / "live.py").write_text(script)
    done = lab.run(study("burgers-2d", 48, script="live.py", every=1, display="none"))
    assert re.findall("Live is (.*) to 127", done.stderr) == ["connected", "not connected"]


@pytest.mark.parametrize("port", ["", "window", "0", "65536", "22222x", "-1", "9" * 20])
def test_live_refuses_what_is_no_port(lab, port):
    manifest = study("burgers-1d", 12, api="auto", live=True, live_address=f"localhost:{port}")
    assert "live_address: expected HOST:PORT" in lab.run(manifest, status=2).stderr


@pytest.mark.parametrize("vtk", ["pv7.2", "9.6"])
def test_cmake_finds_paraview_with_its_own_vtk_or_the_systems(tmp_path, vtk):
    """On empty files with the right names, beside a newer VTK that ParaView does not use."""
    prefix = tmp_path / "prefix"
    vtk_headers = "paraview-7.2" if vtk == "pv7.2" else f"vtk-{vtk}"
    files = {"include/paraview-7.2/vtkCPPythonScriptV2Pipeline.h"}
    files |= {f"lib/libvtk{name}-pv7.2.so" for name in ("PVCatalyst", "PVPythonCatalyst")}
    for version, headers in ((vtk, vtk_headers), ("9.7", "vtk-9.7")):
        files.add(f"include/{headers}/vtkImageData.h")
        files |= {f"lib/libvtk{n}-{version}.so" for n in ("CommonDataModel", "CommonCore", "sys")}
    for name in files:
        (prefix / name).parent.mkdir(parents=True, exist_ok=True)
        (prefix / name).write_text(f"\0libvtkCommonCore-{vtk}.so.1\0")
    (tmp_path / "paraview_session.cpp").touch()
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.22)
        project(finding CXX)
        add_library(hjlab::sdk INTERFACE IMPORTED)
        add_custom_target(plugin_catalyst)
        include("{SOURCE}/cmake/hjlab_add_plugin.cmake")
        include("{SOURCE}/plugins/catalyst/paraview_backend.cmake")
        get_target_property(folders backend_paraview INCLUDE_DIRECTORIES)
        get_target_property(linked backend_paraview LINK_LIBRARIES)
        message(STATUS "${{folders}};${{linked}};")
    """)
    command = ["cmake", "-S", tmp_path, "-B", tmp_path / "build", f"-DCMAKE_PREFIX_PATH={prefix}"]
    found = subprocess.check_output(command, text=True)
    assert f"{prefix}/include/{vtk_headers}" in found
    assert f"{prefix}/lib/libvtkCommonCore-{vtk}.so;" in found and "-9.7" not in found


def test_other_studies_do_not_load_paraview(lab):
    loaded = lab.call("list", env={"LD_DEBUG": "files"}).stderr
    assert "catalyst.so" in loaded and "libvtk" not in loaded and "libpython" not in loaded


def stand_in(lab, *options):
    """Builds the stand-in for libcatalyst, and gives the environment that selects it."""
    source = SCRIPTS / "recording_libcatalyst.c"
    subprocess.run(
        ["cc", "-shared", "-fPIC", source, *options, "-o", lab.folder / "libcatalyst.so.3"],
        check=True,
    )
    return {"LD_LIBRARY_PATH": str(lab.folder), "RECORDING": str(lab.folder / "calls.jsonl")}


def test_catalyst_2_does_not_pass_over_a_dropped_script(lab):
    script = str(SCRIPTS / "save_data.py")
    manifest = study("burgers-1d", [12], ["a", "b"], api="auto", script=script, display="none")
    done = lab.run(manifest, env={**stand_in(lab), "FAIL_ONCE": "1"}, status=1)
    assert "status 102" in done.stderr
    assert '"execute"' not in (lab.folder / "calls.jsonl").read_text()


@pytest.mark.parametrize("resolution", [[12], [12, 8], [12, 10, 8], None])
def test_catalyst_2_is_given_blueprint_meshes(lab, resolution):
    recording = lab.folder / "calls.jsonl"
    script = str(SCRIPTS / "save_data.py")
    problem = f"burgers-{len(resolution) if resolution else 2}d"
    manifest = study(problem, resolution, ["a", "b"], api="auto", script=script, display="none")
    done = lab.run(manifest, env=stand_in(lab))
    assert 'Catalyst 2, implementation "recording"' in done.stderr

    start, *frames, end = map(json.loads, recording.read_text().splitlines())
    assert start["catalyst/scripts/script0/filename"] == script and end == {"call": "finalize"}
    assert [frame["catalyst/state/time"] for frame in frames] == [0, 0.05, 0, 0.05]
    mesh = {path.removeprefix(DATA): value for path, value in frames[1].items()}
    assert mesh["fields/phi/values"] == lab.array().ravel(order="F").tolist()
    assert mesh["fields/phi/association"] == ("vertex" if resolution else "element")
    for axis, count in enumerate(resolution or []):
        assert mesh[f"coordsets/coords/dims/{'ijk'[axis]}"] == count
        assert mesh[f"coordsets/coords/origin/{'xyz'[axis]}"] == -len(resolution)
        assert mesh[f"coordsets/coords/spacing/d{'xyz'[axis]}"] == 2 * len(resolution) / count
    if resolution is None:
        vertices = np.transpose([mesh[f"coordsets/coords/values/{axis}"] for axis in "xy"])
        corners = np.reshape(mesh["topologies/mesh/elements/connectivity"], (-1, 3))
        assert vertices[corners].mean(axis=1) == pytest.approx(lab.array(key="centres"), abs=1e-12)


def test_a_script_sees_the_same_values_on_any_ranks(lab):
    manifest = study("burgers-2d", [48, 36], script=str(SCRIPTS / "save_data.py"), display="none")
    for ranks in (1, 2, 3):
        shutil.rmtree(lab.folder / "out", ignore_errors=True)
        lab.run(manifest, "--threads", 1, launcher=mpirun(ranks))
        parts = [np.load(path) for path in folder_of(lab).glob("seen*.npz")]
        assert len(parts) == ranks and all(
            len(part["phi"]) <= (48 / ranks + 1) * 36 for part in parts
        )
        for field, key in (("phi", "npy"), ("phi_x", "npy_phi_x"), ("error", "npy_error")):
            seen = np.full((48, 36), np.nan)
            for part in parts:
                i, j = np.round((part["places"][:, :2] + 2) / 4 * seen.shape).astype(int).T
                seen[i, j] = part[field]
            assert np.array_equal(seen, lab.array(key=key))


def test_the_shipped_script_draws_on_two_ranks(lab):
    lab.run(study("burgers-2d", [48, 36]), "--threads", 1, launcher=mpirun(2))
    pictures = list(folder_of(lab).glob("*.png"))
    assert len(pictures) == 2
    assert_drawn(pictures[0])


def test_a_paraview_with_its_own_mpich_runs_alone_and_is_refused_under_open_mpi(lab):
    """ParaView's releases carry MPICH, and start it themselves."""
    require_programs("pkg-config")
    require("MPICH", subprocess.call(["pkg-config", "--exists", "mpich"]) == 0)
    mpich = subprocess.check_output(["pkg-config", "--cflags", "--libs", "mpich"], text=True)
    env = stand_in(lab, "-DSTARTS_MPI", *mpich.split())
    script = str(SCRIPTS / "save_data.py")
    manifest = study("burgers-2d", [48, 36], api="auto", script=script, display="none")
    done = lab.run(manifest, env=env, launcher=mpirun(2), status=2)
    assert "two MPI libraries" in done.stderr
    lab.run(manifest, env=env)
    assert (lab.folder / "calls.jsonl").read_text().count('"execute"') == 2
