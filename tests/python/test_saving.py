"""Steering from a solution, and keeping one."""

import json
import pickle

import hjlab
import numpy as np
import pytest
from conftest import SOURCE

BOX = [(-30, 50), (-40, 40)]
POINTS = np.random.default_rng(0).uniform(-25, 25, (200, 2))


@pytest.fixture(scope="module")
def boat():
    """It moves at speed 2 to a disc of radius 8, so the best heading is straight for the origin."""
    x, y = hjlab.nodes(BOX, 61)
    speed = np.full(x.shape, 2.0)
    dynamics = hjlab.Dynamics(lambda x, u: [speed * u[0], speed * u[1]], hjlab.Ball([0, 0], 1))
    disc = np.hypot(x, y) - 8
    options = {"arrival_time": True, "snapshots": 20, "parameters": {"unused": np.float32(1)}}
    return hjlab.solve(dynamics, disc, BOX, 16, target=disc, **options)


@pytest.mark.parametrize("time", [None, 16, np.linspace(1, 16, 200)])
def test_the_control_steers_from_deep_inside_the_reachable_set(boat, time):
    distance = np.hypot(*POINTS.T)
    heading = -(boat.control(POINTS, time=time) * POINTS).sum(1) / distance
    assert heading[distance > 8].min() > 0.999


def test_the_control_follows_the_time_to_go():
    # With no tube the state must end near 0, and a drift of 3 carries it 3t on the way.
    (x,) = hjlab.nodes([(-20, 20)], 201)
    drifting = hjlab.Dynamics(["3 + u"], hjlab.Box(-1, 1))
    solution = hjlab.solve(drifting, abs(x) - 1, [(-20, 20)], 4, snapshots=16)
    assert solution.control([-6, -6], time=[1, 4]).ravel().tolist() == [1, -1]
    with pytest.raises(ValueError, match=r"time is -1 .* lies from 0 to 4"):
        solution.control([0], time=-1)
    with pytest.raises(ValueError, match="solve with snapshots"):
        hjlab.solve(drifting, abs(x) - 1, [(-20, 20)], 4).control([0], time=1)


def assert_answers_alike(copy, original):
    for name in ("time", "steps", "fields", "warnings"):
        assert getattr(copy, name) == getattr(original, name)
    for answer in (
        lambda s: s.phi,
        lambda s: s.gradient,
        lambda s: s.arrival_time,
        lambda s: s.axes,
        lambda s: list(s.snapshots.values()),
        lambda s: s(POINTS),
        lambda s: s.control(POINTS, time=3),
        lambda s: s.trajectory([20, 10]).states,
    ):
        assert np.array_equal(answer(copy), answer(original))


def test_a_saved_or_pickled_solution_answers_as_the_first(boat, tmp_path):
    boat.save(tmp_path / "value")
    loaded = hjlab.load(tmp_path / "value")
    assert_answers_alike(loaded, boat)
    assert_answers_alike(pickle.loads(pickle.dumps(loaded)), boat)
    assert [path.name for path in tmp_path.iterdir()] == ["value"]


def test_a_file_that_is_no_solution_is_refused(boat, tmp_path):
    boat.save(tmp_path / "whole.npz")
    whole = (tmp_path / "whole.npz").read_bytes()
    (tmp_path / "cut.npz").write_bytes(whole[: len(whole) // 2])
    (tmp_path / "flipped.npz").write_bytes(whole[:9000] + b"\xff" * 8 + whole[9008:])
    (tmp_path / "empty.npz").touch()
    np.save(tmp_path / "array.npy", np.ones(3))
    for name in ("cut.npz", "flipped.npz", "empty.npz", "array.npy"):
        with pytest.raises(ValueError, match=f"{name} is not a solution"):
            hjlab.load(tmp_path / name)
    np.savez(tmp_path / "new.npz", header=np.frombuffer(json.dumps({"format": 2}).encode(), "u1"))
    with pytest.raises(ValueError, match="format 2, from a newer hjlab"):
        hjlab.load(tmp_path / "new.npz")


def test_a_study_comes_back_from_its_folder(tmp_path):
    manifest = {
        "schemes": ["weno5-z", "eno2"],
        "time": {"snapshots": [0.01]},
        "cases": [{"name": "a", "problem": "burgers-2d"}, {"name": "b", "problem": "riemann-1d"}],
        "grid": {"resolutions": [12, 16], "centering": "cell"},
        "outputs": [{"name": "npy", "fields": ["phi", "error"]}],
    }
    study = hjlab.run(manifest, tmp_path, fields=["phi", "error"])
    for stored, run in zip(hjlab.load(tmp_path).runs, study.runs, strict=True):
        assert stored.record == run.record and stored.fields.keys() == {"phi", "error"}
        assert np.array_equal(stored.phi, run.phi) and np.array_equal(stored.axes, run.axes)
    for release in ("v0_1", "v0_2"):
        old = hjlab.load(SOURCE / "tests" / "compatibility" / release / "finished")
        assert old.runs[0].phi.shape == tuple(map(len, old.runs[0].axes))
