"""The fast-sweeping driver, against closed forms."""

import numpy as np
import pytest
from studies import formula, study


def swept(reconstructor, **driver):
    return {"reconstructor": reconstructor, "driver": {"name": "fast-sweeping", **driver}}


def from_source(hamiltonian, dimension=2, source=None, **more):
    return formula(
        hamiltonian,
        "0",
        [[-1, 1]] * dimension,
        boundary="outflow",
        sources=[source or [0] * dimension],
        steady_tolerance=1e-8,
        **more,
    )


@pytest.mark.parametrize("source", [[0, 0], [0.013, 0]], ids=["on a node", "between nodes"])
def test_a_point_source_costs_no_order(lab, source):
    problem = from_source("(1 + y/2)*hypot(px, py) - 1", source=source)
    errors = []
    for run in study(lab, problem, [swept("weno5-z")], [40, 80]):
        n = len(run["phi"])
        x, y = np.meshgrid(*[np.linspace(-1, 1, n)] * 2, indexing="ij")
        time = 2 * np.arccosh(1 + ((x - source[0]) ** 2 + y**2) / (8 + 4 * y))
        # Higher up, the rays leave the box.
        errors.append(abs(run["phi"] - time)[y <= 0.8].max())
        assert not run["doubts"]
    assert errors[1] < 1e-6 and errors[0] / errors[1] > 2**3


@pytest.mark.parametrize("dimension", [1, 3, 4])
def test_distances_in_any_dimension(lab, dimension):
    squares = [" + ".join(f"{v}{k + 1}^2" for k in range(dimension)) for v in "px"]
    problem = from_source(f"sqrt({squares[0]}) - 1", dimension, exact=f"sqrt({squares[1]})")
    first, high = study(lab, problem, [swept("upwind1"), swept("weno5-z")], [16])
    assert first["errors"]["linf"] < 0.25 and high["errors"]["linf"] < 1e-6


def test_an_anisotropic_h_converges(lab):
    problem = from_source("sqrt(px^2 + px*py + py^2) - 1", exact="sqrt(4*(x^2 - x*y + y^2)/3)")
    coarse, fine = study(lab, problem, [swept("upwind1")], [40, 160])
    assert fine["errors"]["linf"] < min(0.08, coarse["errors"]["linf"] / 2)
    assert not fine["doubts"]


@pytest.mark.parametrize("reconstructor", ["upwind1", "weno5-z"])
def test_a_path_goes_round_a_wall_of_zero_speed(lab, reconstructor):
    speed = "(abs(x) > 0.105 || abs(y) > 0.505)"
    problem = from_source(f"{speed}*hypot(px, py) - 1", source=[-0.6, 0])
    (run,) = study(lab, problem, [swept(reconstructor)], [200])
    assert run["phi"][160, 100] == pytest.approx(2 * np.hypot(0.495, 0.505) + 0.21, rel=0.025)
    assert run["phi"][100, 100] == np.inf and "unreached" in run["doubts"]


@pytest.mark.parametrize("reconstructor", ["upwind1", "weno5-z"])
def test_a_head_wave_at_a_contrast_of_1e4(lab, reconstructor):
    problem = from_source("(y > 0.195 ? 1e4 : 1)*hypot(px, py) - 1")
    (run,) = study(lab, problem, [swept(reconstructor)], [200])
    # Up to the fast layer, along it in no time, and down again.
    assert run["phi"][190, 100] == pytest.approx(2 * 0.195, abs=0.011)


def test_shape_from_shading_is_as_near_as_by_marching(lab):
    (run,) = study(lab, "shape-from-shading", [swept("weno5-z")], [80])
    assert run["errors"]["l1"] < 3.1e-5 and not run["doubts"]


def test_too_few_sweeps_are_reported(lab):
    problem = from_source("(1 + y/2)*hypot(px, py) - 1")
    (run,) = study(lab, problem, [swept("weno5-z", max_sweeps=12)], [40])
    assert "not-converged" in run["doubts"]


OBLIQUE = "sqrt(px^2 + 1.6*px*py + py^2) - 1"


@pytest.mark.parametrize("centering", ["node", "cell"])
@pytest.mark.parametrize("reconstructor", ["upwind1", "weno5-z"])
def test_a_symmetry_face_gives_half_of_the_mirrored_problem(lab, reconstructor, centering):
    def solved(lower, intervals, boundary):
        problem = formula(
            "sqrt(px^2 + 0.5*py^2) + 0.5*phi - 1 - 0.3*cos(3*y)*x",
            "0",
            [[0, 1], [lower, 1]],
            boundary=["outflow", boundary],
            steady_tolerance=1e-8,
        )
        return study(lab, problem, [swept(reconstructor)], [[20, intervals]], centering)[0]["phi"]

    half = solved(0, 20, {"lower": "symmetry", "upper": "outflow"})
    assert abs(half - solved(-1, 40, "outflow")[:, 20:]).max() < 1e-6


def test_sweeps_and_steps_in_time_agree_on_a_symmetry_face(lab):
    problem = formula(
        OBLIQUE, "0", [[0, 1]] * 2, boundary="symmetry", sources=[[0.5, 0.1]], steady_tolerance=1e-8
    )
    by_sweeps, by_steps = study(lab, problem, [swept("upwind1"), "upwind1"], [40], time={"end": 8})
    assert abs(by_sweeps["phi"] - by_steps["phi"]).max() < 0.1


@pytest.mark.parametrize("angle", [0, 0.4, 0.8])
def test_a_strongly_anisotropic_h_is_warned_of(lab, angle):
    c, s = np.cos(angle), np.sin(angle)
    problem = from_source(f"hypot({c}*px + {s}*py, ({c}*py - {s}*px)/10) - 1")
    assert "anisotropic" in study(lab, problem, [swept("upwind1")], [40])[0]["doubts"]


def test_the_advice_for_an_anisotropic_h_helps(lab):
    """The cells are then squares to the wave, and the error is that of an isotropic H."""
    problem = from_source("hypot(px, py/10) - 1")
    runs = study(lab, problem, [swept("upwind1")], [[40, 40], [40, 400]])
    before, after = (run["phi"][-1, run["phi"].shape[1] // 2] - 1 for run in runs)
    assert "anisotropic" not in runs[1]["doubts"] and abs(after) < before / 3


@pytest.mark.parametrize("driver", ["fast-sweeping", "fast-marching"])
def test_a_boundary_with_no_trait_for_steady_drivers_is_refused(lab, driver):
    problem = {**from_source("hypot(px, py) - 1"), "boundary": "neumann"}
    manifest = {"problem": problem, "schemes": [{"reconstructor": "upwind1", "driver": driver}]}
    assert "cannot impose the boundary neumann" in lab.run(manifest, status=2).stderr


@pytest.mark.parametrize("driver", ["fast-marching", "fast-sweeping"])
def test_a_travel_time_past_the_end_time_is_not_warned_of(lab, driver):
    problem = formula("hypot(px, py) - 1", "0", [[0, 100], [0, 60]], sources=[[10, 10]])
    scheme = {"reconstructor": "weno5-z", "driver": driver}
    (run,) = study(lab, problem, [scheme], [[50, 30]], boundary="outflow")
    assert run["phi"][45, 5] == pytest.approx(80) and run["doubts"] == []
