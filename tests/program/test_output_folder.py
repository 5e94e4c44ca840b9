"""hjlab replaces, moves and deletes only what it wrote."""

import hashlib
import json
import random
import shutil
import signal

import numpy as np
import pytest
from conftest import FIXTURES, SOURCE

STUDY = {
    "problem": "advection-1d",
    "schemes": ["weno5-jp"],
    "grid": {"resolutions": [20]},
    "time": {"end": 0.25},
    "outputs": ["npy", "csv", "vtk", "latex", "report"],
}


def plant(lab, name, text="mine"):
    path = lab.folder / "out" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def contents(lab):
    return {path: path.read_bytes() for path in (lab.folder / "out").rglob("*") if path.is_file()}


@pytest.mark.parametrize("resume", [[], ["--resume"]])
@pytest.mark.parametrize(
    "name",
    [
        "report.tex",
        "results.csv",
        "results.json",
        "report.figures/mine.svg",
        "checkpoint.d",
        "checkpoint.d/study.json",
        "checkpoint.d/run-0.h5",
        "weno5-jp",
        "weno5-jp/20/phi.npy",
    ],
)
def test_a_users_file_in_the_way_stops_the_study_before_it_runs(lab, name, resume):
    plant(lab, name)
    before = contents(lab)
    done = lab.run(STUDY, *resume, status=2)
    assert f"out/{name}" in done.stderr and "[1/1]" not in done.stderr
    assert contents(lab) == before


def test_a_users_other_files_stay_where_they_are(lab):
    names = ["notes", "weno5-jp/notes", "results.json.partial", "report.tex.partial", "earlier.1"]
    planted = [plant(lab, name) for name in names]
    lab.run(STUDY)
    first = {path.relative_to(lab.folder / "out") for path in contents(lab) if path not in planted}
    planted += [plant(lab, "weno5-jp/20/plot.png"), plant(lab, "report.figures/plot.pdf")]
    lab.run(STUDY)
    lab.run(STUDY, "--set", "grid.resolutions=[30]")
    assert [path.read_text() for path in planted] == ["mine"] * len(planted)
    moved = lab.folder / "out" / "earlier.2"
    assert {path.relative_to(moved) for path in moved.rglob("*") if path.is_file()} == first
    assert lab.call("report", moved).returncode == 0


@pytest.mark.parametrize("name", ["report.tex", "results.csv"])
def test_a_file_that_the_user_has_edited_is_theirs(lab, name):
    lab.run(STUDY)
    edited = plant(lab, name, (lab.folder / "out" / name).read_text().swapcase())
    before = contents(lab)
    assert f"{name} has changed since hjlab wrote it" in lab.run(STUDY, status=2).stderr
    assert contents(lab) == before
    lab.run({**STUDY, "schemes": ["eno2"], "outputs": []})
    assert edited.read_bytes() == before[edited]


def test_report_replaces_only_its_own_files(lab):
    lab.run({**STUDY, "outputs": []}, out="study")
    mine = plant(lab, "report.html")
    done = lab.call("report", "study", "--out", "out")
    assert done.returncode == 2 and "out/report.html" in done.stderr
    assert contents(lab) == {mine: b"mine"}
    mine.unlink()
    assert [lab.call("report", "study", "--out", "out").returncode for _ in "12"] == [0, 0]


def test_an_output_that_does_not_name_its_files_replaces_none_of_the_users(lab):
    study = {**STUDY, "outputs": ["v0.1-output"]}
    mine = plant(lab, "runs.txt")
    done = lab.run(study, "--plugin-path", FIXTURES, status=1)
    assert "out/runs.txt was not written by hjlab" in done.stderr and mine.read_text() == "mine"
    mine.rename(mine.with_suffix(".old"))
    lab.run(study, "--plugin-path", FIXTURES, "--resume")
    assert mine.read_text() == "weno5-jp 20\n"
    lab.run(study, "--plugin-path", FIXTURES)
    assert not list(lab.folder.glob("out/summary*"))


def test_a_study_can_start_from_the_result_that_it_replaces(lab):
    lab.run(STUDY)
    first = lab.array()
    onward = {**STUDY, "schemes": ["weno5-jp", "weno5-z"], "initial": "out/weno5-jp/20/phi.npy"}
    lab.run(onward, out="elsewhere")
    lab.run(onward)
    for run in (0, 1):
        assert np.array_equal(lab.array(run=run), lab.array("elsewhere", run))
    assert np.array_equal(lab.array("out/earlier.1"), first)
    assert np.array_equal(np.load(lab.results()["manifest"]["initial"]), first)
    assert "[1/2]" not in lab.run(onward, "--resume").stderr


def test_a_folder_of_release_0_1_is_known_by_its_results(lab):
    shutil.copytree(SOURCE / "tests/compatibility/v0_1/finished", lab.folder / "out")
    mine = plant(lab, "HWENO/notes")
    lab.run(STUDY)
    assert mine.exists() and (lab.folder / "out/earlier.1/HWENO/32/phi.npy").exists()


def test_a_strangers_results_cannot_claim_what_lies_outside(lab):
    shutil.copytree(SOURCE / "tests/compatibility/v0_1/finished", lab.folder / "out")
    outside = plant(lab, "../private/key")
    (lab.folder / "out/link").symlink_to(outside.parent)
    results = {**lab.results(), "files": ["../private", str(outside), "link/key", ".", ""]}
    plant(lab, "results.json", json.dumps(results))
    lab.run(STUDY)
    assert outside.read_text() == "mine"


LARGE = {
    "problem": {"name": "formula", "hamiltonian": "px", "initial": "x", "domain": [[-1, 1]] * 2},
    "schemes": ["upwind1"],
    "grid": {"resolutions": [800]},
    "time": {"end": 0},
    "outputs": ["npy"],
}
LEDGER = "out/.hjlab-files.json"


def flip(path, place):
    data = bytearray(path.read_bytes())
    data[place] ^= 1
    path.write_bytes(data)
    return bytes(data)


def test_an_edit_anywhere_in_a_large_result_is_noticed(lab):
    lab.run(LARGE)
    (result,) = lab.folder.glob("out/*/*/phi.npy")
    for place in [0, 4 << 20, -1, *random.Random(1).sample(range(result.stat().st_size), 3)]:
        edited = flip(result, place)
        assert "phi.npy has changed since hjlab wrote it" in lab.run(LARGE, status=2).stderr
        assert result.read_bytes() == edited
        flip(result, place)
    lab.run(LARGE)
    assert not list(lab.folder.glob("out/earlier*"))


def test_a_large_result_that_release_0_2_checked_in_part_is_moved_and_not_replaced(lab):
    lab.run(LARGE)
    (result,) = lab.folder.glob("out/*/*/phi.npy")
    name = str(result.relative_to(lab.folder / "out"))
    ledger = json.loads((lab.folder / LEDGER).read_text())
    edited = flip(result, -1)
    ledger["files"][name] = f"{len(edited)} {hashlib.sha256(edited[: 4 << 20]).hexdigest()}"
    del ledger["unverified"]
    lab.write({**ledger, "format": 1}, LEDGER)
    lab.run(LARGE)
    assert (lab.folder / "out/earlier.1" / name).read_bytes() == edited != result.read_bytes()


def test_a_ledger_of_a_later_format_is_refused(lab):
    lab.run(STUDY)
    ledger = json.loads((lab.folder / LEDGER).read_text())
    lab.write({**ledger, "format": ledger["format"] + 1}, LEDGER)
    assert "newer hjlab" in lab.run(STUDY, status=2).stderr


SLOW = {
    "problem": "burgers-1d",
    "schemes": ["eno2", {"label": "slow", "reconstructor": "weno5-jp", "cfl": 2e-5}],
    "grid": {"resolutions": [20]},
    "checkpoint": {"seconds": 0.02},
    "outputs": ["npy"],
}


def stop_in_second_run(lab, stop):
    with lab.start(lab.write(SLOW), "--threads", 1) as study:
        lab.wait_for("out/checkpoint.d/run-1.h5", study)
        study.send_signal(stop)
    assert study.returncode != 0


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGKILL])
def test_resume_loses_no_file_that_the_user_put_in_an_interrupted_study(lab, stop):
    stop_in_second_run(lab, stop)
    in_the_way = ["slow/20/phi.npy", "results.json"] + [
        f"checkpoint.d/{name}" for name in ("run-1.json", "run-7.h5", "run-1.h5.partial", "crashed")
    ]
    beside = [
        f"{folder}/{name}"
        for folder in (".", "slow", "slow/20", "slow/20/more", "eno2/20", "checkpoint.d")
        for name in ("notes", "draft.partial", "phi.npy.partial")
    ]
    for name in in_the_way + beside:
        plant(lab, name, f"my {name}")
    done = lab.run(SLOW, "--resume", "--threads", 1)
    assert lab.array(run=1).shape == (20,)
    for name in in_the_way:
        assert (lab.folder / "out/earlier.1" / name).read_text() == f"my {name}"
        assert f"out/earlier.1/{name}" in done.stderr
    for name in beside:
        assert (lab.folder / "out" / name).read_text() == f"my {name}"
        assert not (lab.folder / "out/earlier.1" / name).exists()


@pytest.mark.parametrize(("stop", "status"), [(signal.SIGTERM, 2), (signal.SIGKILL, 0)])
def test_an_edit_made_while_a_study_was_interrupted_outlasts_a_repeat(lab, stop, status):
    stop_in_second_run(lab, stop)
    edited = flip(lab.folder / "out/eno2/20/phi.npy", -1)
    lab.run(SLOW, "--resume", "--threads", 1)
    assert not list(lab.folder.glob("out/earlier*"))
    lab.run(SLOW, "--threads", 1, status=status)
    assert edited in contents(lab).values()


@pytest.mark.parametrize("release", ["v0_1", "v0_2"])
def test_resume_keeps_a_users_file_in_a_folder_of_an_earlier_release(lab, release):
    stored = SOURCE / "tests/compatibility" / release
    shutil.copytree(stored / "interrupted", lab.folder / "out")
    plant(lab, "HWENO/32/phi.npy")
    lab.run(stored / "study.json", "--resume")
    spared = [path for path in contents(lab) if "earlier.1" in path.parts]
    assert [path.read_text() for path in spared] == ["mine"]
