"""Each wrong run is warned of, no right one is, and the cures that warnings name work."""

import numpy as np
import pytest
from studies import HERMITE, WENO, case, formula, runs_of, study

SQUARE = [[-1, 1], [-1, 1]]


@pytest.mark.parametrize(
    ("name", "is_wrong"),
    [
        ("quarter-circle", lambda phi: abs(phi[0, 0] + 0.25) > 0.05),
        ("surface-source", lambda phi: phi.min() < -0.01),
        ("zero-speed-wall", lambda phi: phi.min() < -0.25),
        ("zq-plateau-sinks", lambda phi: phi.min() < -0.3),
        ("small-slope-wrong-solution", lambda phi: abs(phi.max() + 1) > 0.1),
    ],
)
def test_exactly_the_wrong_runs_are_warned_of(lab, name, is_wrong):
    runs = runs_of(lab, case(name))
    assert [bool(run["doubts"]) for run in runs] == [is_wrong(run["phi"]) for run in runs]
    assert any(run["doubts"] for run in runs)


def test_a_speed_that_is_noise_sinks_weno_and_is_not_resolved_at_first_order(lab):
    runs = runs_of(lab, case("rough-speed"))
    assert [run["phi"].min() < -0.15 for run in runs] == [True, True, False]
    assert [run["doubts"][0] for run in runs] == ["barrier", "barrier", "resolution"]


def test_a_warning_says_what_where_and_what_to_try(lab):
    manifest = {**case("quarter-circle"), "grid": {"resolutions": [40]}, "outputs": ["report"]}
    table = lab.run(manifest).stdout
    (warning,) = lab.results()["runs"][0]["warnings"]
    for words in ("at (0, 0)", "below -0.25", '"boundary": "outflow"', "sign-preserving"):
        assert words in warning["message"]
    assert warning["message"] in table
    assert "at (0, 0)" in (lab.folder / "out" / "report.html").read_text()
    lab.run(manifest, "--strict", status=1)


def test_the_riemann_trap_is_caught_without_its_exact_solution(lab):
    trap = formula("(px^2 - 1)*(px^2 - 4)/4", "-2*abs(x)", [[-1, 1]], boundary="extrapolate")
    schemes = [
        {"reconstructor": name, "numerical_hamiltonian": "lax-friedrichs"}
        for name in ("weno5-zq", "weno5-jp")
    ]
    for centering in ("node", "cell"):
        wrong, right = study(lab, trap, schemes, [640], centering)
        assert abs(wrong["phi"] - right["phi"]).max() > 0.1
        assert (wrong["doubts"], right["doubts"]) == (["cross-check"], [])
    wrong, _ = study(lab, trap, schemes, [640], errors={"cross_check": "off"})
    assert wrong["doubts"] == []


def test_a_leak_through_a_thin_obstacle_is_caught(lab):
    leaky = ("--set", "reachability.obstacle_in_stages=false")
    runs = runs_of(lab, case("thin-obstacle-leak"), *leaky)
    assert [run["phi"][48:].min() < 0 for run in runs][:2] == [True, True]
    assert [run["doubts"] for run in runs][:2] == [["cross-check"], ["cross-check"]]


def test_by_default_nothing_leaks_through_a_thin_obstacle(lab):
    runs = runs_of(lab, case("thin-obstacle-leak"))
    assert [run["phi"][48:].min() < 0 for run in runs] == [False, False, False]


@pytest.mark.parametrize(
    ("problem", "end"),
    [
        (formula("px + 0.5*py", "x + 2*y", SQUARE, boundary="extrapolate"), 6),
        (formula("-y*px + x*py", "x", SQUARE, boundary="extrapolate"), 2),
        (formula("px + py", "hypot(x, y) - 0.3", SQUARE, boundary="extrapolate"), 0.5),
        (formula("px", "sin(pi*x)*sin(pi*y)", SQUARE), 30),
        (formula("px", "sin(7*pi*x)", [[-1, 1]]), 8),
        (formula("px^2/2 - 5*cos(3*t) + 2*phi", "cos(pi*x)", [[-1, 1]]), 2),
        (formula("px", "1.0*(abs(x) < 0.3)", [[-1, 1]]), 1),
        (formula("hypot(px, py)", "7", SQUARE), 1),
        (formula("-hypot(px, py)", "1e-9*(hypot(x, y) - 0.5)", SQUARE, boundary="outflow"), 1),
        ("zalesak", None),
    ],
)
@pytest.mark.parametrize("mode", ["auto", "full"])
def test_right_runs_are_not_warned_of(lab, problem, end, mode):
    keys = {"time": {"end": end}, "errors": {"cross_check": mode}}
    is_line = not isinstance(problem, str) and len(problem["domain"]) == 1
    runs = study(lab, problem, ["weno5-jp"], [200 if is_line else 50], **keys)
    assert runs[0]["warnings"] == []


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("quarter-circle", {(0, 0): -0.25}),
        ("corner-source", {(-1, 0): 1, (-1, -1): np.sqrt(2)}),
        ("surface-source", {(-1, 0): 0.5}),
    ],
)
def test_outflow_cures_what_extrapolation_invents(lab, name, values):
    for run in runs_of(lab, case(name), boundary="outflow"):
        assert {place: run["phi"][place] for place in values} == pytest.approx(values, abs=0.03)
        assert run["phi"].min() >= min(0, *values.values()) - 1e-3 and not run["doubts"]


def limited(names):
    return [{"reconstructor": name, "limiter": "sign-preserving"} for name in names]


@pytest.mark.parametrize(
    ("name", "least"),
    [("rough-speed", -0.1), ("zero-speed-wall", -0.2), ("zq-plateau-sinks", -0.25)],
)
def test_the_limiter_digs_no_minimum(lab, name, least):
    for run in runs_of(lab, case(name), schemes=limited(WENO + HERMITE), threads=2):
        assert run["phi"].min() == pytest.approx(least, rel=0.1), run["scheme"]


def test_the_limiter_closes_the_leak(lab):
    for run in runs_of(lab, case("thin-obstacle-leak"), schemes=limited(WENO + HERMITE)):
        assert run["phi"][48:].min() >= 0, run["scheme"]


@pytest.mark.parametrize(
    "problem", ["advection-1d", "burgers-1d", "cosine-1d", "burgers-2d", "cosine-2d"]
)
def test_the_limiter_keeps_the_smooth_errors(lab, problem):
    names, resolutions = WENO + HERMITE, [80, 160] if problem.endswith("1d") else [80]
    runs = study(lab, problem, names + limited(names), resolutions, time={"step_power": "5/3"})
    for plain, other in zip(runs[: len(runs) // 2], runs[len(runs) // 2 :], strict=True):
        for norm in ("l1", "linf"):
            assert other["errors"][norm] < 1.1 * plain["errors"][norm], other["scheme"]


def test_the_limiter_beside_pinned_values_is_named_and_can_be_turned_off(lab):
    schemes = ["weno5-jp", {"reconstructor": "weno5-jp", "limiter": "none"}]
    on, off = study(lab, "shape-from-shading", schemes, [20], time={"end": 0.3})
    names = [scheme["limiter"]["name"] for scheme in lab.results()["manifest"]["schemes"]]
    assert names == ["near-pinned", "none"] and abs(on["phi"] - off["phi"]).max() > 1e-3


def test_the_table_has_the_estimates_unless_the_error_is_known(lab):
    manifest = {"problem": "burgers-1d", "schemes": ["upwind1"], "grid": {"resolutions": [80]}}
    assert "value_error" not in lab.run(manifest).stdout
    assert "box_value_error" in lab.run({**manifest, "errors": {"judge": "values"}}).stdout


@pytest.mark.parametrize(
    "keys",
    [
        {"schemes": ["upwind1"], "grid": {"resolutions": [45], "centering": "cell"}},
        {"schemes": ["lw-weno5"], "grid": {"resolutions": [24]}, "time": {"end": 0.15}},
        {"schemes": ["chweno4-tri"], "mesh": {"size": 0.8, "refinements": [2]}},
    ],
)
def test_every_kind_of_run_estimates_its_error(lab, keys):
    (run,) = runs_of(lab, {"problem": "burgers-2d", "errors": {"judge": "values"}, **keys})
    error = run["errors"]["linf"] / np.ptp(run["phi"])
    assert error / 2 < run["figures"]["value_error"] < 40 * error
