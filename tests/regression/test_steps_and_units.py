"""The step sees what the CFL condition does not, and nothing of hjlab's own depends on units."""

import re

import numpy as np
import pytest
from studies import case, formula, runs_of, study

LINE = [[-1, 1]]


def refined(lab, name, resolutions):
    return runs_of(lab, case(name), grid={"resolutions": resolutions})


@pytest.mark.parametrize(
    ("name", "value", "expected", "coarse_error"),
    [
        ("step-from-rest", lambda phi: phi[0], -0.5, 1e-4),
        (
            "step-ignores-decay",
            lambda phi: abs(phi).max(),
            np.exp(-5) * np.cos(0.005 * np.pi),
            1e-5,
        ),
        ("step-skips-pulse", lambda phi: phi[len(phi) // 2], -np.sin(0.201 * np.pi), 2e-3),
    ],
)
def test_the_case_is_right_and_converges(lab, name, value, expected, coarse_error):
    runs = refined(lab, name, [100, 1600])
    coarse, fine = (abs(value(run["phi"]) - expected) for run in runs)
    assert coarse < coarse_error and fine < max(coarse / 4, 1e-6)
    assert [run["doubts"] for run in runs] == [[], []]


def test_a_fast_obstacle_clears_the_set(lab):
    for run in refined(lab, "fast-obstacle-skipped", [200, 800]):
        assert run["phi"].min() > 0.18 and not run["doubts"]


def test_step_power_never_lengthens_the_step(lab):
    errors = [run["errors"]["linf"] for run in runs_of(lab, case("step-power-wide-cells"))]
    assert errors[0] < 0.004 and errors[2] < errors[0] / 64


@pytest.mark.parametrize(
    ("hamiltonian", "exact", "keys"),
    [
        ("px + 2000*(phi - sin(pi*(x - t)))", "sin(pi*(x - t))", {}),
        ("0.001*px + phi^2", "1/(1/(2 + sin(pi*(x - 0.001*t))) + t)", {}),
        ("-3*phi", "exp(3*t)*sin(pi*x)", {}),
        ("-cos(pi*x)*1e3*exp(-(1e3*(t - 0.37))^2)", "cos(pi*x)*sqrt(pi)*(t > 0.37)", {}),
        ("-sin(pi*x)*(t > 0.3)", "sin(pi*x)*max(t - 0.3, 0)", {}),
        ("0.01*sin(60*t)*px", "sin(pi*(x - 0.01*(1 - cos(60*t))/60))", {}),
    ],
)
def test_other_equations_that_the_speeds_do_not_limit(lab, hamiltonian, exact, keys):
    problem = formula(hamiltonian, re.sub(r"\bt\b", "0", exact), LINE, exact=exact, **keys)
    coarse, fine = study(lab, problem, ["weno5-z"], [50, 400])
    size = abs(fine["phi"]).max()
    assert coarse["errors"]["linf"] < 5e-3 * size
    assert fine["errors"]["linf"] < max(coarse["errors"]["linf"] / 6, 1e-7)


def test_boundary_data_that_change_faster_than_the_waves_move(lab):
    problem = formula("0.02*px", "0", [[0, 1]], boundary_value="exp(-(20*(t - 0.5))^2)")
    problem["boundary"] = {"lower": "dirichlet", "upper": "outflow"}
    # The CFL step is 0.6 on the first grid. What has come in is the speed times the pulse's area.
    for run, tolerance in zip(
        study(lab, problem, ["upwind1"], [50, 1600]), (0.5, 0.01), strict=True
    ):
        assert run["phi"][1:].mean() == pytest.approx(0.02 * np.sqrt(np.pi) / 20, rel=tolerance)


def test_where_the_speeds_limit_the_step_it_is_the_cfl_step(lab):
    problem = formula("px + sin(t) + phi/3", "sin(pi*x)", LINE)
    (run,) = study(lab, problem, ["weno5-jp"], [300])
    assert run["steps"] == 250


def test_start_step_and_max_step(lab):
    problem = formula("2*t*px", "sin(pi*(x - 4))", LINE, exact="sin(pi*(x - t^2))")
    time = {"start": -2, "end": -1.5, "snapshots": [-1.75]}
    (run,) = study(lab, problem, ["weno5-z"], [80], time={**time, "step": 0.002})
    assert run["steps"] == 250 and run["time"] == -1.5 and run["errors"]["linf"] < 1e-5
    (run,) = study(lab, problem, ["weno5-z"], [80], time={**time, "max_step": 0.001})
    assert run["steps"] == 500
    (run,) = study(lab, problem, ["weno5-z"], [80], time={**time, "step": 0.008})
    assert run["doubts"] == ["step"]
    # These initial data are not the exact solution at this start.
    (run,) = study(lab, problem, ["weno5-z"], [80], time={"start": 0.5, "end": 0.6})
    assert run["errors_against"] is None


def test_the_cases_of_units(lab):
    plain, filtered = runs_of(lab, case("filtered-units"))
    assert filtered["errors"] == plain["errors"] and filtered["figures"]["filtered_share"] == 0
    assert plain["errors"]["linf"] == pytest.approx(1.47, abs=0.005)
    errors = [run["errors"]["linf"] for run in runs_of(lab, case("reference-units"))]
    assert errors == pytest.approx([13.5, 1.47], rel=0.02)


SCALES = [(1e6, 1, 1), (1e-6, 1, 1), (1, 1e6, 1), (1, 1e-6, 1), (1, 1, 1e6), (1, 1, 1e-6)]


def scaled_runs(lab, make, schemes, **keys):
    """φ / A, for the units 1 and then for each scale of length L, time T and φ A."""
    for length, time, size in [(1, 1, 1), *SCALES]:
        problem = {
            **make,
            "parameters": {"L": length, "T": time, "A": size},
            "end_time": 0.5 * time,
        }
        problem["domain"] = [[-length, length]] * len(make["domain"])
        if "diffusivity" in make:
            problem["diffusivity"] = "0.2*L^2/T"
        (run,) = study(lab, problem, schemes, [40], **keys)
        yield run, run["phi"] / size, size


def test_the_filter_and_the_reference_run_are_free_of_units(lab):
    riemann = formula(
        "A/T*((px*L/A)^2 - 1)*((px*L/A)^2 - 4)/4", "-2*A*abs(x/L)", LINE, boundary="outflow"
    )
    scheme = {"reconstructor": "weno5-z", "numerical_hamiltonian": "filtered"}
    (first, phi, _), *others = scaled_runs(lab, riemann, [scheme], errors={"reference": True})
    assert 0 < first["figures"]["filtered_share"] < 0.3
    for run, other, size in others:
        assert abs(other - phi).max() < 2e-3
        assert run["errors"]["l1"] / size == pytest.approx(first["errors"]["l1"], rel=0.1)


def test_the_step_the_boundaries_and_the_limiter_are_free_of_units(lab):
    wave = formula(
        "L/T*px*(1 + 0.5*sin(9*t/T)) + phi/T",
        "A*(abs(x/L - 0.8) + sin(3*x/L))",
        LINE,
        boundary={"lower": "inflow", "upper": "outflow"},
        boundary_value="A*(1.8 + sin(-3 - 4*t/T))",
    )
    (first, phi, _), *others = scaled_runs(
        lab, wave, [{"reconstructor": "weno5-z", "limiter": "sign-preserving"}]
    )
    for run, other, _ in others:
        assert abs(other - phi).max() < 1e-7 and run["steps"] == first["steps"]


def test_curvature_is_free_of_units(lab):
    circle = formula(
        "0",
        "A*(hypot(x, y)/L - 0.6)",
        LINE * 2,
        boundary="outflow",
        curvature="0.2*L^2/T",
    )
    for _, phi, _ in scaled_runs(lab, circle, ["weno5-z"]):
        assert np.interp(0, phi[22:, 20], np.linspace(0.1, 1, 19)) == pytest.approx(0.4, abs=1e-3)


def test_boundary_data_are_read_only_inside_the_box(lab):
    inside = case("dirichlet-corner")
    everywhere = {**inside, "problem": {**inside["problem"], "initial": "abs(x)^2.5 + abs(y)^2.5"}}
    for one, other in zip(runs_of(lab, inside), runs_of(lab, everywhere), strict=True):
        assert np.array_equal(one["phi"], other["phi"])
