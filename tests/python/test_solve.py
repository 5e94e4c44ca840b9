"""solve, Solver, signed_distance and travel_time."""

import os
import signal
import threading
import time

import hjlab
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("error::hjlab.SolutionWarning")

DOMAIN = [(-1, 1), (-1, 1.5)]
X, Y = hjlab.nodes(DOMAIN, (33, 41))
CIRCLE = np.hypot(X, Y) - 0.4
FRONT = "c*hypot(px, py)"


def front(speed, initial=CIRCLE, **options):
    return hjlab.solve(FRONT, initial, DOMAIN, 0.2, arrays={"c": speed}, **options)


def test_a_front_and_its_gradient_are_right_on_and_between_nodes():
    solution = front(np.ones_like(X))
    assert (solution.time, solution.warnings) == (0.2, [])
    assert abs(solution.phi - (CIRCLE - 0.2))[(CIRCLE > 0.2) & (CIRCLE < 0.5)].max() < 1e-4
    points = np.array([[[0.48, 0.64]], [[-0.64, 0.48]]])
    assert solution(points) == pytest.approx(np.full((2, 1), 0.2), abs=1e-4)
    assert solution.gradient_at(points) == pytest.approx(points / 0.8, abs=1e-3)
    assert solution.gradient[:, 28, 16] == pytest.approx([1, 0], abs=1e-3)
    assert (solution(np.stack([X, Y], axis=-1)) == solution.phi).all()


def test_a_periodic_axis_has_no_node_at_its_upper_end():
    errors = []
    for n in (20, 40):
        [x] = hjlab.nodes([(0, 2 * np.pi)], n, "periodic")
        solution = hjlab.solve("px", np.sin(x), [(0, 2 * np.pi)], 1, boundary="periodic", cfl=0.05)
        points = np.linspace(-7, 7, 50)
        errors.append(abs(solution(points) - np.sin(points - 1)).max())
    assert errors[1] < 5e-6 and np.log2(errors[0] / errors[1]) > 4.5


def test_an_array_equals_the_same_coefficient_as_a_formula():
    formula = hjlab.solve(
        "(1 + x*y/4)*hypot(px, py)", "hypot(x, y) - 0.4", DOMAIN, 0.2, shape=X.shape
    )
    assert abs(front(1 + X * Y / 4).phi - formula.phi).max() < 1e-12


def unaligned(values):
    memory = np.zeros(values.nbytes + 1, np.uint8)[1:].view(float).reshape(values.shape)
    memory[...] = values
    return memory


@pytest.mark.parametrize(
    "convert",
    [
        *(
            lambda a, kind=kind: a.astype(kind)
            for kind in ("f2", "f4", ">f8", "g", "i1", "u8", "O")
        ),
        np.asfortranarray,
        unaligned,
        lambda a: np.repeat(a[::-1], 2, axis=1)[::-1, ::2],
        lambda a: np.broadcast_to(a, a.shape),
        np.ma.masked_invalid,
        np.ndarray.tolist,
    ],
)
def test_any_array_works_and_is_never_changed(convert):
    speed, initial = 1.0 + (X > 0.3), np.round(10 * CIRCLE) + 4
    given = convert(speed), convert(initial)
    keys = {"cross_check": "off", "scheme": "upwind1"}
    assert (front(*given, **keys).phi == front(speed, initial, **keys).phi).all()
    times = [hjlab.travel_time(values, [0, 0], DOMAIN) for values in (given[0], speed)]
    assert np.array_equal(*times)
    assert np.array_equal(given[0], speed) and np.array_equal(given[1], initial)


def spoiled(value):
    values = np.ones_like(X)
    values[3, 7] = value
    return values


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: front(spoiled(np.nan)), r"arrays\['c'\] is NaN at index \(3, 7\)"),
        (lambda: front(X, spoiled(np.inf)), r"initial is inf at index \(3, 7\)"),
        (lambda: front(np.ma.masked_less(spoiled(0), 1)), r"index \(3, 7\); it is masked"),
        (lambda: front(X.T), r"\(41, 33\).*swapped"),
        (lambda: front(X[0]), r"shape \(41,\), but the domain has 2 axes"),
        (lambda: front(X + 0j), "real numbers"),
        (lambda: front(X, obstacle=X[1:]), r"obstacle has the shape \(32, 41\)"),
        (lambda: front(X, "x"), "shape="),
        (lambda: front(X, scheme="weno5-x"), "weno5-x"),
        (lambda: front(X, boundary=["outflow"] * 3), "boundary: found 3"),
        (lambda: front(X, threads=0), "threads"),
        (lambda: front(X, snapshots=[0.3]), "snapshots"),
        (lambda: hjlab.solve("2px", X, DOMAIN, 1), "column 2"),
        (lambda: hjlab.solve("px", X, DOMAIN, np.nan), "end is nan"),
        (lambda: hjlab.solve("px", X, [(1, -1), (0, 1)], 1), r"domain\[0\]"),
        (lambda: hjlab.solve("px", X, DOMAIN, 0)([0, 2]), r"2 at index \(1,\); that is outside"),
        (lambda: hjlab.solve("px", X, DOMAIN, 0).arrival_time, "arrival_time=True"),
        (lambda: hjlab.travel_time(spoiled(-2), [0, 0], DOMAIN), r"speed is -2 at index \(3, 7\)"),
        (lambda: hjlab.travel_time(spoiled(1), [(0, 9)], DOMAIN), "sources is 9"),
        (lambda: hjlab.travel_time(spoiled(1), [], DOMAIN), "empty"),
        (lambda: hjlab.travel_time(spoiled(1), [0, 0], DOMAIN, order=4), "1, 2, 3 or 5"),
        (lambda: hjlab.signed_distance(spoiled(np.nan), DOMAIN), r"NaN at index \(3, 7\)"),
        (lambda: hjlab.signed_distance(CIRCLE + 9, DOMAIN), "phi: "),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_failed_run_raises_and_gives_no_result():
    solver = hjlab.Solver("px + log(0.1 - t)", X, DOMAIN, 1, step=0.03)
    for call in (solver.advance, lambda: solver.phi):
        with pytest.raises(hjlab.RunError):
            call()


def test_doubts_are_listed_and_issued_at_the_callers_line():
    rough = np.random.default_rng(1).choice([0.01, 1], X.shape)
    with pytest.warns(hjlab.SolutionWarning) as issued:
        solution = hjlab.solve(FRONT, CIRCLE, DOMAIN, 0.6, arrays={"c": rough}, scheme="weno5-jp")
    assert solution.phi.min() < -0.8
    assert [str(w.message) for w in issued] == [doubt["message"] for doubt in solution.warnings]
    assert issued[0].filename == __file__


def test_stepping_gives_what_solve_gives():
    speed = 1 + X / 2
    solver = hjlab.Solver(FRONT, CIRCLE, DOMAIN, 0.2, arrays={"c": speed})
    whole = front(speed)
    speed[:] = 0
    lengths = []
    while not solver.finished:
        lengths.append(solver.step())
        solver.phi[:] = 0
        assert solver.time == pytest.approx(sum(lengths))
    solver.advance()
    assert len(lengths) == whole.steps and (solver.phi == whole.phi).all()
    with pytest.raises(ValueError, match="finished"):
        solver.step()


def test_a_solver_goes_on_with_new_data():
    solver = hjlab.Solver("c*px + t", X, DOMAIN, 1, arrays={"c": X * 0 + 1}, boundary="extrapolate")
    solver.advance(0.25)
    solver.restart(arrays={"c": X * 0 - 3})
    solver.advance(0.5)
    assert solver.phi == pytest.approx(X - 0.25 + 0.75 - 0.125, abs=1e-9)
    solver.restart(Y)
    solver.advance()
    assert solver.phi == pytest.approx(Y - 0.375, abs=1e-9)


def test_a_long_run_shows_progress_frees_the_gil_and_stops_on_ctrl_c():
    fractions, ticks = [], []

    def interrupt():
        while len(fractions) < 3:
            ticks.append(time.sleep(0.001))
        os.kill(os.getpid(), signal.SIGINT)

    solver = hjlab.Solver("px", np.sin(np.pi * X), DOMAIN, 1e6, boundary="periodic")
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        solver.advance(progress=fractions.append)
    signal.signal(signal.SIGINT, handler)
    assert 0 < fractions[0] < fractions[1] < 1 and len(ticks) > 2 * len(fractions)
    assert solver.step() > 0


def test_signed_distance_of_a_function_and_of_a_mask():
    distance = hjlab.signed_distance(1e-7 * (X**2 + Y**2 - 0.16), DOMAIN)
    assert abs(distance - CIRCLE)[abs(CIRCLE) < 0.2].max() < 1e-4
    mask = CIRCLE < 0
    distance = hjlab.signed_distance(mask, DOMAIN)
    assert ((distance < 0) == mask).all() and abs(distance - CIRCLE).max() < 1 / 16
    assert (hjlab.solve("0", mask, DOMAIN, 0).phi == distance).all()


def test_a_modifier_counts_its_steps_across_restarts():
    x, y = hjlab.nodes(DOMAIN, 41)
    modifiers = [{"name": "reinitialize", "every": 5}]
    solver = hjlab.Solver("px", 3 * (np.hypot(x, y) - 0.5), DOMAIN, 1, modifiers=modifiers)
    for _ in range(5):
        solver.step()
        solver.restart()
    assert abs(solver.phi - (np.hypot(x - solver.time, y) - 0.5)).max() < 0.01


def test_changing_phi_changes_no_value_between_nodes():
    x, _ = hjlab.nodes(DOMAIN, 21)
    solution = hjlab.solve("0", x, DOMAIN, 0)
    solution.phi[:] = 7
    assert solution([0.25, 0]) == pytest.approx(0.25)


def test_a_misspelt_boundary_is_refused_where_no_run_reads_it():
    with pytest.raises(ValueError, match="periodic"):
        hjlab.nodes(DOMAIN, 9, ["outflow", "perodic"])
    with pytest.raises(ValueError, match="periodic"):
        hjlab.signed_distance(hjlab.nodes(DOMAIN, 9)[0], DOMAIN, boundary="perodic")


def test_a_source_in_a_wall_is_refused():
    x, _ = hjlab.nodes(DOMAIN, 21)
    with pytest.raises(ValueError, match=r"sources\[1\] lies in a wall"):
        hjlab.travel_time(np.where(abs(x) < 0.01, 0, 1), [(0.5, 0), (0, 0.3)], DOMAIN)
