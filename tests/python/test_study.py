"""hjlab.run, and the package's own command."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import hjlab
import numpy as np
import pytest
from conftest import BUILD, require_programs

STUDY = {
    "problem": "burgers-1d",
    "schemes": [{"reconstructor": "weno5-jp", "label": "<b>ours</b>"}],
    "grid": {"resolutions": [20, 40]},
    "outputs": ["npy"],
}


def test_a_study_gives_the_programs_results_and_writes_nothing(lab, monkeypatch):
    monkeypatch.chdir(lab.folder)
    studies = [hjlab.run(STUDY), hjlab.run(lab.folder / lab.write(STUDY))]
    assert os.listdir() == ["study.json"]
    lab.run(STUDY)
    for study in studies:
        assert study.runs[1].errors == lab.results()["runs"][1]["errors"]
        assert study.runs[1].orders["l1"] > 3 and study.runs[0].orders == {}
        assert (study.runs[1].phi == lab.array(run=1)).all()
        assert study.runs[0].axes[0] == pytest.approx(np.arange(-1, 1, 0.1))


def test_a_study_shows_its_table():
    study = hjlab.run(STUDY, overrides={"grid.resolutions": [30]})
    error = f"{study.runs[0].errors['l1']:.2e}"
    assert error in repr(study) and "30" in repr(study)
    assert f"<td>{error}</td>" in study._repr_html_() and "<b>" not in study._repr_html_()


def test_stored_results_with_arrays_from_memory_run_again(lab):
    x = np.linspace(0, 1, 21)
    problem = {"name": "formula", "domain": np.array([[0, 1]]), "boundary": "outflow"}
    problem.update(hamiltonian="c*abs(px)", initial="0", arrays={"c": (1 + x).astype("f4")})
    study = {**STUDY, "problem": problem, "initial": x**2, "grid": {"resolutions": [np.int8(20)]}}
    study["time"] = {"end": 0.1}
    stored = hjlab.run(study, lab.folder / "out")
    assert (stored.runs[0].phi == lab.array()).all()
    assert (hjlab.run(study).runs[0].phi == lab.array()).all()
    lab.run(lab.results()["manifest"], out="again")
    assert (lab.array("again") == lab.array()).all()


def test_cases_are_told_apart():
    cases = [{"name": "a"}, {"name": "b", "problem": "advection-1d"}]
    study = hjlab.run({**STUDY, "cases": cases})
    assert [(run.case, len(run.phi)) for run in study.runs] == [
        (case, n) for case in "ab" for n in (20, 40)
    ]


def test_a_failed_run_is_warned_of_and_has_no_phi():
    with pytest.warns(hjlab.SolutionWarning, match="failed"):
        study = hjlab.run({**STUDY, "time": {"step": 1, "end": 1000}})
    assert not study.runs[0].ok
    with pytest.raises(hjlab.RunError):
        _ = study.runs[0].phi


@pytest.mark.parametrize(
    ("manifest", "keys", "message"),
    [
        ({**STUDY, "grids": {}}, {}, "grids"),
        ({**STUDY, "time": {"end": {1}}}, {}, "time.end: .* found set"),
        ("absent.json", {}, "absent.json"),
        (STUDY, {"fields": ["psi"]}, "psi"),
    ],
)
def test_bad_input_raises_value_error(manifest, keys, message):
    with pytest.raises(ValueError, match=message):
        hjlab.run(manifest, **keys)


def test_ctrl_c_leaves_a_checkpoint_and_pythons_own_handler(lab):
    def interrupt(fraction):
        os.kill(os.getpid(), signal.SIGINT)

    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        hjlab.run({**STUDY, "time": {"end": 1e5}}, lab.folder / "out", progress=interrupt)
    assert list((lab.folder / "out").glob("checkpoint*/*"))
    assert hjlab.run(STUDY, lab.folder / "next").runs[0].ok
    with pytest.raises(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)
    signal.signal(signal.SIGINT, handler)


def python(*arguments, launcher=()):
    env = {**os.environ, "PYTHONPATH": str(BUILD / "python")}
    command = [*launcher, sys.executable, *arguments]
    return subprocess.run(command, env=env, capture_output=True, text=True)


def test_the_package_starts_the_program():
    assert f"hjlab {hjlab.__version__} " in python("-m", "hjlab", "--version").stdout
    assert json.loads(python("-m", "hjlab", "list", "--json").stdout)["plugins"]


def test_an_older_cpu_gets_an_import_error():
    if "avx2" not in Path("/proc/cpuinfo").read_text():
        pytest.skip("this build may run on the older CPU")
    require_programs("qemu-x86_64")
    done = python("-c", "import hjlab", launcher=["qemu-x86_64", "-cpu", "Nehalem"])
    assert done.returncode == 1 and "ImportError: hjlab was built for a CPU with" in done.stderr


def test_fields_may_be_named_by_group_and_overrides_may_be_numpys():
    manifest = {"problem": "burgers-2d", "schemes": ["upwind1"]}
    overrides = {"grid.resolutions": np.array([12])}
    (run,) = hjlab.run(manifest, fields="gradient", overrides=overrides).runs
    assert {name: values.shape for name, values in run.fields.items()} == {
        "phi_x": (12, 12),
        "phi_y": (12, 12),
    }
    with pytest.raises(ValueError, match="time.end"):
        hjlab.run(manifest, overrides={"time.end": object()})
