"""Failures, damage and crashes lose nothing, and --resume finishes the work."""

import json
import os
import random
import shutil
import signal
import subprocess
import time

import numpy as np
import pytest
from conftest import FIXTURES, PROGRAM, SOURCE, Lab

SHORT = {"problem": "burgers-1d", "schemes": ["weno5-jp"], "grid": {"resolutions": [20, 40]}}
# The first run ends at once, and the second takes some thousand steps.
LONG = {
    **SHORT,
    "schemes": ["eno2", {"label": "slow", "reconstructor": "weno5-jp", "cfl": 2e-5}],
    "grid": {"resolutions": [20]},
    "outputs": ["npy"],
}
STATE = "out/checkpoint.d/run-1.h5"


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("stored"))
    lab.run(LONG, "--threads", 1, out="unbroken")
    with lab.start("study.json", "--threads", 1, "--set", "checkpoint.seconds=1e-9") as study:
        lab.wait_for(STATE, study)
        study.send_signal(signal.SIGINT)
    return lab.folder


@pytest.fixture
def interrupted(lab, stored):
    shutil.copytree(stored, lab.folder, dirs_exist_ok=True)
    return lab


def resume(lab, *arguments, **options):
    return lab.run("study.json", "--resume", "--threads", 1, *arguments, **options)


def assert_finished(lab):
    assert np.array_equal(lab.array(run=1), lab.array("unbroken", 1))
    assert lab.results()["runs"][0]["errors"] == lab.results("unbroken")["runs"][0]["errors"]
    assert not (lab.folder / "out/checkpoint.d").exists()


def flipped(whole, bit):
    damaged = bytearray(whole)
    damaged[bit // 8] ^= 1 << bit % 8
    return damaged


def test_any_flipped_bit_of_a_state_is_seen_and_the_failure_keeps_the_file(interrupted):
    path = interrupted.folder / STATE
    whole = path.read_bytes()
    for bit in [0, 8 * 511, 8 * len(whole) - 1, *random.Random(1).sample(range(8 * len(whole)), 6)]:
        path.write_bytes(flipped(whole, bit))
        done = resume(interrupted, status=1)
        assert f"{STATE}: it is damaged" in done.stdout and "are kept" in done.stderr
        assert path.read_bytes() == flipped(whole, bit)
    path.write_bytes(whole)
    resume(interrupted)
    assert_finished(interrupted)


def test_a_damaged_outline_or_record_is_named(interrupted):
    outline, record = (
        interrupted.folder / "out/checkpoint.d" / f"{n}.json" for n in ("study", "run-0")
    )
    whole = outline.read_bytes()
    for bit in [0, 8 * 3, *random.Random(2).sample(range(8 * len(whole)), 4)]:
        outline.write_bytes(flipped(whole, bit))
        assert "checkpoint.d/study.json is damaged" in resume(interrupted, status=2).stderr
    outline.write_bytes(whole)
    text = record.read_bytes()
    record.write_bytes(flipped(text, 8 * (text.index(b'"l1": ') + 9)))
    assert "checkpoint.d/run-0.json is damaged" in resume(interrupted).stderr
    assert_finished(interrupted)


def test_a_checkpoint_that_cannot_be_read_for_now_is_kept(interrupted):
    path = interrupted.folder / STATE
    path.chmod(0)
    unprivileged = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"] if os.getuid() == 0 else []
    assert "Permission denied" in resume(interrupted, status=1, launcher=unprivileged).stdout
    path.chmod(0o644)
    resume(interrupted)
    assert_finished(interrupted)


def test_report_reads_the_runs_of_an_unfinished_study(interrupted):
    done = interrupted.call("report", "out", "--output", "csv")
    assert done.returncode == 0 and "unfinished" in done.stderr
    rows = (interrupted.folder / "out/results.csv").read_text().splitlines()
    assert [row.split(",")[2] for row in rows[1:]] == ["ok", "failed"]
    resume(interrupted)
    assert_finished(interrupted)


def test_a_changed_manifest_is_refused_by_its_key(interrupted):
    done = resume(interrupted, "--set", "schemes.1.cfl=0.5", status=2)
    assert "schemes[1].cfl was 2e-05, and is now 0.5" in done.stderr


def test_a_key_that_release_0_1_did_not_know_counts_unless_it_has_its_default(lab):
    shutil.copytree(SOURCE / "tests/compatibility/v0_1", lab.folder, dirs_exist_ok=True)
    outline = lab.folder / "interrupted/checkpoint.d/study.json"
    older = json.loads(outline.read_text())
    del older["manifest"]["time"]["steady"]
    outline.write_text(json.dumps(older, indent=2))
    refused = resume(lab, "--set", "time.steady=1e-9", out="interrupted", status=2)
    assert "time.steady" in refused.stderr
    resume(lab, out="interrupted")


@pytest.mark.parametrize("fault", ["initial", "final", "summary", "summary-crash"])
@pytest.mark.parametrize("seconds", [600, 1e-9])
def test_resume_writes_what_an_output_failed_to(lab, fault, seconds):
    lab.write({**SHORT, "outputs": ["failing-output"], "checkpoint": {"seconds": seconds}})
    for _ in "12":
        done = resume(lab, "--plugin-path", FIXTURES, status=1, env={"PLANTED": fault})
        assert "failing-output" in done.stderr
    errors = [run["errors"] for run in lab.results()["runs"]]
    resume(lab, "--plugin-path", FIXTURES)
    written = sorted(path.name for path in lab.folder.glob("out/**/*.txt"))
    assert written == ["final.txt"] * 2 + ["initial.txt"] * 2 + ["summary.txt"]
    assert [(run["errors"], run["notes"]) for run in lab.results()["runs"]] == [
        (e, []) for e in errors
    ]
    assert "[1/2]" not in resume(lab, "--plugin-path", FIXTURES).stderr


@pytest.mark.parametrize("fault", ["pointer", "abort", "exit", "recursion"])
def test_a_crash_is_named_and_the_study_goes_on_once_the_plugin_is_mended(lab, fault):
    (lab.folder / "mine").mkdir()
    library = shutil.copy(FIXTURES / "fixture_crashing.so", lab.folder / "mine")
    schemes = ["weno5-jp", {"label": "new", "reconstructor": "crashing-reconstructor"}]
    study = {"problem": "burgers-2d", "schemes": schemes, "grid": {"resolutions": [80, 160]}}
    study |= {"time": {"end": 0.01}, "outputs": ["npy"]}
    done = lab.run(study, "--plugin-path", "mine", "--threads", 2, status=1, env={"PLANTED": fault})
    assert "the reconstructor crashing-reconstructor (" in done.stderr
    assert "in the run new/80x80" in done.stderr
    assert lab.call("report", "out", "--output", "csv").returncode == 0
    fine = (lab.folder / "out/results.csv").read_text().splitlines()[2].split(",")
    assert fine[2] == "ok" and float(fine[10]) > 2.5

    kept = lab.folder / "out/weno5-jp/80x80/phi.npy"
    written = kept.stat().st_mtime_ns
    with open(library, "ab") as mended:
        mended.write(b"\0")
    assert "start again" in resume(lab, "--plugin-path", "mine").stderr
    assert [run["status"] for run in lab.results()["runs"]] == ["ok"] * 4
    assert kept.stat().st_mtime_ns == written


def test_a_library_that_crashes_as_it_loads_is_named():
    done = subprocess.run(
        [PROGRAM, "list", "--plugin-path", FIXTURES],
        env={**os.environ, "PLANTED": "loading"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 1 and "fixture_crashing.so) crashed" in done.stderr


def test_an_integrator_that_keeps_a_state_is_refused(lab):
    scheme = {"reconstructor": "weno5-jp", "integrator": "keeping-integrator"}
    done = lab.run({**SHORT, "schemes": [scheme]}, "--plugin-path", FIXTURES, status=2)
    assert "keeping-integrator: it keeps a State" in done.stderr


def test_a_run_with_trajectories_starts_again_and_finishes(lab):
    problem = {
        "name": "formula",
        "domain": [[-1, 1]],
        "boundary": "outflow",
        "dynamics": ["u"],
        "control": [[-1, 1]],
        "initial": "abs(x) - 0.1",
        "resolution": 12000,
    }
    reachability = {"tube": True, "trajectories": [[0.4]]}
    lab.write({"problem": problem, "schemes": ["weno5-z"], "reachability": reachability})
    with lab.start("study.json", "--threads", 1) as study:
        lab.wait_for("out/checkpoint.d", study)
        time.sleep(0.2)
        study.send_signal(signal.SIGINT)
    assert study.returncode == 128 + signal.SIGINT
    resume(lab)
    assert "trajectories" in lab.results()["runs"][0]["files"]


def test_a_signal_during_the_reference_run_keeps_the_solution(lab):
    problem = {"name": "formula", "domain": [[-1, 1]], "hamiltonian": "px", "initial": "sin(pi*x)"}
    manifest = {"problem": problem, "schemes": ["weno5-z"], "errors": {"reference": 20000}}
    with lab.start(lab.write(manifest), "--threads", 1) as study:
        lab.wait_for("out/checkpoint.d", study)
        time.sleep(0.3)
        study.send_signal(signal.SIGINT)
    assert (lab.folder / "out/checkpoint.d/run-0.h5").exists()
    resume(lab)
    assert 0 < lab.results()["runs"][0]["errors"]["linf"] < 1e-4
