"""Reinitialization at walls, on thin features, and at any scale."""

import numpy as np
import pytest
from studies import case, runs_of


@pytest.mark.parametrize(
    ("name", "least", "tolerance"),
    [
        ("cut-ellipse", -0.2083, 1e-3),
        ("edge-circle", -0.4, 1e-3),
        ("micrometre", -5e-7, 1e-3),
        ("one-pixel", -0.0125, 0.01),
        ("thin-rod", -0.0125, 0.01),
        ("1d-array-refused", -5.501, 1e-6),
    ],
)
def test_the_depth_is_right_and_nothing_is_noted(lab, name, least, tolerance):
    manifest = case(f"reinit-{name}")
    for run in runs_of(lab, manifest):
        assert run["phi"].min() == pytest.approx(least, rel=tolerance)
        assert run["notes"] == run["warnings"] == []
        if "initial" in manifest:
            assert np.array_equal(np.sign(run["phi"]), np.sign(np.load(manifest["initial"])))


def test_a_circle_at_a_wall_makes_no_false_region(lab):
    x, y = np.meshgrid(*[np.linspace(-1, 1, 81)] * 2, indexing="ij")
    circle = np.hypot(x - 0.9, y - 0.3) - 0.4
    for run in runs_of(lab, case("reinit-edge-circle")):
        assert abs(run["phi"] - circle)[x < 0.85].max() < 1e-5
        assert ((run["phi"] < 0) == (circle < 0))[abs(circle) > 1e-9].all()


@pytest.mark.parametrize(("length", "size"), [(1, 1e-8), (1, 1e6), (1e6, 1), (1e-6, 1)])
def test_the_papers_equation_is_free_of_units(lab, length, size):
    manifest = case("reinit-small-phi-false-steady")
    manifest["problem"]["initial"] = f"{size}*((x^2 + y^2)/{length}^2 - 0.25)"
    manifest["problem"]["domain"] = [[-length, length]] * 2
    (run,) = runs_of(lab, manifest, time={"end": 2 * length})
    assert run["phi"][30, 30] / length == pytest.approx(-0.5, abs=0.01)


def test_a_mask_is_refused_with_what_to_do(lab):
    assert "negative inside" in lab.run(case("reinit-boolean-mask"), status=2).stderr


def test_the_modifier_keeps_a_distance_and_the_zero_set(lab):
    problem = {
        "name": "formula",
        "domain": [[-1, 1]] * 2,
        "boundary": "outflow",
        "hamiltonian": "-x*px - y*py",
        "initial": "hypot(x, y) - 0.8",
    }
    manifest = {"problem": problem, "schemes": ["weno5-z"], "time": {"end": 0.5}}
    (run,) = runs_of(lab, manifest, modifiers=[{"name": "reinitialize", "every": 1}])
    x = np.linspace(-1, 1, 81)
    assert abs(run["phi"][:, 40] - (abs(x) - 0.8 * np.exp(-0.5)))[abs(x) > 0.3].max() < 2e-4
