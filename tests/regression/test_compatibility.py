"""The plugin sources and stored files of each release still work, and give what they did."""

import json
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
from conftest import BUILD, FIXTURES, PROGRAM, SOURCE, require, require_programs
from studies import formula, runs_of

STORED = sorted((SOURCE / "tests" / "compatibility").glob("v*/study.json"))
V0_2 = SOURCE / "tests" / "compatibility" / "v0_2"


@pytest.mark.parametrize("reconstructor", ["v0.1-reconstructor", "v0.1-hermite"])
def test_release_0_1(lab, reconstructor):
    scheme = {
        "label": "old",
        "reconstructor": reconstructor,
        "numerical_hamiltonian": "v0.1-numerical-hamiltonian",
        "integrator": "v0.1-integrator",
    }
    study = {
        "problem": "v0.1-problem",
        "schemes": [scheme],
        "grid": {"resolutions": [32, 64]},
        "time": {"cfl": 0.3},
        "outputs": ["v0.1-output", "npy"],
    }
    lab.run(study, "--plugin-path", FIXTURES, "--threads", 1)
    fine = lab.results()["runs"][1]
    assert fine["orders"]["l1"] == pytest.approx(3, abs=0.25)
    assert fine["errors"]["l1"] < 1e-4
    out = lab.folder / "out"
    assert float((out / fine["files"]["first"]).read_text()) == lab.array(run=1)[0, 0]
    assert (out / "runs.txt").read_text() == "old 32x32\nold 64x64\n"


def test_release_0_1_on_triangles(lab):
    mesh = {"size": 0.4, "refinements": [0, 1]}
    study = {"problem": "burgers-2d", "schemes": ["v0.1-triangles"], "mesh": mesh}
    lab.run(study, "--plugin-path", FIXTURES, "--threads", 1)
    fine = lab.results()["runs"][1]
    assert fine["orders"]["l1"] > 3 and fine["errors"]["l1"] < 3e-4


def test_release_0_2(lab):
    # The modifier lets φ only rise, which it does anyway.
    problem = formula("px - 4", "sin(x)", [[0, 2]], exact="sin(x - t) + 4*t")
    scheme = {kind: f"v0.2-{kind}" for kind in ("reconstructor", "limiter", "driver")}
    manifest = {
        "problem": problem,
        "boundary": {"lower": "inflow", "upper": "v0.2-boundary"},
        "modifiers": ["v0.2-modifier"],
        "schemes": [scheme],
        "grid": {"resolutions": [40, 80]},
    }
    coarse, fine = (
        abs(run["phi"] - np.sin(np.linspace(-1, 1, run["points"])) - 4).mean()
        for run in runs_of(lab, manifest, "--plugin-path", FIXTURES)
    )
    assert fine < min(1e-4, coarse / 3.5)


@pytest.mark.parametrize("manifest", STORED, ids=lambda path: path.parent.name)
def test_stored_manifests_results_and_checkpoints(lab, manifest):
    shutil.copytree(manifest.parent, lab.folder, dirs_exist_ok=True)
    lab.run("study.json", out="afresh")
    lab.run(lab.results("finished")["manifest"], out="from-results")
    done = lab.run(manifest, "--resume", out="interrupted")
    assert "began this study" in done.stderr
    for run, stored in enumerate(lab.results("finished")["runs"]):
        for out in ("afresh", "from-results", "interrupted"):
            assert np.allclose(lab.array(out, run), lab.array("finished", run), rtol=0, atol=1e-10)
            assert lab.results(out)["runs"][run]["steps"] == stored["steps"]
    assert lab.call("report", "finished").returncode == 0
    assert "HWENO" in (lab.folder / "finished" / "report.html").read_text()


def assert_same_runs(lab, out):
    runs = lab.results(out)["runs"]
    for run, (new, old) in enumerate(zip(runs, lab.results("finished")["runs"], strict=True)):
        assert np.allclose(lab.array(out, run), lab.array("finished", run), rtol=0, atol=1e-10)
        assert (new["folder"], new["steps"]) == (old["folder"], old["steps"])


@pytest.mark.parametrize("sample", ["kinds", "cases", "triangles"])
def test_studies_of_release_0_2_give_what_they_did(lab, sample):
    shutil.copytree(V0_2 / sample, lab.folder, dirs_exist_ok=True)
    lab.run("study.json", "--plugin-path", FIXTURES, out="afresh")
    assert_same_runs(lab, "afresh")
    lab.run(lab.results("finished")["manifest"], "--plugin-path", FIXTURES, out="from-results")
    assert_same_runs(lab, "from-results")


def test_a_checkpoint_on_triangles_of_release_0_2_goes_on(lab):
    shutil.copytree(V0_2 / "triangles", lab.folder, dirs_exist_ok=True)
    lab.run("study.json", "--plugin-path", FIXTURES, "--resume", out="interrupted")
    assert_same_runs(lab, "interrupted")


def test_previews_of_release_0_2_are_drawn(lab):
    shutil.copytree(V0_2 / "cases/finished", lab.folder / "finished")
    assert lab.call("report", "finished", "--out", "with").returncode == 0
    for preview in lab.folder.rglob("preview.cbor"):
        preview.unlink()
    assert lab.call("report", "finished", "--out", "without").returncode == 0
    drawn, bare = (len(list((lab.folder / out).rglob("*.svg"))) for out in ("with", "without"))
    assert drawn >= bare + 2


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_block_output_of_release_0_2(lab, ranks):
    launcher = []
    if ranks > 1:
        require_programs("mpirun")
        local = ["--mca", "pml", "ob1", "--mca", "btl", "self,vader"]
        launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", *local, "-n", "2"]
    study = {
        "problem": "burgers-1d",
        "schemes": ["weno5-jp"],
        "grid": {"resolutions": [40]},
        "outputs": ["v0.2-first-of-block", "npy"],
    }
    lab.run(study, "--plugin-path", FIXTURES, launcher=launcher)
    blocks = [path.read_text().split() for path in lab.folder.rglob("block-*.txt")]
    assert len({first for first, _ in blocks}) == ranks
    for first, phi in blocks:
        assert float(phi) == pytest.approx(lab.array()[int(first)], abs=1e-6)


def output_of(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_python_program_of_release_0_2():
    require("the Python package", (BUILD / "python/hjlab").exists())
    env = {**os.environ, "PYTHONPATH": str(BUILD / "python")}
    found = json.loads(output_of(sys.executable, V0_2 / "programs/program.py", env=env))
    for name, values in json.loads((V0_2 / "programs/program.json").read_text()).items():
        assert found[name] == pytest.approx(values, rel=1e-7, abs=1e-10), name


def test_a_cpp_program_of_release_0_2():
    found = np.array(output_of(BUILD / "bin/solve_of_0_2").split(), float)
    assert found == pytest.approx(np.loadtxt(V0_2 / "programs/solve.txt"), abs=1e-10)


def test_command_lines_and_the_json_of_check_of_release_0_2(lab):
    env = {**os.environ, "PATH": f"{PROGRAM.parent}:{os.environ['PATH']}"}
    output_of("bash", V0_2 / "programs/commands.sh", cwd=lab.folder, env=env)
    old, new = (
        json.loads((folder / "check.json").read_text())
        for folder in (V0_2 / "programs", lab.folder)
    )
    assert (new["format"], new["status"]) == (old["format"], old["status"])
    ((old,), (new,)) = old["plugins"], new["plugins"]
    assert old.keys() <= new.keys() and (new["name"], new["kind"]) == (old["name"], old["kind"])
    checks = {check["name"]: check for check in new["checks"]}
    for check in old["checks"]:
        now = checks[check["name"]]
        assert check.keys() <= now.keys() and now["status"] == check["status"], check["name"]
        assert check.get("figures", {}).keys() <= now.get("figures", {}).keys(), check["name"]
