"""The papers' examples: kinks, curvature, steady states, reference runs and the Riemann trap."""

import numpy as np
import pytest
from conftest import FIXTURES, SOURCE

FIFTH_ORDER = ["weno5-jp", "weno5-zq", "hweno5-zsq", "hweno5-zq"]


def study(lab, problem, schemes, resolutions, *arguments, centering="node", **keys):
    """The runs of each scheme, from coarse to fine."""
    grid = {"resolutions": resolutions, "centering": centering}
    manifest = {"problem": problem, "schemes": schemes, "grid": grid, **keys}
    lab.run(manifest, "--threads", 1, *arguments)
    runs = lab.results()["runs"]
    return [runs[k : k + len(resolutions)] for k in range(0, len(runs), len(resolutions))]


def scheme(reconstructor, hamiltonian):
    return {"reconstructor": reconstructor, "numerical_hamiltonian": hamiltonian}


def order(runs, norm):
    ratio = runs[0]["errors"][norm] / runs[-1]["errors"][norm]
    return np.log(ratio) / np.log(runs[-1]["resolution"][0] / runs[0]["resolution"][0])


@pytest.mark.parametrize(
    ("problem", "t", "resolutions", "l1"),
    [
        ("burgers-1d", "3.5/pi^2", [40, 640], 1e-5),
        ("burgers-2d", "1.5/pi^2", [40, 160], 6e-5),
        ("eikonal", 0.6, [20, 80], 4e-5),
        ("combustion", 0.36, [20, 80], 7e-4),
        ("propagating-surface", 0.3, [20, 80], 1e-4),
    ],
)
def test_fifth_order_schemes_reach_hopf_lax_after_the_kink(lab, problem, t, resolutions, l1):
    for runs in study(lab, problem, FIFTH_ORDER, resolutions, time={"end": t}):
        assert runs[-1]["errors"]["l1"] < l1, runs
        # An O(h) error, in a band O(h) wide round the kinks.
        assert order(runs, "l1") > 1.6, runs
        assert runs[-1]["errors"]["linf"] < 4 / resolutions[-1], runs


def test_the_curvature_term_is_fourth_order(lab):
    for runs in study(
        lab, "manufactured-surface", FIFTH_ORDER, [24, 48], "--plugin-path", FIXTURES
    ):
        assert runs[-1]["errors"]["linf"] < 1e-6, runs
        assert order(runs, "linf") > 3.7, runs


def test_propagating_surface_starts_at_the_speed_that_its_curvature_gives(lab):
    problem = {"name": "propagating-surface", "epsilon": 0.1}
    study(lab, problem, ["weno5-zq"], [96], time={"end": 1e-7}, outputs=["npy"])
    wave = 2 * np.pi * np.arange(96) / 96
    phi = 1 - np.outer(np.cos(wave) - 1, np.cos(wave) - 1) / 4

    def derivative(f, axis):
        factor = np.expand_dims(2j * np.pi * np.fft.fftfreq(96, 1 / 96), 1 - axis)
        return np.fft.ifft(factor * np.fft.fft(f, axis=axis), axis=axis).real

    w = np.sqrt(1 + derivative(phi, 0) ** 2 + derivative(phi, 1) ** 2)
    curvature = -sum(derivative(derivative(phi, k) / w, k) for k in (0, 1))
    assert np.abs((lab.array() - phi) / 1e-7 - (1 - 0.1 * curvature) * w).max() < 1e-3


def test_shape_from_shading_reaches_its_smooth_surface(lab):
    results = study(lab, "shape-from-shading", FIFTH_ORDER, [20, 40], time={"end": 5})
    for runs, l1 in zip(results, [6e-4, 2e-4, 2e-3, 1e-3]):
        assert runs[-1]["errors"]["l1"] < l1, runs
        assert order(runs, "l1") > 2, runs


@pytest.mark.parametrize("case", ["a", "b"])
def test_held_values_stay_and_grow_no_spike(lab, case):
    schemes = [scheme("weno5-zq", "godunov"), scheme("weno5-jp", "godunov")]
    problem = {"name": "shape-from-shading", "case": case}
    for (run,) in study(lab, problem, schemes, [40], time={"end": 4}, outputs=["npy"]):
        assert run["errors"]["linf"] < 0.03, run
    phi = lab.array()
    assert not phi[[0, -1]].any() and not phi[:, [0, -1]].any()
    heights = [1, 1, -1, -1, 0] if case == "a" else [1, 1, 1, 1, 2]
    assert list(phi[[10, 30, 10, 30, 20], [10, 30, 30, 10, 20]]) == heights


def test_a_wall_grows_no_spike(lab):
    ((run,),) = study(lab, "shape-from-shading", ["weno5-zq"], [80], time={"end": 1})
    assert run["errors"]["linf"] < 0.3


@pytest.mark.parametrize("grid", [{"resolutions": [30]}, {"centering": "cell"}])
def test_a_fixed_point_between_grid_points_is_refused(lab, grid):
    manifest = {"problem": "shape-from-shading", "schemes": ["eno2"], "grid": grid}
    assert "not a grid point" in lab.run(manifest, status=2).stderr


@pytest.mark.parametrize("centering", ["node", "cell"])
def test_computer_vision_reaches_its_closed_form(lab, centering):
    for runs in study(
        lab, "computer-vision", FIFTH_ORDER, [16, 32], centering=centering, time={"end": 8}
    ):
        assert runs[-1]["errors"]["l1"] < 1e-3, runs
        assert order(runs, "l1") > 1, runs


@pytest.mark.parametrize("centering", ["node", "cell"])
def test_moving_dirichlet_data_enter_at_second_order(lab, centering):
    problem = {
        "name": "formula",
        "domain": [[0, 1], [0, 1]],
        "boundary": "dirichlet",
        "hamiltonian": "px + py/2",
        "initial": "exp(x + y)",
        "exact": "exp(x + y - 1.5*t)",
    }
    for runs in study(lab, problem, FIFTH_ORDER, [16, 64], centering=centering, time={"end": 1}):
        assert runs[-1]["errors"]["linf"] < 2e-3, runs
        assert order(runs, "linf") > 1.7, runs


@pytest.mark.parametrize("centering", ["node", "cell"])
def test_extrapolation_lets_straight_data_in_unchanged(lab, centering):
    keys = {"centering": centering, "outputs": [{"name": "npy", "fields": ["error"]}]}
    for k, _ in enumerate(study(lab, "riemann-1d", FIFTH_ORDER, [80], time={"end": 0.2}, **keys)):
        assert np.abs(lab.array(run=k, key="npy_error")[[0, 1, -2, -1]]).max() < 1e-10


@pytest.mark.parametrize(
    "problem",
    ["shape-from-shading", {"name": "reinitialization", "method": "initial-sign"}, "burgers-2d"],
)
def test_threads_do_not_change_a_bit(lab, problem):
    manifest = {
        "problem": problem,
        "schemes": [scheme("weno5-zq", "godunov"), scheme("hweno5-zq", "filtered")],
        "grid": {"resolutions": [76]},
        "time": {"end": 0.05},
        "outputs": ["npy"],
    }
    for threads in (1, 3):
        lab.run(manifest, "--threads", threads, out=f"on-{threads}")
    for run in (0, 1):
        assert lab.results("on-1")["runs"][run]["steps"] > 0
        assert np.array_equal(lab.array("on-1", run), lab.array("on-3", run))


def test_a_steady_run_stops_at_its_tolerance_and_keeps_its_history(lab):
    # The surface is bilinear between its ridges, so upwinding has no error.
    ((run,),) = study(lab, "computer-vision", [scheme("upwind1", "godunov")], [40])
    times, residuals = np.array(run["residuals"]).T
    assert np.all(np.diff(times) > 0) and times[-1] < 20
    assert residuals[0] > 0.1 and residuals[-1] < 1e-9 < residuals[-2]
    assert run["errors"]["linf"] < 1e-8


def test_a_run_that_is_not_yet_steady_says_so(lab):
    done = lab.run({"problem": "computer-vision", "schemes": ["eno2"], "time": {"end": 0.5}})
    assert "not steady at t = 0.5" in done.stdout


def test_a_reference_run_gives_the_errors_that_the_exact_solution_gives(lab):
    ((exact,),) = study(lab, "eikonal", ["eno2"], [20], centering="cell")
    ((run,),) = study(lab, "eikonal", ["eno2"], [20], centering="cell", errors={"reference": 120})
    assert (exact["errors_against"], run["errors_against"]) == ("exact", "reference")
    assert run["errors"]["l1"] == pytest.approx(exact["errors"]["l1"], rel=0.05)


@pytest.mark.parametrize("problem", ["riemann-2d", "optimal-control"])
def test_a_monotone_scheme_converges_to_the_reference_run(lab, problem):
    (runs,) = study(lab, problem, ["upwind1"], [20, 80], errors={"reference": 120})
    assert runs[-1]["errors"]["l1"] < 0.1
    assert order(runs, "l1") > 0.6


@pytest.mark.parametrize("sign", [1, -1])
def test_optimal_control_is_the_printed_equation(lab, sign):
    formula = {
        "name": "formula",
        "domain": [["-pi", "pi"]] * 2,
        "initial": "0",
        "hamiltonian": f"{sign}*sin(y)*px + (sin(x) + sign(py))*py - sin(y)^2/2 - (1 - cos(x))",
    }
    keys = {"time": {"end": 1, "cfl": 0.1}, "outputs": [{"name": "npy", "fields": ["all"]}]}
    study(lab, formula, ["weno5-jp"], [24], **keys)
    expected = lab.array()
    study(lab, {"name": "optimal-control", "sign": sign}, ["weno5-jp"], [24], **keys)
    assert np.abs(lab.array() - expected).max() < 1e-6
    assert np.array_equal(lab.array(key="npy_control"), np.sign(lab.array(key="npy_phi_y")))


def test_the_riemann_trap_is_named_and_the_filter_escapes_it(lab):
    tables = lab.run(SOURCE / "experiments" / "riemann-trap.json").stdout.split("\n\n")
    trapped = [table.splitlines()[0] for table in tables if "does not converge" in table]
    assert trapped == ["WENO-ZQ, Lax-Friedrichs"]
    runs = lab.results()["runs"]
    assert all(0.115 < run["errors"]["linf"] < 0.14 for run in runs[5:10])
    assert runs[-1]["errors"]["linf"] < 0.006
    assert order(runs[10:], "linf") > 0.7


@pytest.mark.parametrize("centering", ["node", "cell"])
@pytest.mark.parametrize("dissipation", ["local", "global"])
def test_the_filter_makes_every_fifth_order_scheme_converge(lab, centering, dissipation):
    filtered = {"name": "filtered", "dissipation": dissipation}
    schemes = [scheme(name, filtered) for name in FIFTH_ORDER]
    for runs in study(lab, "riemann-1d", schemes, [40, 640], centering=centering):
        assert runs[-1]["errors"]["linf"] < 0.015, runs
        assert order(runs, "l1") > 0.6, runs


@pytest.mark.parametrize("problem", ["burgers-1d", "burgers-2d"])
def test_the_filter_keeps_fifth_order_on_burgers_from_80_intervals(lab, problem):
    schemes = ["weno5-zq", scheme("weno5-zq", "filtered")]
    plain, filtered = study(lab, problem, schemes, [20, 80, 160], time={"step_power": "5/3"})
    assert filtered[0]["errors"]["l1"] > 2 * plain[0]["errors"]["l1"]
    for ours, unfiltered in zip(filtered[1:], plain[1:]):
        assert ours["errors"] == pytest.approx(unfiltered["errors"], rel=1e-3)
    assert order(filtered[1:], "l1") > 4.7
