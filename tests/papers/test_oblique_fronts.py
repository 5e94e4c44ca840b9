"""Where H couples the slopes across and along a face, no front runs along it too fast."""

import numpy as np
import pytest
from studies import formula, runs_of, study

BOX = [[0, 400], [0, 100]]
# Each H, with the time that a front takes from the origin to (x, y).
MEDIA = {
    "layers": ("sqrt(px^2 + 1.6*px*py + py^2)", "sqrt((x^2 - 1.6*x*y + y^2)/0.36)"),
    "other layers": ("sqrt(px^2 - 1.6*px*py + py^2)", "sqrt((x^2 + 1.6*x*y + y^2)/0.36)"),
    "current": ("hypot(px, py) + 0.7*py", "(sqrt(0.51*x^2 + y^2) - 0.7*y)/0.51"),
}


def far_errors(runs, time, shift=0):
    """Relative to the largest time, in the half of the box that is far from the origin."""
    errors = []
    for run in runs:
        nx, ny = run["phi"].shape
        x, y = np.meshgrid(np.linspace(0, 400, nx), np.linspace(0, 100, ny), indexing="ij")
        exact = eval(time.replace("^", "**"), {"sqrt": np.sqrt, "x": x, "y": y})
        errors.append(abs(run["phi"] + shift - exact)[x >= 200].max() / exact.max())
    return errors


@pytest.mark.parametrize("medium", MEDIA)
@pytest.mark.parametrize("scheme", ["weno5-z", "hweno5-zq"])
def test_marching_with_outflow(lab, medium, scheme):
    hamiltonian, time = MEDIA[medium]
    problem = formula(hamiltonian, time, BOX, boundary="outflow")
    runs = study(lab, problem, [scheme], [[80, 20], [160, 40]], time={"end": 150})
    # A plain mirror image leaves errors near 0.1, on any grid.
    assert max(far_errors(runs, time, 150)) < 1e-3


@pytest.mark.parametrize("medium", MEDIA)
@pytest.mark.parametrize("scheme", ["upwind1", "weno5-z"])
def test_sweeps_with_outflow(lab, medium, scheme):
    hamiltonian, time = MEDIA[medium]
    problem = formula(f"{hamiltonian} - 1", "0", BOX, boundary="outflow", sources=[[0, 0]])
    swept = {"reconstructor": scheme, "driver": "fast-sweeping"}
    runs = study(lab, problem, [swept], [[80, 20], [160, 40]])
    coarse, fine = far_errors(runs, time)
    # A point source makes the error O(h log h).
    assert fine < 0.06 and fine < 0.7 * coarse
    assert not any("not-converged" in run["doubts"] for run in runs)


def test_layers_in_three_dimensions_need_no_speed_bounds(lab):
    """The cross term leaves one axis out, and is negative for some slopes."""
    time = "sqrt((x^2 - x*y + y^2)/0.75 + z^2)"
    problem = formula("sqrt(px^2 + px*py + py^2 + pz^2)", time, [[-1, 1]] * 3, boundary="outflow")
    (run,) = study(lab, problem, ["weno5-z"], [30], time={"end": 0.2})
    x, y, z = np.meshgrid(*[np.linspace(-1, 1, 31)] * 3, indexing="ij")
    exact = np.sqrt((x * x - x * y + y * y) / 0.75 + z * z) - 0.2
    assert abs(run["phi"] - exact)[exact > 0.4].max() < 2e-3


@pytest.mark.parametrize(
    ("hamiltonian", "is_warned"),
    [(MEDIA["layers"][0], True), ("(2 + x/400)*hypot(px, py)", False), ("px + 2*py", False)],
)
def test_a_mesh_has_no_tilt_and_says_so(lab, hamiltonian, is_warned):
    problem = formula(hamiltonian, "hypot(x, y)", BOX, boundary="outflow", end_time=1)
    (run,) = runs_of(lab, {"problem": problem, "schemes": ["chweno4-tri"], "mesh": {"size": 20}})
    assert ("oblique-front" in run["doubts"]) == is_warned
