"""The `formula` problem: its language, its errors, and its runs against exact solutions."""

import re

import numpy as np
import pytest

LINE = {"name": "formula", "domain": [[0.1, 0.9]], "boundary": "extrapolate", "hamiltonian": "px"}
X = np.linspace(0.1, 0.9, 17)


def study(problem, resolutions, end, reconstructor="weno5-jp", flux="local-lax-friedrichs", **time):
    return {
        "problem": problem,
        "schemes": [{"reconstructor": reconstructor, "numerical_hamiltonian": flux}],
        "grid": {"resolutions": resolutions},
        "time": {"end": end, **time},
        "outputs": ["npy"],
    }


def solve(lab, manifest, out="out"):
    lab.run(manifest, "--threads", 1, out=out)
    return lab.results(out)["runs"]


def periodic(dimension, **formulas):
    return {"name": "formula", "domain": [[0, "2*pi"]] * dimension, **formulas}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x**3 - 2^-x + 2^3^2", X**3 - 2**-X + 512),
        ("-x^2", -(X**2)),
        ("−x² + x³ – 1.5E-3 + 2e−2", -(X**2) + X**3 - 1.5e-3 + 2e-2),
        ("Sin(π·x) × PI ÷ √x", np.sin(np.pi * X) * np.pi / np.sqrt(X)),
        ("|x - |0.3 - x|| + |x|*|-2|", abs(X - abs(0.3 - X)) + 2 * X),
        ("x < 0.42 ? 1 : x ≥ 0.72 and !(x > 0.82) ? 2 : 3", [1] * 7 + [3] * 6 + [2] * 2 + [3] * 2),
        ("if(x > 0.52 || x < 0.12, x, -x)", np.where((X > 0.52) | (X < 0.12), X, -X)),
        ("min(x, 0.7, 1 - x) + max(x, .5)", np.minimum(X, 1 - X).clip(0, 0.7) + X.clip(0.5)),
        ("x^7 + x^-3 + x^1.5 + x^x + e^x", X**7 + X**-3 + X**1.5 + X**X + np.exp(X)),
        ("3*x*x*sign(x - 0.52)*(x - 0.52)/7", 3 * X * X * abs(X - 0.52) / 7),
        ("ceil(x) + round(-7.1*x) + mod(-x, 0.33)", 1 + np.round(-7.1 * X) + np.mod(-X, 0.33)),
        ("hypot(x, 2) + clamp(x, 0.2, 0.6)", np.hypot(X, 2) + X.clip(0.2, 0.6)),
        ("log10(x) + log2(x) + sech(x)", np.log10(X) + np.log2(X) + 1 / np.cosh(X)),
        ("heaviside(x - 0.52) + atan2(x, -1)", (X > 0.52) + np.arctan2(X, -1)),
        ("\ta * x\n + ω", 2 * X + np.pi / 2),
        ("hypot(x, 2, a) + log1p(x) + expm1(x)", np.sqrt(X**2 + 8) + np.log1p(X) + np.expm1(X)),
        ("asinh(-x) + acosh(1 + x) + atanh(x)", np.arcsinh(-X) + np.arccosh(1 + X) + np.arctanh(X)),
        (7, 7 + 0 * X),
    ],
)
def test_formulas_as_people_type_them(lab, text, expected):
    problem = {**LINE, "initial": text, "parameters": {"a": 2, "ω": "pi/2"}}
    solve(lab, study(problem, [16], 0))
    np.testing.assert_allclose(lab.array(), expected, rtol=1e-13, atol=1e-14)


def test_terms_are_read_in_any_order_and_written_back(lab):
    terms = {f"v{n + 1}": f"v{n} - v{n}^two/100" for n in reversed(range(200))}
    terms |= {"v0": "x", "two": "2", "wall": "v200 - 0.2"}
    manifest = study({**LINE, "initial": "-v200", "terms": terms}, [16], 0)
    solve(lab, {**manifest, "reachability": {"obstacle": "-wall"}})
    v = X
    for _ in range(200):
        v = v - v**2 / 100
    np.testing.assert_allclose(lab.array(), np.maximum(-v, v - 0.2), rtol=1e-13)
    assert lab.results()["manifest"]["problem"]["terms"] == terms


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"initial": "2x"}, "initial: column 2: an operator is missing; to multiply, write *"),
        ({"initial": "sin(2pi*x)"}, "column 6: an operator is missing"),
        ({"initial": "π + sin(πx)"}, 'column 9: unknown name "πx"; to multiply, write π*x'),
        ({"initial": "0,5*x"}, "column 2: write decimals with a point"),
        ({"initial": "start.npy"}, "cannot read a file"),
        ({"hamiltonian": "pxx"}, "belong in second_order"),
        ({"initial": "cos(theta)"}, "the choices are"),
        ({"initial": "np.sin(x)"}, "need no prefix"),
        ({"initial": "x.^2"}, "column 2: write * / ^ without a dot"),
        ({"initial": "sin^2(x)"}, "write sin(…)^2"),
        ({"initial": "sine(x)"}, 'did you mean "sin'),
        ({"initial": "sin(x"}, "column 6: the formula ends where it needs )"),
        ({"initial": "hypot(x)"}, "hypot takes 2 arguments, not 1"),
        ({"initial": "0 < x < 1"}, "cannot be chained"),
        ({"initial": "x + t"}, 'column 5: unknown name "t"; this formula may use x,'),
        ({"terms": {"a": "b", "b": "1 + a"}, "initial": "a"}, '"b": it depends on itself'),
        ({"terms": {"a": "px"}, "initial": "a"}, 'initial: in the term "a": column 1: unknown'),
        ({"terms": {"px": "1"}}, "terms.px: this is the name of a variable"),
        ({"terms": {"a": "1"}, "parameters": {"a": 2}}, "terms.a: a parameter, an array or"),
        ({"terms": {"a": ""}}, "terms.a: a term needs a name and a formula"),
        ({"initial": "1/0"}, "initial: its value is not finite"),
        ({"initial": ""}, "initial: column 1"),
        ({"initial": "(" * 5000 + "x" + ")" * 5000}, "nested more than 200"),
        ({"initial": "x+" * 40000 + "x"}, "longer than 65536"),
        ({"hamiltonian": "px + py"}, 'hamiltonian: column 6: unknown name "py"'),
        ({"hamiltonian": "system(1)"}, 'unknown name "system"'),
        ({"parameters": {"t": 1}}, "parameters.t: this is the name of a variable"),
        ({"parameters": {"my speed": 1}}, "parameters.my speed: a name is made of"),
        ({"boundary": ["periodic", "dirichlet"]}, "boundary: found 2 entries"),
        ({"boundary_value": "0"}, "boundary_value: no boundary is"),
        ({"domain": [[0, 1]] * 7}, "domain: it has 7 axes"),
        ({"second_order": "-pxx"}, "second_order: it diffuses backwards"),
        ({"second_order": "-pxx", "diffusivity": 1}, "second_order: it diffuses backwards"),
        ({"second_order": "pxx^3"}, "diffusivity: second_order is not linear"),
    ],
)
def test_errors_name_the_key_and_the_cause(lab, change, message):
    assert message in lab.run(study({**LINE, "initial": "x", **change}, [8], 0), status=2).stderr


@pytest.mark.parametrize(
    ("reconstructor", "flux"),
    [
        ("weno5-jp", "local-lax-friedrichs"),
        ("weno5-jp", "lax-friedrichs"),
        ("weno5-zq", "roe-fix"),
        ("hweno5-zq", "local-lax-friedrichs"),
    ],
)
def test_burgers_agrees_with_the_compiled_problem(lab, reconstructor, flux):
    typed = {
        "name": "formula",
        "domain": [[-2, 2], [-2, 2]],
        "hamiltonian": "(px + py + 1)^2 / 2",
        "initial": "-cos(pi*(x + y)/2)",
    }
    for out, problem in (("typed", typed), ("compiled", "burgers-2d")):
        solve(lab, study(problem, [[50, 37]], "1.5/pi^2", reconstructor, flux), out)
    assert abs(lab.array("typed") - lab.array("compiled")).max() < 1e-12


def manufactured(dimension, argument):
    """A nonlinear H that depends on x, t or φ, with its exact solution."""
    s = "(" + " + ".join("xyz"[:dimension]) + ")"
    u = "(" + " + ".join(["px", "py", "pz"][:dimension]) + f")/{dimension}"
    hamiltonian, exact = {
        # The source makes the extra terms cancel on the exact solution.
        "x": (f"{u} + sin{s}*({u})^2/4 - sin{s}*cos({s} - t)^2/4", f"sin({s} - t)"),
        "t": (f"2*cos(3*t)*{u}", f"sin({s} - 2*sin(3*t)/3)"),
        "phi": (f"{u} + phi*(1 + phi^2 + ({u})^2 - exp(-2*t))", f"exp(-t)*sin({s} - t)"),
    }[argument]
    return periodic(dimension, hamiltonian=hamiltonian, initial=f"sin{s}", exact=exact)


@pytest.mark.parametrize("reconstructor", ["weno5-jp", "hweno5-zq"])
@pytest.mark.parametrize("argument", ["x", "t", "phi"])
@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_fifth_order_when_h_depends_on(lab, dimension, argument, reconstructor):
    resolutions = [24, 36] if dimension == 3 else [40, 80]
    manifest = study(manufactured(dimension, argument), resolutions, 0.2, reconstructor)
    manifest["time"].update(step_power="5/3")
    finest = solve(lab, manifest)[-1]
    assert finest["orders"]["l1"] > 4.6
    assert finest["errors"]["l1"] < (1e-5 if dimension == 3 else 3e-7)


@pytest.mark.parametrize(
    "norm",
    [
        "sqrt(px^2 + py^2)",
        "(px*px + py*py)**0.5",
        "hypot(px, py)",
        "sqrt(0.25*px*px + py^2/4)*2",
        "sqrt((1 + (x > 9))*px*px + py*py)",
        "sqrt((px + py)^2 - 2*px*py)",
    ],
)
def test_a_norm_has_tight_bounds_at_flat_points(lab, norm):
    """|∂H/∂p| ≤ 1 on both axes gives Δt = 0.6 h / 2, and the flat top of φ stays where it is."""
    problem = {**LINE, "domain": [[-1, 1]] * 2, "hamiltonian": norm}
    problem["initial"] = "min(hypot(x, y), 0.4)"
    (run,) = solve(lab, study(problem, [40], 0.145, "upwind1"))
    assert run["steps"] == 10
    phi = lab.array()
    assert phi[0, 0] == 0.4
    assert abs(phi[26, 20] - (0.3 - 0.145)) < 0.03


@pytest.mark.parametrize(
    ("hamiltonian", "speed"),
    [
        ("px*px*px/3", 4),
        ("px^4/4", 8),
        ("sign(px)*px", 1),
        ("px*abs(px)/2", 2),
        ("sin(px)", 1),
        ("abs(px)^1.5", 1.5 * 2**0.5),
        ("px > 0 ? 3*px : px", 3),
    ],
)
def test_the_step_follows_the_largest_speed(lab, hamiltonian, speed):
    """The slopes are −1 and 2, so Δt = 0.6 h / max |H'| over [−1, 2]."""
    problem = {**LINE, "domain": [[-5, 5]], "hamiltonian": hamiltonian, "initial": "max(-x, 2*x)"}
    (run,) = solve(lab, study(problem, [100], 9.9 * 0.06 / speed, "upwind1"))
    assert run["steps"] == 10


def test_given_speed_bounds_replace_the_automatic_ones(lab):
    problem = periodic(2, hamiltonian="(px^4 + py^4)^(1/4)", initial="sin(x)*sin(y)")
    (run,) = solve(lab, study({**problem, "speed_bounds": "2"}, [20], 0.5))
    assert run["steps"] == np.ceil(0.5 / (0.15 * 2 * np.pi / 20))


@pytest.mark.parametrize(
    "function",
    [
        "tan(x) + asin(x) + 2*acos(x) + atan(x) + atan2(x, 1 - x)",
        "sinh(x)*cosh(2*x) + tanh(x)/exp(x) + log(x + 1)",
        "sqrt(1 + x)*(x + 1)^x + 2^x + (x + 1)^-2.5",
        "abs(x - 2) + min(x^2, 3) + max(x^3, -1) + (x < 2 ? cos(x) : 0)",
    ],
)
def test_derivatives_of_every_function(lab, function):
    """A Hermite scheme differentiates φ₀ and H; a wrong rule would spoil φ = (1 − t) f."""
    function = re.sub(r"\bx\b", "(0.5 + 0.2*sin(x))", f"({function})")
    moved = function.replace("sin(x)", "sin(x - t)")
    problem = periodic(1, hamiltonian=f"px + {moved}", initial=function, exact=f"(1 - t)*{moved}")
    finest = solve(lab, study(problem, [40, 80], 0.3, "hweno5-zq", step_power="5/3"))[-1]
    assert finest["orders"]["l1"] > 4.6
    assert finest["errors"]["linf"] < 1e-6


def test_dirichlet_data_come_from_the_exact_solution_or_their_own_formula(lab):
    problem = {**LINE, "boundary": "dirichlet", "initial": "x", "exact": "x - t"}
    (run,) = solve(lab, study(problem, [16], 0.5))
    assert run["errors"]["linf"] < 1e-12
    solve(lab, study({**problem, "boundary_value": "x - 2*t"}, [16], 0.5), "own")
    assert lab.array("own")[0] == pytest.approx(0.1 - 1)


@pytest.mark.parametrize("reconstructor", ["weno5-jp", "hweno5-zq"])
def test_viscous_burgers_by_the_cole_hopf_transform(lab, reconstructor):
    problem = periodic(
        2,
        hamiltonian="(px^2 + py^2)/2",
        second_order="nu*(pxx + pyy)",
        parameters={"nu": 0.2},
        initial="-2*nu*log(3 + cos(x + y))",
        exact="-2*nu*log(3 + exp(-2*nu*t)*cos(x + y))",
    )
    finest = solve(lab, study(problem, [32, 64], 0.3, reconstructor, cfl=0.3))[-1]
    assert finest["orders"]["l1"] > 3.7
    assert finest["errors"]["linf"] < 1e-5


def test_the_problem_gives_defaults_and_its_results_run_again(lab):
    problem = {**LINE, "initial": "x", "exact": "x - t", "end_time": 0.25, "resolution": 16}
    lab.run({"problem": problem, "schemes": [{"reconstructor": "eno2"}], "outputs": ["npy"]})
    np.testing.assert_allclose(lab.array(), X - 0.25, atol=1e-14)
    lab.run(lab.results()["manifest"], out="again")
    assert (lab.array("again") == lab.array()).all()


def test_the_longest_formula_runs(lab):
    terms = [f"sin({k}*x+px)" for k in range(1, 4000)]
    problem = {**LINE, "hamiltonian": "(" + "+".join(terms) + ")/4000", "initial": "0"}
    solve(lab, study(problem, [16], 1e-9, "hweno5-zq"))
    expected = -1e-9 * np.sin(np.outer(X, range(1, 4000))).sum(axis=1) / 4000
    np.testing.assert_allclose(lab.array(), expected, rtol=1e-4)


@pytest.mark.parametrize("boundary", ["periodic", "dirichlet"])
def test_tables_of_sines_change_nothing(lab, boundary):
    for out, shortcuts in [("table", True), ("computed", False)]:
        problem = periodic(
            2,
            boundary=boundary,
            hamiltonian="sin(y)*px + cos(x)*py + cos(y)",
            initial="sin(x)*cos(y)",
            shortcuts=shortcuts,
        )
        solve(lab, study(problem, [[21, 600]], 0.05, "hweno5-zq"), out)
    assert abs(lab.array("table") - lab.array("computed")).max() < 1e-9


@pytest.mark.parametrize("scheme", ["weno7-js", "hweno5-zq", "hweno5-zsq"])
@pytest.mark.parametrize("boundary", ["periodic", "extrapolate", "dirichlet"])
def test_long_rows_give_what_long_columns_give(lab, scheme, boundary):
    """A long row is cut into tiles. Its ends are copied, and its middle is read in place."""
    for out, (a, b), resolution in [("rows", "xy", [9, 1101]), ("columns", "yx", [1101, 9])]:
        hamiltonian = f"(p{a} + 2*p{b})^2/2 + sin({b})*p{a} + cos({a})/(2 + sin({b}))"
        problem = periodic(
            2, boundary=boundary, hamiltonian=hamiltonian, initial=f"sin({a} + {b} + 1)"
        )
        solve(lab, study(problem, [resolution], 0.005, scheme), out)
    assert abs(lab.array("rows") - lab.array("columns").T).max() < 1e-10


@pytest.mark.parametrize("scheme", ["weno5-z", "hweno5-zq"])
def test_a_face_of_several_batches_gives_what_its_transpose_gives(lab, scheme):
    for out, (a, c), resolution in [("first", "xz", [6, 24, 25]), ("last", "zx", [25, 24, 6])]:
        hamiltonian = f"sqrt(1 + p{a}^2 + 2*py^2 + 3*p{c}^2)"
        initial = f"sin({a}/2 + 1)*cos(y) + {c}^2/9"
        problem = periodic(3, boundary="outflow", hamiltonian=hamiltonian, initial=initial)
        solve(lab, study(problem, [resolution], 0.1, scheme), out)
    assert abs(lab.array("first") - lab.array("last").T).max() < 1e-10


def test_a_forgotten_boundary_is_noted(lab):
    for initial, is_noted in [("sin(x) + y", True), ("sin(x) + cos(y)", False)]:
        problem = periodic(2, hamiltonian="px", initial=initial)
        table = lab.run(study(problem, [8], 0.1)).stdout
        assert ("axis 2 is periodic, but φ₀ differs by 6.28" in table) == is_noted
        assert "axis 1" not in table


def test_curvature_flow_moves_a_flat_minimum(lab):
    problem = {
        "name": "formula",
        "domain": [[-1, 1]] * 2,
        "boundary": "dirichlet",
        "hamiltonian": "0",
        "curvature": 1,
        "initial": "(x^2 + y^2)/2",
        "exact": "(x^2 + y^2)/2 + t",
    }
    coarse, fine = solve(lab, study(problem, [20, 40], 0.1))
    assert coarse["errors"]["linf"] < 1e-3 and fine["orders"]["linf"] > 1.8
