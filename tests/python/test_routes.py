"""The program, Python and C++ are one Run: the same bits, and the same words."""

import subprocess
import time
import warnings

import hjlab
import numpy as np
import pytest
from conftest import BUILD
from studies import formula, runs_of

HAMILTONIANS = [
    "{c}*hypot({p})",
    "(1.2 + sin(3*x1/{size}))*{c}*hypot({p})",
    "{c}*(p1 + 1)^2/2",
    "-{c}*cos(p1 + 1)",
    "{c}*x1/{size}*p1 + {c}/{size}*phi",
    "{c}*(p1^2 - 1)*(p1^2 - 4)/4",
]


def draw(seed):
    """A problem of any size, and a method."""
    random = np.random.default_rng(seed)
    dimension, size = int(random.integers(1, 3)), 10 ** random.uniform(-2, 3)
    boundary = list(random.choice(["periodic", "outflow", "extrapolate", "symmetry"], dimension))
    intervals = [int(n) for n in random.integers(20, 45, dimension)]
    radius = ", ".join(f"x{k + 1}" for k in range(dimension)) + ", 0" * (dimension == 1)
    p = radius.replace("x", "p")
    return {
        "domain": [[-size, size * random.uniform(0.3, 1)] for _ in range(dimension)],
        "boundary": [str(name) for name in boundary],
        "intervals": intervals,
        "shape": [n + (name != "periodic") for n, name in zip(intervals, boundary, strict=True)],
        "hamiltonian": str(random.choice(HAMILTONIANS)).format(c=0.5, size=size, p=p),
        "initial": f"{random.choice([1, -2])}*(hypot({radius}) - {0.4 * size})",
        "obstacle": f"abs(x1 + {0.7 * size}) - {0.1 * size}" if random.random() < 0.3 else "",
        "end": size * random.uniform(0.1, 1),
        "cfl": random.uniform(0.3, 0.6),
        "scheme": {
            "reconstructor": str(random.choice(["upwind1", "eno3", "weno5-zq", "hweno5-zq"])),
            "numerical_hamiltonian": str(random.choice(["lax-friedrichs", "roe-fix", "filtered"])),
            "integrator": str(random.choice(["ssp-rk2", "ssp-rk3", "rk4"])),
            "limiter": str(random.choice(["none", "sign-preserving"])),
        },
    }


def by_program(lab, job, **keys):
    manifest = {
        "problem": formula(job["hamiltonian"], job["initial"], job["domain"]),
        "boundary": job["boundary"],
        "schemes": [job["scheme"]],
        "grid": {"resolutions": [job["intervals"]]},
        "time": {"end": job["end"], "cfl": job["cfl"]},
        "reachability": {"obstacle": job["obstacle"]} if job["obstacle"] else {},
    }
    (run,) = runs_of(lab, manifest, **keys)
    return run["phi"], [warning["message"] for warning in run["warnings"]] + run["notes"]


def by_python(job, initial):
    options = {key: job[key] for key in ("shape", "boundary", "scheme", "cfl")}
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        solution = hjlab.solve(
            job["hamiltonian"],
            initial,
            job["domain"],
            job["end"],
            obstacle=job["obstacle"] or None,
            **options,
        )
    return solution.phi, [str(warning.message) for warning in told]


def by_cpp(lab, job, phi=()):
    file = lab.folder / "phi.bin"
    np.asarray(phi, float).tofile(file)
    flat = {**job, **job["scheme"]}
    words = [f"{key}={' '.join(map(str, np.ravel(flat[key]).tolist()))}" for key in flat]
    done = subprocess.run(
        [BUILD / "bin" / "solve_in_cpp", file, *words], capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stdout
    return np.fromfile(file).reshape(job["shape"]), done.stdout.splitlines()


def test_formulas_give_the_same_by_every_route(lab):
    warned = 0
    for seed in range(30):
        job = draw(seed)
        phi, told = by_program(lab, job)
        warned += bool(told)
        for other_phi, other_told in (by_python(job, job["initial"]), by_cpp(lab, job)):
            assert np.array_equal(other_phi, phi) and other_told == told, job
    assert warned >= 3


def test_arrays_give_the_same_by_every_route(lab):
    for seed in range(100, 115):
        job = draw(seed)
        start, _ = by_python({**job, "end": 0, "obstacle": ""}, job["initial"])
        np.save(lab.folder / "start.npy", start)
        phi, told = by_program(lab, job, initial="start.npy")
        cpp_phi, cpp_told = by_cpp(lab, job, start)
        assert np.array_equal(cpp_phi, phi) and cpp_told == told, job
        # Python's array is one of the problem's, whose ∇φ is that of its interpolant.
        if job["scheme"]["reconstructor"] != "hweno5-zq":
            assert np.array_equal(by_python(job, start)[0], phi), job


@pytest.mark.parametrize(
    "boundary", ["periodic ", {"Name": "periodic"}, {"Lower": "PERIODIC", "Upper": "periodic"}]
)
def test_python_asks_the_plugin_whether_an_axis_is_periodic(boundary):
    (x,) = hjlab.nodes([(0, 1)], 16, boundary)
    solution = hjlab.solve("px", np.sin(2 * np.pi * x), [(0, 1)], 0, boundary=boundary)
    assert x[-1] == 15 / 16 and np.array_equal(solution.axes[0], x) and solution.phi.shape == (16,)


def test_solve_refuses_a_sweep():
    scheme = {"reconstructor": {"name": "weno5-z", "epsilon": {"sweep": [1e-6, 1e-9]}}}
    with pytest.raises(ValueError, match="scheme: a sweep stands for several schemes"):
        hjlab.solve("px", np.linspace(0, 1, 21), [(-1, 1)], 0.1, scheme=scheme)


@pytest.mark.parametrize("snapshots", [10**12, np.linspace(0, 0.1, 10001)])
def test_too_many_snapshots_are_refused(snapshots):
    with pytest.raises(ValueError, match="more than 10000 snapshots"):
        hjlab.Solver("px", np.linspace(0, 1, 17), [(-1, 1)], 0.1, snapshots=snapshots)


def test_changing_a_snapshot_changes_no_trajectory():
    box = [(-1, 1)] * 2
    start = np.hypot(*hjlab.nodes(box, 21)) - 0.5
    solution = hjlab.solve("hypot(px, py)", start, box, 0.3, snapshots=3)
    before = solution.trajectory([0.7, 0]).states
    for phi in solution.snapshots.values():
        phi[phi > 0] = 1
    assert np.array_equal(solution.trajectory([0.7, 0]).states, before)


def test_a_plugin_that_appears_later_is_found(lab):
    options = {"plugin_path": [lab.folder], "scheme": "v0.2-reconstructor"}
    job = ("px", np.linspace(0, 1, 21), [(-1, 1)], 0.01)
    time.sleep(2.1)
    with pytest.raises(ValueError, match="unknown reconstructor"):
        hjlab.solve(*job, **options)
    (lab.folder / "late.so").symlink_to(BUILD / "tests/fixtures/fixture_v0_2_reconstructor.so")
    assert hjlab.solve(*job, **options).steps > 0


def test_the_solver_puts_round_nodes_where_numpy_does():
    random = np.random.default_rng(0)
    for _ in range(40):
        lower, step, count = (
            random.integers(-900, 900),
            random.integers(1, 40),
            random.integers(8, 200),
        )
        box = [(lower, lower + step * count)]
        found = hjlab.solve("0", "x", box, 0, shape=count + 1).phi
        assert np.array_equal(found, lower + step * np.arange(count + 1))
