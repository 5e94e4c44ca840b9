"""Settings that have no effect, or not the one meant, are refused or remarked on."""

import json

import numpy as np
import pytest
from studies import formula, runs_of, study

LINE = [[-1, 1]]


def test_an_override_keeps_the_letter_case_of_a_users_name(lab):
    problem = formula("a + 10*A", "0", LINE, parameters={"a": 1, "A": 2})
    manifest = {"problem": problem, "schemes": "upwind1", "time": {"end": 1}}
    overrides = ["--set", "problem.parameters.A=5", "--set", "schemes.0.cfl=0.3"]
    (run,) = runs_of(lab, manifest, *overrides)
    assert run["phi"] == pytest.approx(-51)


def test_resume_sees_a_parameter_that_is_named_checkpoint(lab):
    problem = formula("checkpoint*px", "sin(pi*x)", LINE, parameters={"checkpoint": 1})
    lab.run({"problem": problem, "schemes": ["upwind1"]})
    done = lab.run("study.json", "--resume", "--set", "problem.parameters.checkpoint=2", status=2)
    assert "problem.parameters.checkpoint was 1" in done.stderr


def test_a_reference_that_is_no_finer_is_warned_of(lab):
    problem = formula("px^2/2", "sin(pi*x)", LINE, end_time=0.05)
    runs = study(lab, problem, ["weno5-z"], [40, 80, 160], errors={"reference": 80})
    assert [run["doubts"] for run in runs] == [[], ["coarse-reference"], ["coarse-reference"]]


@pytest.mark.parametrize(("end", "doubts"), [(0.1, []), (0.2, ["boundary-value"])])
def test_boundary_values_from_a_lapsed_solution_are_warned_of(lab, end, doubts):
    problem = formula("px", "x", LINE, boundary="inflow", exact="x - t", exact_until=0.1)
    (run,) = study(lab, problem, ["weno5-z"], [40], time={"end": end})
    assert run["doubts"] == doubts


@pytest.mark.parametrize(
    ("keys", "note"),
    [
        (
            {"problem": "shape-from-shading", "time": {"end": 0.01, "steady": 0}},
            "the errors are against the steady solution",
        ),
        (
            {"problem": formula("px*sqrt(1 - x^2 + 1e-9) + px", "x^3", LINE, boundary="outflow")},
            "no estimate of the box's error",
        ),
        (
            {
                "schemes": [
                    {
                        "reconstructor": "upwind1",
                        "published": {"source": "a paper", "rows": [[7, 1, 1]], "at_most": 1},
                    }
                ]
            },
            "published: no row",
        ),
    ],
)
def test_a_check_that_was_not_made_is_noted(lab, keys, note):
    (run,) = runs_of(lab, {"problem": "burgers-2d", "schemes": ["upwind1"], **keys})
    assert any(note in text for text in run["notes"])


@pytest.mark.parametrize(("mixed", "status"), [(2, 0), (-2, 0), (2.1, 2), (-4, 2)])
def test_diffusion_that_is_backward_along_a_diagonal_is_refused(lab, mixed, status):
    problem = formula("0", "sin(pi*x)", LINE * 2, second_order=f"(pxx + pyy + {mixed}*pxy)/100")
    manifest = {"problem": problem, "schemes": ["upwind1"]}
    done = lab.run(manifest, "--dry-run", status=status)
    assert ("diffuses backwards" in done.stderr) == (status == 2)


def test_trajectories_need_some_time(lab):
    problem = {**formula("", "abs(x) - 0.1", LINE), "dynamics": ["u"], "control": [[-1, 1]]}
    manifest = {
        "problem": problem,
        "schemes": ["upwind1"],
        "reachability": {"tube": True, "trajectories": [[0.4]]},
        "time": {"end": 0},
    }
    assert "trajectories: they need an end time" in lab.run(manifest, status=2).stderr


def test_the_provenance_has_the_modifier_of_an_obstacle(lab):
    runs_of(lab, {"problem": "burgers-1d", "schemes": ["upwind1"]}, reachability={"obstacle": "x"})
    assert "obstacle" in [plugin["name"] for plugin in lab.results()["provenance"]["plugins"]]


def test_check_takes_a_manifests_start_time(lab):
    problem = formula("px", "sin(pi*x)", LINE)
    manifest = {"problem": problem, "schemes": ["upwind1"], "time": {"start": -1, "end": -0.5}}
    done = lab.call("check", lab.write(manifest))
    assert done.returncode == 0, done.stdout


def test_edited_results_and_a_users_bitmap_are_kept(lab):
    manifest = {"problem": "burgers-2d", "schemes": ["upwind1"], "outputs": ["latex"]}
    bitmap = lab.folder / "other" / "latex.figures" / "mine.png"
    bitmap.parent.mkdir(parents=True)
    bitmap.write_text("mine")
    assert "latex.figures" in lab.run(manifest, out="other", status=2).stderr

    lab.run(manifest)
    (lab.folder / "out" / "results.json").write_text(json.dumps({**lab.results(), "note": "mine"}))
    assert "results.json" in lab.run(manifest, status=2).stderr
    assert lab.results()["note"] == "mine"


@pytest.mark.parametrize("norm", ["hypot(px, py)", "hypot(px, 2*py)"])
def test_both_kinds_of_sweep_leave_walls_infinite_and_gradients_finite(lab, norm):
    problem = formula(f"{norm} - 1", "0", LINE * 2, boundary="outflow", sources=[[0, 0]])
    (run,) = study(
        lab,
        problem,
        [{"reconstructor": "weno5-z", "driver": "fast-sweeping"}],
        [32],
        reachability={"obstacle": "hypot(x - 0.5, y) - 0.15"},
        outputs=[{"name": "npy", "fields": ["phi", "gradient"]}],
    )
    x, y = np.meshgrid(*[np.linspace(-1, 1, 33)] * 2, indexing="ij")
    assert np.array_equal(np.isinf(run["phi"]), np.hypot(x - 0.5, y) < 0.15)
    slope = lab.array(key="npy_phi_x")
    assert "unreached" in run["doubts"] and np.isfinite(slope).all()
    assert slope[21, 16] == pytest.approx(1, abs=0.25)


def test_a_wall_has_no_error_against_a_reference_with_the_same_wall(lab):
    problem = formula("hypot(px, py) - 1", "0", LINE * 2, boundary="outflow", sources=[[0, 0]])
    swept = {"reconstructor": "upwind1", "driver": "fast-sweeping"}
    wall = {"obstacle": "hypot(x - 0.5, y) - 0.15"}
    (run,) = study(lab, problem, [swept], [32], reachability=wall, errors={"reference": swept})
    assert 0 < run["errors"]["l1"] < run["errors"]["linf"] < 2 * run["h"]


def test_long_labels_stay_apart_in_a_report(lab):
    labels = [f"upwind scheme one, cfl = {cfl}, with the filter on" for cfl in (0.1, 0.5)]
    schemes = [{"label": label, "reconstructor": "upwind1"} for label in labels]
    lab.run({"problem": "burgers-1d", "schemes": schemes, "outputs": ["report"]})
    page = (lab.folder / "out" / "report.html").read_text()
    assert "…" in page and "upwind scheme o…h the filter on" not in page


def test_a_large_offset_makes_no_kink_in_a_report(lab):
    problem = formula("px", "1e7 + sin(pi*x)*cos(pi*y)", LINE * 2)
    study(lab, problem, ["weno5-z"], [32], outputs=["report"])
    figures = [path.name for path in (lab.folder / "out" / "report.figures").iterdir()]
    assert figures and not any("kink" in name for name in figures)
