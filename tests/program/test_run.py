"""hjlab run: the command line, results.json, and what becomes of the output folder."""

import csv
import json
import os
import pty
import resource
import subprocess

import numpy as np
import pytest
from conftest import PROGRAM, SOURCE, require_programs

SMALL = {
    "name": "small",
    "problem": "burgers-2d",
    "schemes": [{"label": "WENO-JP", "reconstructor": "weno5-jp"}, "weno5-zq"],
    "grid": {"resolutions": [20, [40, 30]]},
    "outputs": ["npy", "csv"],
}
LONG = {"problem": "burgers-2d", "schemes": ["weno5-jp"], "grid": {"resolutions": [1500]}}


def test_results_follow_the_contract(lab):
    done = lab.run(SMALL, "--threads", 2)
    results = lab.results()
    assert results["format"] == 1
    assert [(run["scheme"], run["resolution"]) for run in results["runs"]] == [
        ("WENO-JP", [20, 20]),
        ("WENO-JP", [40, 30]),
        ("weno5-zq", [20, 20]),
        ("weno5-zq", [40, 30]),
    ]
    coarse, fine = results["runs"][:2]
    assert (fine["status"], fine["points"], fine["stages"]) == ("ok", 1200, 3 * fine["steps"])
    assert coarse["orders"] == {"l1": None, "l2": None, "linf": None}
    gain = coarse["errors"]["l1"] / fine["errors"]["l1"]
    assert fine["orders"]["l1"] == pytest.approx(np.log(gain) / np.log(3**0.5))
    assert fine["files"]["npy"] == "WENO-JP/40x30/phi.npy"
    assert results["provenance"]["threads"] == 2
    assert all(len(plugin["sha256"]) == 64 for plugin in results["provenance"]["plugins"])
    assert f"{fine['errors']['l1']:.2e}" in done.stdout
    assert "\r" not in done.stderr and "[4/4]" in done.stderr


def test_errors_are_those_of_phi_npy(lab):
    lab.run(SMALL)
    x, y = np.meshgrid(np.arange(40) / 10 - 2, np.arange(30) / 7.5 - 2, indexing="ij")
    s, t = (x + y) / 2, 0.5 / np.pi**2
    foot = s
    for _ in range(200):
        foot = s - t * (np.pi * np.sin(np.pi * foot) + 1)
    u = np.pi * np.sin(np.pi * foot)
    error = abs(lab.array(run=1) - (-np.cos(np.pi * foot) + t * (u * u - 1) / 2))
    expected = {"l1": error.mean(), "l2": np.sqrt((error**2).mean()), "linf": error.max()}
    assert lab.results()["runs"][1]["errors"] == pytest.approx(expected, abs=1e-14)


def test_the_stored_manifest_runs_again_as_it_stands(lab):
    lab.run(SMALL)
    lab.run(lab.results()["manifest"], out="again")
    assert lab.results("again")["manifest"] == lab.results()["manifest"]
    assert np.array_equal(lab.array("again", 3), lab.array(run=3))


def test_a_run_that_blows_up_fails_alone(lab):
    schemes = [{"label": "wild", "reconstructor": "weno5-jp", "cfl": 6}, "weno5-jp"]
    done = lab.run({"problem": "advection-1d", "schemes": schemes, "time": {"end": 8}}, status=1)
    wild, tame = lab.results()["runs"]
    assert (wild["status"], tame["status"]) == ("failed", "ok")
    assert wild["message"].startswith("step ") and "t = " in wild["message"]
    assert wild["errors"]["l1"] is None and wild["message"] in done.stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["run", "missing.json"], "missing.json: No such file"),
        (["run", "."], "Is a directory"),
        (["run", "/dev/zero"], "larger than 1 MiB"),
        (["run", "study.json", "--set", "time.cfl=-1"], "study.json: time.cfl"),
        (["run", "study.json", "--set", "outputs.0.fields=ph"], 'did you mean "phi"'),
        (["run", "study.json", "--thread", "2"], 'did you mean "--threads"'),
        (["run", "study.json", "--threads", "0"], "--threads 0"),
        (["run", "study.json", "--plugin-path", "nowhere"], "no such folder"),
        (["run", "study.json", "--out", "study.json"], "cannot write to the folder"),
        (["run"], "usage: hjlab run MANIFEST"),
        (["rnu"], 'did you mean "run"'),
        (["describe", "weno5-jq"], "did you mean"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(lab, arguments, cause):
    lab.write(SMALL)
    done = lab.call(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
    assert os.listdir(lab.folder) == ["study.json"]


def test_help_version_and_describe(lab):
    assert "run MANIFEST" in lab.call("--help").stdout
    assert "--plugin-path" in lab.call("run", "--help").stdout
    assert lab.call("--version").stdout.startswith("hjlab 0.")
    assert "linear_weights" in lab.call("describe", "weno5-zq").stdout


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"])
def test_encodings_and_paths_change_nothing(lab, encoding):
    manifest = {**SMALL, "name": "étude", "time": {"end": "0.5/π^2"}}
    lab.run(manifest, out="clean")
    text = json.dumps(manifest, indent=2, ensure_ascii=False).replace("\n", "\r\n")
    (lab.folder / "mon étude.json").write_bytes(text.encode(encoding))
    lab.run("mon étude.json", out="mes résultats")
    assert lab.results("mes résultats")["manifest"] == lab.results("clean")["manifest"]


def test_labels_stay_text_and_their_files_stay_inside(lab):
    labels = ['=<b>"a"&_%$\\=1,/..', "../../up", "..", "A", "a", "results.json", "x" * 400]
    schemes = [{"label": label, "reconstructor": "upwind1"} for label in labels]
    lab.run({"problem": "burgers-1d", "schemes": schemes, "outputs": ["npy", "csv"]})
    assert sorted(os.listdir(lab.folder)) == ["out", "study.json"]
    assert [run["scheme"] for run in lab.results()["runs"]] == labels
    assert (
        len({path.parent.parent.name.lower() for path in lab.folder.glob("out/*/80/phi.npy")}) == 7
    )
    with open(lab.folder / "out" / "results.csv", newline="") as table:
        assert [row["scheme"] for row in csv.DictReader(table)] == ["'" + labels[0], *labels[1:]]


def test_snapshots_land_on_their_times(lab):
    outputs = [{"name": "npy", "fields": ["all"]}, {"name": "csv", "fields": ["phi"]}]
    time = {"end": 1, "snapshots": [0.25, 0]}
    lab.run({"problem": "advection-1d", "schemes": ["weno5-jp"], "time": time, "outputs": outputs})
    x = np.arange(80) / 40 - 1
    for suffix, t in [("_t0", 0), ("_t0.25", 0.25), ("", 1)]:
        assert abs(lab.array(key="npy" + suffix) + np.cos(np.pi * (x - t))).max() < 3e-5
        slope = lab.array(key="npy_phi_x" + suffix)
        assert abs(slope - np.pi * np.sin(np.pi * (x - t))).max() < 1e-4
    table = np.loadtxt(lab.folder / "out/weno5-jp/80/solution.csv", delimiter=",", skiprows=1)
    assert np.allclose(table[:, 0], x) and np.array_equal(table[:, 1], lab.array())


def test_another_study_is_moved_aside_whole(lab):
    lab.run(SMALL)
    first, phi = lab.results(), lab.array()
    (lab.folder / "out" / "notes.txt").write_text("mine")
    lab.run(SMALL)
    assert not (lab.folder / "out" / "earlier.1").exists()
    done = lab.run(SMALL, "--set", "time.end=0.01")
    assert "out/earlier.1" in done.stderr
    assert lab.results("out/earlier.1")["manifest"] == first["manifest"]
    assert np.array_equal(lab.array("out/earlier.1"), phi)
    assert (lab.folder / "out" / "notes.txt").read_text() == "mine"


def test_two_studies_cannot_share_a_folder(lab):
    with lab.start(lab.write(LONG, "long.json")) as first:
        lab.wait_for("out/checkpoint.d/study.json", first)
        done = lab.run(SMALL, status=2)
        first.kill()
    assert "another study is writing" in done.stderr


@pytest.mark.parametrize(("limit", "status"), [(100, 2), (8000, 1)])
def test_a_full_disk_leaves_no_truncated_file(lab, limit, status):
    lab.run(SMALL)
    phi = lab.array(run=1)
    done = lab.run(
        "study.json",
        status=status,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
    )
    assert "cannot write" in done.stderr and "File too large" in done.stderr
    assert not list(lab.folder.rglob("*.partial"))
    assert np.array_equal(lab.array(run=1), phi)


def test_a_closed_pipe_loses_no_results(lab):
    reader, writer = os.pipe()
    os.close(reader)
    command = [PROGRAM, "run", lab.write(SMALL), "--out", "out"]
    done = subprocess.run(command, cwd=lab.folder, stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert done.returncode == 1 and "standard output" in done.stderr
    assert [run["status"] for run in lab.results()["runs"]] == ["ok"] * 4


def test_a_terminal_gets_a_bar_with_the_time_left(lab):
    ours, theirs = pty.openpty()
    with lab.start(lab.write(LONG), stderr=theirs, env={"TERM": "xterm"}) as study:
        os.close(theirs)
        shown = b""
        while b"weno5-jp 1500x1500" not in shown:
            shown += os.read(ours, 4096)
        study.kill()
    assert shown.startswith(b"\r") and b" left" in shown


def test_a_cpu_that_lacks_the_instructions_gets_a_message(lab):
    if " 2 doubles" in lab.call("--version").stdout:
        pytest.skip("needs an x86-64 build with AVX")
    require_programs("qemu-x86_64")
    done = lab.call("list", launcher=["qemu-x86_64", "-cpu", "Nehalem"])
    assert done.returncode == 2 and "built for a CPU with avx" in done.stderr


def test_the_demo_shows_both_schemes_at_fifth_order(lab):
    lab.run(SOURCE / "experiments" / "demo.json", "--set", "grid.resolutions=[80,160]")
    orders = [run["orders"]["l1"] for run in lab.results()["runs"][1::2]]
    assert orders == pytest.approx([5, 5], abs=0.3)
