"""What the kernel gives a user's whole-field scheme, and what it refuses."""

import numpy as np
import pytest
from conftest import FIXTURES
from support.studies import formula, runs_of

WAVE = formula(
    "(1.5 + sin(x + t)) * px + py^2 / 2 + phi / 4",
    "sin(x) * cos(y)",
    [[0, 2], [0, 3]],
    boundary_value="sin(x - t) * cos(y)",
    end_time=0.2,
)
HEAT = formula("px", "sin(x)", [[0, 2 * np.pi]], second_order="pxx / 10", end_time=0.5)
# Its α does not depend on the range of ∇φ, which the method of lines takes from the stage before.
LOCAL = {"numerical_hamiltonian": "local-local-lax-friedrichs"}


def phis(lab, problem, schemes, resolution=20, centering="node", **keys):
    grid = {"resolutions": [resolution], "centering": centering}
    manifest = {"problem": problem, "schemes": schemes, "grid": grid, "time": {"step": 0.01}}
    return [run["phi"] for run in runs_of(lab, manifest, "--plugin-path", FIXTURES, **keys)]


def named(names, **parts):
    return [{"discretisation": name, **parts} for name in names]


@pytest.mark.parametrize("centering", ["node", "cell"])
@pytest.mark.parametrize("face", ["inflow", "dirichlet", "outflow", "symmetry", "periodic"])
def test_the_services_add_up_to_the_method_of_lines(lab, face, centering):
    schemes = named(
        ["method-of-lines", "field-lines", "field-doubled"],
        reconstructor="weno5-zq",
        integrator="rk4",
        **LOCAL,
    )
    boundary = [face, {"lower": "inflow", "upper": "outflow"}]
    usual, *others = phis(lab, WAVE, schemes, centering=centering, boundary=boundary)
    for phi in others:
        assert phi == pytest.approx(usual, abs=1e-13)


@pytest.mark.parametrize(
    "keys",
    [
        {"reachability": {"tube": True}},
        {"reachability": {"obstacle": "abs(x - 3) - 0.5"}},
        {"modifiers": ["unit-source"]},
    ],
)
def test_modifiers_and_second_order_terms_act_as_on_the_method_of_lines(lab, keys):
    schemes = named(["method-of-lines", "field-lines", "field-second-order"], **LOCAL)
    usual, *others = phis(lab, HEAT, schemes, **keys)
    assert abs(usual - phis(lab, HEAT, schemes[:1])[0]).max() > 0.1
    for phi in others:
        assert phi == pytest.approx(usual, abs=1e-13)


def test_a_modifier_acts_once_on_a_step_of_the_schemes_own(lab):
    problem = formula("px", "sin(x)", [[0, 2 * np.pi]], end_time=0.5)
    schemes = ["field-euler", "field-halves", "lw-weno5", "semi-lagrangian"]
    plain = phis(lab, problem, schemes)
    for phi, without in zip(
        phis(lab, problem, schemes, modifiers=["unit-source"]), plain, strict=True
    ):
        assert phi == pytest.approx(without + 0.5, abs=1e-9)


def test_a_second_order_term_acts_once_in_a_split_step(lab):
    exact = np.exp(-0.05) * np.sin(np.arange(40) * np.pi / 20 - 0.5)
    for phi in phis(lab, HEAT, ["field-split", "field-halves", "crweno5"], 40):
        assert phi == pytest.approx(exact, abs=5e-5)


@pytest.mark.parametrize(
    ("scheme", "keys", "status", "reason"),
    [
        ({"discretisation": "field-euler", "integrator": "rk4"}, {}, 1, "rk4 would have no effect"),
        ({"discretisation": "field-central", "reconstructor": "eno2"}, {}, 1, "eno2 would have"),
        ({"discretisation": "field-central", "limiter": "sign-preserving"}, {}, 1, "no limiter"),
        ({"discretisation": "field-central", **LOCAL}, {}, 1, "no numerical Hamiltonian"),
        ("field-euler", {"problem": HEAT}, 1, "leaves out the problem's second-order term"),
        ("field-doubled", {"problem": HEAT}, 1, "leaves out the problem's second-order term"),
        ("field-doubled", {"reachability": {"tube": True}}, 1, "cannot reach the unknowns"),
        ("field-no-ghosts", {}, 1, "does it lack ghosts?"),
        ({"discretisation": "field-lines", "reconstructor": "hweno5-zq"}, {}, 2, "evolves ∇φ"),
        ({"discretisation": "field-lines", "driver": "fast-sweeping"}, {}, 2, "would never call"),
        ({"discretisation": "lw-weno5", "integrator": "rk4"}, {}, 2, "rk4 would have no effect"),
        ("lw-weno5", {"problem": HEAT}, 2, "second-order term"),
        (
            {"discretisation": "crweno5", "reconstructor": {"name": "weno5-jp", "epsilon": 1e-9}},
            {},
            2,
            "uses no reconstructor",
        ),
        ({"discretisation": "dg", **LOCAL}, {}, 2, "no numerical Hamiltonian"),
        ("dg", {"reachability": {"obstacle": "x"}}, 2, "cannot reach the unknowns of dg"),
        ("semi-lagrangian", {"problem": "cosine-1d"}, 2, "neither convex nor concave"),
    ],
)
def test_what_a_scheme_would_ignore_is_refused(lab, scheme, keys, status, reason):
    problem = formula("px", "sin(x)", [[0, 2 * np.pi]], end_time=0.1)
    manifest = {"problem": problem, "schemes": [scheme], **keys}
    assert reason in lab.run(manifest, "--plugin-path", FIXTURES, status=status).stderr


@pytest.mark.parametrize(("boundary", "is_in_doubt"), [("periodic", False), ("outflow", True)])
def test_a_scheme_that_reads_no_ghosts_gets_a_warning(lab, boundary, is_in_doubt):
    problem = formula("px", "sin(x)", [[0, 2 * np.pi]], end_time=0.1, boundary=boundary)
    manifest = {"problem": problem, "schemes": ["field-wrapping", "field-central"]}
    wrapping, padding = runs_of(lab, manifest, "--plugin-path", FIXTURES)
    assert ("boundary" in wrapping["doubts"]) == is_in_doubt
    assert "boundary" not in padding["doubts"]
