"""Dynamics, optimal inputs and trajectories."""

import csv
import json
from pathlib import Path

import hjlab
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("error::hjlab.SolutionWarning")

BOUNDARY = ["away-from-zero", "away-from-zero", "periodic"]
# The peer's smoothness indicators are 1/12 of ours. Each test takes the peer's time step too.
SCHEME = {
    "reconstructor": {"name": "weno5-jp", "epsilon": 12e-6},
    "numerical_hamiltonian": "local-lax-friedrichs",
}
PEERS = {"scheme": SCHEME, "tube": True, "boundary": BOUNDARY}
PEER_VALUES = json.loads((Path(__file__).parent / "hj_reachability.json").read_text())


def assert_agrees_with_peer(name, phi):
    assert abs(phi.ravel()[:: PEER_VALUES["stride"]] - PEER_VALUES[name]).max() < 1e-3


def test_air3d_agrees_with_hj_reachability():
    game = hjlab.Dynamics(
        lambda x, u, d: [5 * (np.cos(x[2]) - 1) + u * x[1], 5 * np.sin(x[2]) - u * x[0], d - u],
        hjlab.Box(-1, 1),
        hjlab.Box(-1, 1),
        control_aim="max",
        disturbance_aim="min",
    )
    domain = [(-6, 20), (-10, 10), (0, 2 * np.pi)]
    solution = hjlab.solve(
        game, "hypot(x, y) - 5", domain, 2.8, shape=(26, 21, 24), step=0.0153068722, **PEERS
    )
    assert_agrees_with_peer("air3d", solution.phi)


def test_a_reach_avoid_car_agrees_with_hj_reachability():
    domain = [(-3, 3), (-3, 3), (-np.pi, np.pi)]
    x, y, _ = hjlab.nodes(domain, (31, 31, 24), BOUNDARY)
    car = hjlab.Dynamics(
        ["cos(z) + d1", "sin(z) + d2", "u"], hjlab.Box(-1, 1), hjlab.Ball([0, 0], 0.2)
    )
    # The peer imposes its obstacle only after each step.
    rock = {"name": "obstacle", "formula": "hypot(x + 0.6, y - 0.3) - 0.5", "in_stages": False}
    solution = hjlab.solve(
        car, np.hypot(x - 1, y) - 0.6, domain, 2.5, modifiers=[rock], step=0.05818109, **PEERS
    )
    assert_agrees_with_peer("car", solution.phi)


def test_the_double_integrator_arrives_when_its_closed_form_says(lab):
    manifest = {
        "problem": "double-integrator",
        "schemes": ["weno5-z"],
        "grid": {"resolutions": [80, 320]},
        "time": {"end": 1.8},
        "reachability": {"trajectories": [[0.8, 0], [-0.5, -0.25], [0.9, -0.5], [-0.9, 0.25]]},
    }
    runs = hjlab.run(
        manifest, lab.folder / "out", fields=["arrival_time", "exact_arrival_time"]
    ).runs
    errors = []
    for run in runs:
        exact = run.fields["exact_arrival_time"]
        errors.append(
            np.median(abs(run.fields["arrival_time"] - exact)[(exact > 0) & (exact < 1.5)])
        )
    # The arrival time is only Hölder continuous, with exponent 1/2.
    assert errors[1] < 0.015 and errors[0] / errors[1] > 4**0.5

    with open(lab.folder / "out" / runs[1].record["files"]["trajectories"]) as file:
        ends = {row["trajectory"]: row for row in csv.DictReader(file)}
    for (x, y), end in zip(manifest["reachability"]["trajectories"], ends.values(), strict=True):
        assert end["outcome"] == "arrived" and abs(float(end["u1"])) == 1
        least = exact[round(160 * (x + 1)), round(160 * (y + 1))]
        assert float(end["time"]) == pytest.approx(least, rel=0.02)


WALKER = hjlab.Dynamics(lambda x, u: u, hjlab.Ball([0, 0], 1))
SQUARE = [(-2, 2), (-2, 2)]


def walk(end, **options):
    keys = {"shape": 61, "snapshots": 30, "boundary": "away-from-zero", **options}
    return hjlab.solve(WALKER, "hypot(x - 1.5, y) - 0.3", SQUARE, end, **keys)


def test_a_path_goes_round_an_obstacle_that_lies_dead_ahead():
    solution = walk(
        3.5, shape=121, snapshots=120, tube=True, obstacle=lambda x: np.linalg.norm(x) - 0.75
    )
    path = solution.trajectory([-1.5, 0])
    tangents_and_arc = 2 * np.sqrt(1.5**2 - 0.75**2) + 0.75 * np.pi / 3 - 0.3
    assert path.arrival_time == pytest.approx(tangents_and_arc, rel=0.02)
    assert -0.02 < path.clearance < 0.1
    assert np.linalg.norm(path.controls, axis=1) == pytest.approx(1)
    assert path.disturbances.shape == (len(path.times), 0)


def test_a_path_meets_a_moving_target():
    # With the time t to go, the target is t / 2 below its last place.
    solution = walk(3, target=lambda x, t: np.hypot(x[0] - 1.5, x[1] + t / 2) - 0.3)
    path = solution.trajectory([-1, 0])
    x, y = path.states[-1]
    assert path.outcome == "arrived"
    assert np.hypot(x - 1.5, y + (3 - path.arrival_time) / 2) == pytest.approx(0.3, abs=0.01)


def test_a_path_that_cannot_arrive_says_so():
    solution = walk(1, tube=True)
    path = solution.trajectory([-1.5, 0])
    assert (path.outcome, path.arrival_time) == ("out of time", np.inf)
    assert path.states[-1] == pytest.approx([-0.5, 0], abs=0.01)
    assert solution.control([[-1.5, 0], [0.3, -1.6]]) == pytest.approx(
        np.array([[1, 0], [0.6, 0.8]]), abs=0.01
    )
    drift = hjlab.Dynamics(["1", "0"])
    carried = hjlab.solve(drift, "y", SQUARE, 1, shape=9, snapshots=2).trajectory([1.5, 1])
    assert carried.outcome == "left the domain"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hjlab.Box(1, -1), "lower < upper"),
        (lambda: hjlab.Ball(0.2, [0, 0]), "positive number"),
        (lambda: walk(0.1, snapshots=None).trajectory([0, 0]), "snapshots="),
        (lambda: walk(0.1).trajectory([0, 3]), "outside"),
        (lambda: hjlab.solve("px", "x", SQUARE, 0, shape=9).control([0, 0]), "Dynamics"),
        (
            lambda: hjlab.solve(
                hjlab.Dynamics(lambda x, u: u**2, hjlab.Box(0, [1, 1])), "x", SQUARE, 1, shape=9
            ),
            "affine",
        ),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
