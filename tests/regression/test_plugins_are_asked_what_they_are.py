"""No plugin is known by its name, and no choice changes another in secret."""

import numpy as np
import pytest
from conftest import BUILD, FIXTURES
from studies import case, formula, runs_of

COPIES = {
    "extrapolate": {"extrapolate": "extrapolatx", "away-from-zero": "away-from-zerx"},
    "outflow": {"outflow": "outflox"},
    "formula": {"formula": "formulx"},
}


@pytest.fixture
def copies(lab):
    """Shipped libraries, with the last letter of their plugins' names changed."""
    folder = lab.folder / "copies"
    folder.mkdir()
    for library, names in COPIES.items():
        code = (BUILD / "lib/hjlab/plugins" / f"{library}.so").read_bytes()
        for old, new in names.items():
            code = code.replace(old.encode() + b"\0", new.encode() + b"\0")
        (folder / f"{library}.so").write_bytes(code)
    return folder


LINE, SQUARE = [[-1, 1]], [[-1, 1]] * 2
ON_GRID, ON_MESH = {"grid": {"resolutions": [40]}}, {"mesh": {"size": 0.25}}
CIRCLE = "hypot(x, y) - 0.4"
STUDIES = {
    "within the wider barrier": (formula("px", "sin(2*x)", LINE, end_time=0.5), "extrapolate", {}),
    "past the barrier": (
        formula("hypot(px, py)", "hypot(x, y) - 0.25", [[0, 1]] * 2, end_time=1),
        "extrapolate",
        {},
    ),
    "oblique front": (formula("hypot(px, 2*py)", CIRCLE, SQUARE, end_time=0.1), "outflow", ON_MESH),
    "front at a face": (formula("hypot(px, py) + px/2", CIRCLE, SQUARE), "outflow", {}),
    "lapsed solution": (
        formula("px", "sin(x)", LINE, exact="sin(x - t)", exact_until=0.5),
        "inflow",
        {},
    ),
    "sweeps": (
        formula("hypot(px, py) - 1", "0", SQUARE, sources=[[0, 0]]),
        "outflow",
        {"schemes": [{"reconstructor": "upwind1", "driver": "fast-sweeping"}]},
    ),
}


def test_renamed_copies_give_the_same_results_and_warnings(lab, copies):
    renamed = {old: new for names in COPIES.values() for old, new in names.items()}
    kinds = set()
    for name, (problem, boundary, keys) in STUDIES.items():
        on_mesh = "mesh" in keys
        rest = {
            "schemes": ["chweno4-tri" if on_mesh else "weno5-jp"],
            **({} if on_mesh else ON_GRID),
        }
        (original,) = runs_of(lab, {"problem": problem, "boundary": boundary, **rest, **keys})
        study = {
            "problem": {**problem, "name": "formulx"},
            "boundary": renamed.get(boundary, boundary),
        }
        (copy,) = runs_of(lab, {**study, **rest, **keys}, "--plugin-path", copies)
        assert np.array_equal(copy["phi"], original["phi"]), name
        assert copy["warnings"] == original["warnings"] and copy["notes"] == original["notes"], name
        kinds |= set(original["doubts"])
    assert {"barrier", "oblique-front", "boundary-value"} <= kinds


def test_a_limiter_does_not_change_how_an_obstacle_acts(lab):
    schemes = [
        {"reconstructor": "upwind1", "limiter": name} for name in ("none", "sign-preserving")
    ]
    manifest = {**case("thin-obstacle-leak"), "schemes": schemes}
    plain, limited = runs_of(lab, manifest)
    assert np.array_equal(plain["phi"], limited["phi"])
    assert lab.results()["manifest"]["reachability"]["obstacle_in_stages"] is True
    earlier, _ = runs_of(lab, manifest, "--set", "reachability.obstacle_in_stages=false")
    assert not np.array_equal(earlier["phi"], plain["phi"])


def driven_by(driver):
    return {
        "problem": formula("px", "sin(pi*x)", LINE, end_time=2),
        "schemes": [{"reconstructor": "upwind1", "driver": driver}],
        "grid": {"resolutions": [200]},
    }


def test_a_whole_field_driver_gets_its_step_and_the_safeguards(lab):
    (sound,) = runs_of(lab, driven_by("whole-sound"), "--plugin-path", FIXTURES)
    assert abs(sound["phi"] - np.sin(np.pi * np.linspace(-1, 1, 201)[:-1])).max() < 0.05
    assert sound["steps"] == 334 and "barrier" not in sound["doubts"]
    (sunk,) = runs_of(lab, driven_by("whole-sinking"), "--plugin-path", FIXTURES)
    assert "barrier" in sunk["doubts"]


@pytest.mark.parametrize(
    ("driver", "message"),
    [
        ("whole-idle", "steps have length 0"),
        ("whole-empty-attempt", "does not go forwards"),
        ("whole-nan", "no longer finite"),
        ("whole-unstable", "blown up"),
    ],
)
def test_a_whole_field_driver_that_goes_wrong_fails(lab, driver, message):
    lab.run(driven_by(driver), "--plugin-path", FIXTURES, status=1)
    assert message in lab.results()["runs"][0]["message"]


def test_strict_fails_a_scheme_that_does_not_converge(lab):
    manifest = {
        "problem": "riemann-1d",
        "schemes": [{"reconstructor": "weno5-zq", "numerical_hamiltonian": "lax-friedrichs"}],
        "grid": {"resolutions": [40, 80, 160]},
    }
    assert lab.run(manifest, "--strict", status=1).stdout.count("does not converge") == 1


def test_too_many_cases_are_refused_before_any_is_read(lab):
    manifest = {"problem": "no-such-problem", "cases": [{"name": f"c{n}"} for n in range(10001)]}
    assert "more than 10000 runs" in lab.run(manifest, status=2).stderr
