"""`hjlab compare`, and schemes with a boundary or coefficients of their own."""

import json

import numpy as np
import pytest
from conftest import FIXTURES, require_module

SMALL = "grid.resolutions=[20]"
WAVE = {
    "name": "formula",
    "domain": [[-1, 1]],
    "hamiltonian": "px",
    "initial": "sin(pi*x)",
    "exact": "sin(pi*(x - t))",
    "end_time": 0.3,
}


def compare(lab, name, *settings, status=0):
    options = [f"--set={setting}" for setting in settings]
    done = lab.call("compare", name, "--out", "out", "--plugin-path", FIXTURES, *options)
    assert done.returncode == status, done.stderr
    return done


def labels(lab, key="scheme"):
    return list(dict.fromkeys(run[key] for run in lab.results()["runs"]))


@pytest.mark.parametrize(
    ("name", "setting", "schemes"),
    [
        ("weno5-jp", "epsilon=1e-3", ["teno5", "weno5-jp (epsilon=1e-3)"]),
        ("dg", "degree=1", ["teno5", "dg (degree=1)"]),
        ("dg", 'degree={"sweep": [1, 2]}', ["dg (degree=1)", "dg (degree=2)"]),
        ("symmetry", "time.end=0.1", ["inflow", "symmetry"]),
        ("fast-sweeping", "tolerance=1e-6", ["marching", "fast-sweeping (tolerance=1e-6)"]),
    ],
)
def test_a_plugin_of_a_scheme_takes_its_parameters(lab, name, setting, schemes):
    compare(lab, name, setting, SMALL)
    assert labels(lab)[-2:] == schemes
    key, value = setting.split("=")
    if "." not in key and "sweep" not in value:
        plugins = lab.results()["manifest"]["cases"][0]["schemes"][-1].values()
        [plugin] = [part for part in plugins if isinstance(part, dict) and part["name"] == name]
        assert plugin[key] == json.loads(value)


def test_a_modifier_is_compared_with_its_absence(lab):
    compare(lab, "target", "formula=0", SMALL)
    plain, modified = lab.results()["manifest"]["cases"][:2]
    assert modified["name"] == plain["name"] + ", with target (formula=0)"
    assert (len(plain["modifiers"]), len(modified["modifiers"])) == (0, 1)


def test_a_problem_gets_the_baselines(lab):
    compare(lab, "formula", *(f"{k}={json.dumps(v)}" for k, v in WAVE.items() if k != "name"))
    assert labels(lab, "case") == ["formula"]
    assert lab.results()["runs"][-1]["orders"]["l1"] > 2.5


def test_an_output_watches_the_examples(lab):
    compare(lab, "npy", SMALL)
    assert lab.array().shape == (20,)


@pytest.mark.parametrize(
    ("name", "left_out", "reason"),
    [
        ("semi-lagrangian", "Non-convex cosine", "convex"),
        ("lines-only", "Optimal control", "for lines only"),
    ],
)
def test_an_example_that_is_refused_is_left_out_with_the_reason(lab, name, left_out, reason):
    done = compare(lab, name, SMALL)
    assert "Smooth Burgers" in labels(lab, "case") and left_out not in labels(lab, "case")
    assert left_out in done.stderr and reason in done.stderr
    assert reason in (lab.folder / "out" / "report.html").read_text()


@pytest.mark.parametrize(
    ("setting", "message"),
    [("degree=9", "degree"), ("time.edn=1", "edn"), ("nothing=1", "nothing")],
)
def test_a_bad_setting_is_no_refusal(lab, setting, message):
    assert message in compare(lab, "dg", setting, status=2).stderr


def test_a_report_names_the_discretisation_and_the_boundary(lab):
    scheme = {"label": "A", "discretisation": {"name": "dg", "degree": 1}, "boundary": "inflow"}
    lab.run({"problem": WAVE, "schemes": [scheme], "outputs": ["report"]})
    page = (lab.folder / "out" / "report.html").read_text()
    assert "dg (degree = 1" in page and "boundary = inflow" in page


def test_a_discretisation_given_by_name_takes_overrides(lab):
    study = {"problem": WAVE, "schemes": ["dg"]}
    lab.run(study, "--set", "schemes.0.discretisation.degree=1", "--set", "time.end=0.01")
    assert lab.results()["runs"][0]["declared_order"] == 2


@pytest.mark.parametrize("of_study", ["periodic", "dirichlet"])
def test_a_schemes_boundary_acts_as_the_studys_would(lab, of_study):
    np.save(lab.folder / "c.npy", 1 + np.cos(np.linspace(0, 5, 12)) / 3)
    problem = {**WAVE, "hamiltonian": "c*px", "arrays": {"c": "c.npy"}}
    shared = {"problem": problem, "grid": {"resolutions": [24]}, "outputs": ["npy"]}
    boundaries = ["periodic", "dirichlet", {"lower": "inflow", "upper": "outflow"}]
    schemes = [{"reconstructor": "weno5-z", "boundary": boundary} for boundary in boundaries]
    lab.run({**shared, "boundary": of_study, "schemes": schemes})
    assert labels(lab) == [
        f"weno5-z + {end}" for end in ("periodic", "dirichlet", "inflow/outflow")
    ]
    lab.run(lab.results()["manifest"], out="again")
    for run, boundary in enumerate(boundaries):
        lab.run({**shared, "boundary": boundary, "schemes": ["weno5-z"]}, out=f"alone-{run}")
        assert np.array_equal(lab.array(run=run), lab.array(f"alone-{run}"))
        assert np.array_equal(lab.array(run=run), lab.array("again", run))


def test_boundaries_can_be_swept(lab):
    scheme = {"reconstructor": "weno5-z", "boundary": {"sweep": ["inflow", "periodic"]}}
    study = {"problem": WAVE, "schemes": [scheme]}
    lab.run(study)
    assert len(labels(lab)) == 2
    schema = json.loads(lab.call("schema").stdout)
    for manifest in (study, lab.results()["manifest"]):
        require_module("jsonschema").validate(manifest, schema)


def test_schemes_on_one_mesh_cannot_differ_in_periodicity(lab):
    scheme = {"reconstructor": "chweno4-tri", "boundary": "outflow"}
    done = lab.run({"problem": "burgers-2d", "mesh": {"size": 1}, "schemes": [scheme]}, status=2)
    assert "schemes[0].boundary" in done.stderr and "periodic" in done.stderr


@pytest.mark.parametrize("name", ["fitted", "fitted-hermite"])
def test_a_reconstructor_prepares_coefficients_for_each_spacing(lab, name):
    problem = {
        "name": "formula",
        "domain": [[0, "2*pi"], [0, "2*pi"]],
        "hamiltonian": "px + py",
        "initial": "sin(x) + sin(y)",
        "exact": "sin(x - t) + sin(y - t)",
    }
    study = {
        "problem": problem,
        "schemes": [{"reconstructor": name, "integrator": "rk4"}],
        "grid": {"resolutions": [[6, 9], [11, 7]]},
        "time": {"end": 0.1, "step": 0.002},
    }
    lab.run(study, "--plugin-path", FIXTURES)
    assert all(run["errors"]["linf"] < 1e-12 for run in lab.results()["runs"])
