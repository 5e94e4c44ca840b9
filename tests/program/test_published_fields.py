"""What schemes and modifiers publish, and `hjlab compare`."""

import numpy as np
import pytest
from conftest import FIXTURES
from studies import formula, runs_of, study


@pytest.mark.parametrize("threads", [1, 3])
def test_a_count_takes_each_point_once(lab, threads):
    problem = formula("0*px", "(x > 0.305) + (y > 0.605)", [[0, 1], [0, 1]], boundary="extrapolate")
    manifest = {
        "problem": problem,
        "schemes": ["counting", "upwind1"],
        "grid": {"resolutions": [100]},
    }
    outputs = [{"name": "npy", "fields": ["phi", "steep"]}]
    counted, plain = runs_of(
        lab, manifest, "--plugin-path", FIXTURES, outputs=outputs, threads=threads
    )
    expected = np.zeros((101, 101))
    expected[30:32] = expected[:, 60:62] = 1
    assert np.array_equal(lab.array(key="npy_steep"), expected)
    assert counted["figures"]["steep_share"] == pytest.approx(expected.mean(), rel=1e-12)
    assert "steep_share" not in plain["figures"] and "npy_steep" not in plain["files"]


def test_the_arrival_time_is_interpolated_within_a_step(lab):
    front = formula("2*abs(px)", "abs(x) - 0.1", [[-1, 1]], boundary="outflow")
    study(
        lab,
        front,
        ["weno5-z"],
        [50],
        time={"end": 0.3},
        outputs=[{"name": "npy", "fields": ["arrival_time"]}],
    )
    arrival, x = lab.array(key="npy_arrival_time"), abs(np.linspace(-1, 1, 51))
    assert (arrival[x < 0.1] == 0).all() and np.isinf(arrival[x > 0.71]).all()
    assert abs(arrival - (x - 0.1) / 2)[(x > 0.1) & (x < 0.69)].max() < 2e-3


def test_a_target_comes_before_the_obstacle_and_both_read_parameters(lab):
    still = formula("0*px", "1", [[0, 1]], boundary="outflow", parameters={"a": 0.5})
    (run,) = study(
        lab,
        still,
        ["weno5-z"],
        [10],
        reachability={"target": "x - a - t", "obstacle": "x - a"},
        time={"end": 0.2},
    )
    x = np.linspace(0, 1, 11)
    assert run["phi"] == pytest.approx(np.maximum(x - 0.7, 0.5 - x))


@pytest.mark.parametrize(
    ("name", "rival"),
    [
        ("weno5-mr", "weno5-jp"),
        ("godunov", None),
        ("rk4", "ssp-rk3"),
        ("hweno3-tri", "chweno4-tri"),
    ],
)
def test_compare_sets_a_plugin_beside_those_of_its_kind(lab, name, rival):
    size = "mesh.refinements=[0]" if name.endswith("-tri") else "grid.resolutions=[20]"
    done = lab.call("compare", name, "--out", "out", "--set", size)
    assert done.returncode == 0, done.stderr
    runs = lab.results()["runs"]
    assert len({run["case"] for run in runs}) >= 3
    assert {name, rival or "local-lax-friedrichs"} <= {run["scheme"] for run in runs}
    assert name in (lab.folder / "out" / "report.html").read_text()
