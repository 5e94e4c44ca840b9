"""Ctrl-C stops every long call, and a process may fork. Times are CPU times."""

import contextlib
import multiprocessing
import signal
import time

import hjlab
import numpy as np
import pytest
from conftest import FIXTURES

pytestmark = pytest.mark.filterwarnings("ignore::hjlab.SolutionWarning")
SQUARE = [(-1, 1)] * 2
# It is slow to evaluate, so that a small grid has long steps.
DEAR = "sin(exp(" * 40 + "{}" + "))" * 40
CAR = hjlab.Dynamics(lambda x, u: [u[0], u[1]], control=hjlab.Ball([0, 0], 1))


def ball(nodes, dimension=2):
    return (hjlab.nodes([(-1, 1)] * dimension, nodes) ** 2).sum(0) - 0.25


def points(count, dimension):
    return np.random.default_rng(0).uniform(-1, 1, (count, dimension))


@contextlib.contextmanager
def ctrl_c_after(seconds):
    handler = signal.signal(signal.SIGPROF, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, handler)


def assert_stops(call, after=0.2):
    start = time.process_time()
    with pytest.raises(KeyboardInterrupt), ctrl_c_after(after):
        call()
    assert time.process_time() - start < after + 0.5


def setting_up():
    initial = "+".join(DEAR.format(f"x*y + {n}") for n in range(8))
    return lambda: hjlab.Solver("px", initial, SQUARE, 1, shape=(1500, 1500))


def one_long_step():
    hamiltonian = "+".join(DEAR.format(f"phi + {n}*t") for n in range(4)) + " + px"
    return hjlab.Solver(hamiltonian, ball(1000), SQUARE, 1, speed_bounds=[1, 1]).step


def safeguards():
    # Nothing moves, so this driver can take a long step where the cross-check takes many.
    scheme = {"reconstructor": "weno5-z", "driver": "counting-attempts"}
    options = {"scheme": scheme, "plugin_path": [FIXTURES], "cross_check": "full"}
    solver = hjlab.Solver("1e5*sin(px)*cos(py)", "y*y", SQUARE, 1, shape=(201, 201), **options)
    solver.step()
    return lambda: solver.warnings


def reference_run():
    manifest = {"problem": "burgers-2d", "schemes": ["weno5-z"], "grid": {"resolutions": [10]}}
    return lambda: hjlab.run({**manifest, "errors": {"reference": {"resolution": 1000}}})


def values_at_points():
    solution, places = hjlab.solve("p1", ball(9, 4), [(-1, 1)] * 4, 0), points(10**6, 4)
    return lambda: solution(places)


def control():
    solution, places = hjlab.solve(CAR, ball(21), SQUARE, 0.1), points(4 * 10**6, 2)
    return lambda: solution.control(places)


def trajectory():
    # The state circles a million times, a tenth of a cell at a step.
    spin = hjlab.Dynamics(lambda x, u: [1e6 + u[0]], control=hjlab.Ball([0], 1))
    solution = hjlab.solve(
        spin, np.ones(20), [(0, 1)], 1, boundary="periodic", snapshots=4, speed_bounds=[1]
    )
    return lambda: solution.trajectory([0.5])


@pytest.mark.parametrize(
    "prepare",
    [setting_up, one_long_step, safeguards, reference_run, values_at_points, control, trajectory],
)
def test_ctrl_c_stops_a_long_call(prepare):
    assert_stops(prepare())


def test_ctrl_c_stops_the_reading_of_a_field():
    # It stands for a grid so large that its gradient takes seconds.
    solver = hjlab.Solver("px", ball(251), SQUARE, 1, scheme="slow-slopes", plugin_path=[FIXTURES])
    assert_stops(lambda: solver.gradient)


@pytest.mark.parametrize(
    "scheme",
    [
        {"reconstructor": "slow-slopes"},
        {"reconstructor": "slow-slopes", "driver": "counting-attempts"},
        {"reconstructor": "upwind1", "driver": "slow-sinking"},
    ],
    ids=str,
)
def test_a_solver_that_was_stopped_within_steps_ends_with_the_same_bits(scheme):
    def solver():
        options = {"scheme": scheme, "plugin_path": [FIXTURES], "threads": 1, "cross_check": "off"}
        return hjlab.Solver("hypot(px, py)", ball(41), SQUARE, 0.06, arrival_time=True, **options)

    unbroken, broken = solver(), solver()
    unbroken.advance()
    while not broken.finished:
        before = broken.steps
        if before < 2:
            with pytest.raises(KeyboardInterrupt), ctrl_c_after(0.02):
                broken.step()
            assert broken.steps == before
        broken.step()
    assert broken.steps == unbroken.steps
    assert np.array_equal(broken.phi, unbroken.phi)
    assert np.array_equal(broken.arrival_time, unbroken.arrival_time)


def test_a_study_that_is_stopped_within_a_step_keeps_the_steps_before(tmp_path):
    manifest = {
        "problem": "burgers-2d",
        "schemes": [{"reconstructor": "upwind1", "driver": "slow-sinking"}],
        "grid": {"resolutions": [40]},
        "time": {"end": 0.05},
    }
    options = {"plugin_path": [FIXTURES], "threads": 1}

    def stop_after_a_step(fraction):
        if fraction > 0:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        hjlab.run(manifest, tmp_path, progress=stop_after_a_step, **options)
    assert (tmp_path / "checkpoint.d/run-0.h5").exists()
    resumed = hjlab.run(manifest, tmp_path, resume=True, **options)
    assert np.array_equal(resumed.runs[0].phi, hjlab.run(manifest, **options).runs[0].phi)


def threaded_solve():
    return hjlab.solve("hypot(px, py)", ball(201), SQUARE, 0.01, threads=2).phi


def test_a_pool_of_forked_processes_solves_after_its_parent_has():
    expected = threaded_solve()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert np.array_equal(pool.apply_async(threaded_solve).get(120), expected)
