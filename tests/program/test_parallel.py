"""MPI, checkpoints and --resume: every way of running gives the same bits."""

import os
import random
import signal
import subprocess
import time

import numpy as np
import pytest
from conftest import BUILD

os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
ALL_FIELDS = [{"name": "npy", "fields": ["all"]}]


def mpirun(ranks):
    """Shared memory only, so that the tests need no network."""
    local = [
        "--mca",
        "pml",
        "ob1",
        "--mca",
        "btl",
        "self,vader",
        "--mca",
        "mpi_yield_when_idle",
        "1",
    ]
    return ["mpirun", "--oversubscribe", *local, "-n", str(ranks)] if ranks > 1 else []


def formula(boundary, **more):
    return {
        "name": "formula",
        "domain": [[-1, 1]] * len(boundary),
        "boundary": boundary,
        "hamiltonian": "sqrt(1 + px^2 + py^2) * (1 + sin(pi*x + t)/3) + phi/5",
        "initial": "sin(pi*x + 0.3) * cos(pi*y) + 0.2",
        **more,
    }


def study(problem, resolutions, schemes=("weno5-jp", "hweno5-zq"), end=0.05, **more):
    grid = {"resolutions": resolutions, "centering": more.pop("centering", "node")}
    return {
        "problem": problem,
        "schemes": list(schemes),
        "grid": grid,
        "time": {"end": end},
        "outputs": ALL_FIELDS,
        **more,
    }


def assert_same(lab, one, other):
    for ours, theirs in zip(lab.results(one)["runs"], lab.results(other)["runs"], strict=True):
        assert ours["status"] == "ok"
        assert {**ours, "seconds": 0} == {**theirs, "seconds": 0}
        for file in ours["files"].values():
            assert (lab.folder / one / file).read_bytes() == (
                lab.folder / other / file
            ).read_bytes()


GLOBAL_ALPHA = {"reconstructor": "weno5-zq", "numerical_hamiltonian": "lax-friedrichs"}
FILTERED = {"reconstructor": "weno5-zq", "numerical_hamiltonian": "filtered"}
STUDIES = {
    # The coarsest level is too small to split, and is dealt whole.
    "line": study("burgers-1d", [6, 101], ["hweno5-zsq", GLOBAL_ALPHA]),
    "walls": study(formula(["dirichlet", "extrapolate"]), [[22, 61], [9, 300]]),
    "cell walls": study(
        formula(["away-from-zero", "dirichlet", "periodic"]), [[17, 18, 7]], centering="cell"
    ),
    "curvature": study({"name": "propagating-surface", "epsilon": 0.1}, [[23, 54]], end=0.005),
    "fixed points": study("shape-from-shading", [[20, 48]]),
    "obstacle": study("air3d", [[21, 18, 13]], reachability={"obstacle": "abs(x - 4 - t) - 2"}),
    "open faces": study(
        formula(
            [
                {"lower": "inflow", "upper": "outflow"},
                {"lower": "symmetry", "upper": {"name": "neumann", "derivative": "x*t"}},
            ]
        ),
        [[30, 64]],
        [{"reconstructor": "weno5-z", "limiter": "sign-preserving"}, "hweno5-zq", "hweno5-qs"],
    ),
    "open cell faces": study(
        formula(["outflow", {"lower": "inflow", "upper": "symmetry"}]),
        [[64, 30]],
        [{"reconstructor": "hweno5-zsq", "limiter": "sign-preserving"}, "hweno5-qs", FILTERED],
        centering="cell",
    ),
    "arrays": study(
        formula(
            ["outflow", "periodic"],
            hamiltonian="c*hypot(px, py) - sin(40*t)",
            arrays={"c": "c.npy"},
            sources=[[0.11, 0.2]],
        ),
        [[40, 50]],
        reachability={"target": "c - t", "arrival_time": True},
    ),
    # It is warned of, after runs on other grids and in a larger box.
    "leak": study(
        formula(
            ["outflow"] * 2,
            hamiltonian="hypot(px, py) + py/2",
            initial="hypot(x + 0.5, y + 1) - 0.3",
        ),
        [[40, 30]],
        ["weno5-jp"],
        end=1,
        reachability={"obstacle": "abs(x - 0.02) - 0.01"},
    ),
    "five axes": study({"name": "burgers-nd", "dimension": 5}, [[9, 10, 3, 4, 5]]),
}


@pytest.mark.parametrize("name", STUDIES)
def test_ranks_and_threads_change_no_bit(lab, name):
    np.save(lab.folder / "c.npy", np.random.default_rng(0).uniform(1, 2, (9, 7)))
    lab.run(STUDIES[name], "--threads", 1, out="one")
    for ranks, threads in [(1, 4), (2, 2), (3, 1), (4, 1)]:
        out = f"{ranks}x{threads}"
        done = lab.run("study.json", "--threads", threads, out=out, launcher=mpirun(ranks))
        assert lab.results(out)["provenance"]["ranks"] == ranks
        assert done.stdout.count("study: ") == 1
        assert_same(lab, "one", out)


def test_a_failure_on_one_rank_ends_all_with_one_message(lab):
    # H stops being finite only where x is near 1, which the last rank holds.
    problem = formula(["periodic"] * 2, hamiltonian="px + sqrt(1 - x - 20*t)")
    done = lab.run(study(problem, [40], ["weno5-jp"]), status=1, launcher=mpirun(3))
    assert done.stderr.count("no longer finite") == 1
    assert lab.results()["runs"][0]["status"] == "failed"


def test_bad_input_is_reported_once(lab):
    done = lab.run(study("nothing", [8]), status=2, launcher=mpirun(2))
    assert done.stderr.count("unknown problem") == 1


def test_the_launcher_of_another_mpi_library_is_named(lab):
    local = {"PMI_SIZE": "2", "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self"}
    done = lab.run(study("burgers-1d", [20]), status=2, env=local)
    assert "started 2 ranks, but MPI sees one" in done.stderr


def test_a_plain_run_loads_no_mpi(lab):
    loaded = lab.run(study("burgers-1d", [20]), env={"LD_DEBUG": "files"}).stderr
    assert "libhdf5" in loaded and "libmpi" not in loaded


RANK_VARIABLES = ["PMIX_RANK", "PMI_RANK", "PALS_RANKID"]
SLURM_STEP = {"SLURM_STEP_NUM_TASKS": "4", "SLURM_NTASKS": "4", "SLURM_PROCID": "0"}


@pytest.mark.parametrize(
    ("variables", "is_noted"),
    [
        (SLURM_STEP, True),
        *[({name: rank}, True) for name in RANK_VARIABLES for rank in "03"],
        ({"PMIX_RANK": "1", "HJLAB_MPI": "off"}, False),
        ({"PMI_RANK": "0", "PMI_SIZE": "1"}, False),
        ({**SLURM_STEP, "PMIX_RANK": "0", "SLURM_PTY_PORT": "1"}, False),
        ({**SLURM_STEP, "PMI_SIZE": "4", "HJLAB_MPI": "off"}, False),
    ],
)
def test_a_launchers_variables_alone_start_no_mpi(lab, variables, is_noted):
    done = lab.run(study("burgers-1d", [20]), env=variables)
    assert lab.results()["provenance"]["ranks"] == 1
    assert ("each runs alone" in done.stderr) == is_noted


def test_ranks_join_up_on_request_under_a_launcher_that_gives_only_the_rank(lab):
    launcher = [*mpirun(2), "env", "-u", "OMPI_COMM_WORLD_SIZE", "HJLAB_MPI=on"]
    done = lab.run(study("burgers-1d", [40]), launcher=launcher)
    assert lab.results()["provenance"]["ranks"] == 2 and "alone" not in done.stderr


@pytest.mark.parametrize("arguments", [["--version"], ["list"], ["run", "--help"]])
def test_commands_that_solve_nothing_ignore_the_launcher(lab, arguments):
    done = lab.call(*arguments, env={**SLURM_STEP, "PMI_SIZE": "4"})
    assert (done.returncode, done.stderr) == (0, "")


RESUMABLE = study(
    formula(["periodic", "extrapolate"]),
    [20, 320],
    [GLOBAL_ALPHA, "hweno5-zsq"],
    end=0.05,
    checkpoint={"seconds": 1e-3},
)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_saves_a_checkpoint(lab, stop):
    manifest = {**RESUMABLE, "checkpoint": {"seconds": 1000}}
    lab.run(manifest, out="unbroken")
    with lab.start("study.json", stderr=subprocess.PIPE, text=True) as first:
        lab.wait_for("out/checkpoint.d/run-0.json", first)
        first.send_signal(stop)
        assert "--resume" in first.stderr.read()
    assert first.returncode == 128 + stop
    assert list(lab.folder.glob("out/checkpoint.d/*.h5"))
    finished = lab.folder / "out/weno5-zq_+_lax-friedrichs/20x20/phi.npy"
    written = finished.stat().st_mtime_ns

    refused = lab.run("study.json", "--resume", "--set", "time.cfl=0.5", status=2)
    assert "the manifest has changed" in refused.stderr
    lab.run("study.json", "--resume", launcher=mpirun(2))
    assert_same(lab, "unbroken", "out")
    assert finished.stat().st_mtime_ns == written
    assert not (lab.folder / "out/checkpoint.d").exists()


def test_kills_at_any_moment_change_no_bit(lab):
    """With a checkpoint due every millisecond, most kills land inside one."""
    lab.run(RESUMABLE, "--set", "checkpoint.seconds=1000", out="unbroken")
    lab.write(RESUMABLE)
    delays = random.Random(7)
    for ranks in [1, 2, 1, 3, 1, 1]:
        with lab.start("study.json", "--resume", "--threads", 1, launcher=mpirun(ranks)) as attempt:
            started = time.time_ns()
            while attempt.poll() is None and not saved_since(lab, started):
                time.sleep(0.001)
            time.sleep(delays.uniform(0, 0.02))
            subprocess.run(["pkill", "-KILL", "--session", str(attempt.pid)], check=False)
        assert attempt.returncode == -signal.SIGKILL
        subprocess.run(["flock", lab.folder / "out", "true"], check=True)
    lab.run("study.json", "--resume", launcher=mpirun(2))
    assert_same(lab, "unbroken", "out")


def saved_since(lab, moment):
    try:
        return any(f.stat().st_mtime_ns > moment for f in lab.folder.glob("out/checkpoint.d/*.h5"))
    except FileNotFoundError:
        return False


def on_faulty_disk(lab, fault):
    manifest = study("burgers-2d", [64], ["weno5-jp"], checkpoint={"seconds": 1e-9})
    disk = {"LD_PRELOAD": str(BUILD / "tests" / "libfaulty_disk.so"), "FAULTY_DISK": fault}
    return lab.run(manifest, env=disk).stderr


def test_a_checkpoint_that_does_not_fit_is_reported(lab):
    """The state is small enough for HDF5 to buffer, which would hide the failed write."""
    assert "No space left on device" in on_faulty_disk(lab, "full")


def test_checkpoints_need_no_file_locks(lab):
    assert "no checkpoint" not in on_faulty_disk(lab, "no-locks")


def test_resume_repeats_a_run_whose_record_was_lost(lab):
    lab.run(RESUMABLE, "--set", "checkpoint.seconds=1000", out="unbroken")
    with lab.start(lab.write(RESUMABLE)) as first:
        lab.wait_for("out/checkpoint.d/run-0.json", first)
        first.kill()
    (lab.folder / "out/checkpoint.d/run-0.json").write_text("")
    lab.run("study.json", "--resume")
    assert_same(lab, "unbroken", "out")


def test_resume_refuses_a_changed_plugin(lab):
    lab.run(study("burgers-1d", [20], ["eno2"]))
    library = next(p for p in lab.results()["provenance"]["plugins"] if p["name"] == "eno2")
    (lab.folder / "mine").mkdir()
    with open(library["path"], "rb") as original:
        (lab.folder / "mine" / "eno2.so").write_bytes(original.read() + b"\0")
    done = lab.run("study.json", "--resume", "--plugin-path", "mine", status=2)
    assert "the reconstructor eno2" in done.stderr and "has changed" in done.stderr
    phi = lab.array()
    lab.run("study.json", "--resume")
    assert np.array_equal(lab.array(), phi)
