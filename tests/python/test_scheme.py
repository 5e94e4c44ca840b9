"""hjlab.Scheme: whole-field schemes in NumPy."""

import gc
import pickle
import traceback
import weakref

import hjlab
import numpy as np
import pytest
from numpy_schemes import Crweno, Galerkin, LaxWendroff

pytestmark = pytest.mark.filterwarnings("ignore::hjlab.SolutionWarning")
BURGERS = {"problem": "burgers-1d", "grid": {"resolutions": [40]}}


class Lines(hjlab.Scheme):
    def rate(self, phi, on):
        return -on.flux(*on.one_sided(phi))


def scheme_with(**members):
    return type("Mine", (Lines,), members)()


def solve(scheme, make=hjlab.solve, hamiltonian="px^2/2 + px", **options):
    options = {"shape": 32, "boundary": "periodic", **options}
    return make(hamiltonian, "sin(pi*x)/4", (-1, 1), 0.2, scheme=scheme, **options)


def run(scheme, **options):
    return hjlab.run({**BURGERS, "schemes": [scheme]}, **options)


@pytest.mark.parametrize(
    ("twin", "shipped", "problem"),
    [
        (LaxWendroff(), "lw-weno5", "burgers-2d"),
        (Crweno(), "crweno5", "burgers-2d"),
        (Galerkin(), "dg", "burgers-1d"),
    ],
)
def test_a_twin_agrees_with_the_compiled_scheme(twin, shipped, problem):
    study = {"problem": problem, "grid": {"resolutions": [20]}, "time": {"step": 0.002}}
    # The default one reads a global range of gradients, which a compiled scheme may take earlier.
    parts = {} if shipped == "dg" else {"numerical_hamiltonian": "local-local-lax-friedrichs"}
    schemes = [{"discretisation": scheme, **parts} for scheme in (twin, shipped)]
    ours, theirs = hjlab.run({**study, "schemes": schemes}).runs
    assert np.abs(ours.phi - theirs.phi).max() < 1e-3 * theirs.errors["linf"]


@pytest.mark.parametrize("boundary", ["periodic", "outflow", "dirichlet"])
def test_the_method_of_lines_in_numpy_is_the_compiled_one(boundary):
    parts = {"reconstructor": "weno5-jp", "integrator": "rk4", "boundary": boundary}
    options = {"hamiltonian": "(1 + x*t)*px + phi", "step": 0.01}
    ours, theirs = solve({"discretisation": Lines(), **parts}, **options), solve(parts, **options)
    assert ours.phi == pytest.approx(theirs.phi, abs=1e-14)
    assert ours.axes[0][-1] == (1 - 2 / 32 if boundary == "periodic" else 1)


def test_what_on_offers():
    seen = []

    def step(self, phi, dt, on):
        x, y = on.x
        assert (on.spacing, on.periodic) == ((0.125, 0.2), (True, False))
        assert on.depends_on == {"x", "t", "phi"} and np.array_equal(on.phi, phi)
        points = np.random.default_rng(1).uniform(0.1, 0.9, (2, 3, 1, 4))
        assert on.initial(points) == pytest.approx(np.sin(2 * np.pi * points[0]) + points[1])
        assert on.interpolate(3 * y + 1, points) == pytest.approx(3 * points[1] + 1)
        there = on.at(t=2, x=points, phi=5)
        assert there.H([3, 4]) == pytest.approx(9 * points[0] + 8 + 5)
        assert there.speed([3, 4]) == pytest.approx(np.stack([6 * points[0], 0 * points[0] + 2]))
        p = np.arange(3.0).reshape(3, 1, 1)
        assert on.H([p, 0 * p]) == pytest.approx(x * p**2 + phi)
        assert on.padded(y, 2)[0] == pytest.approx(np.linspace(-0.4, 1.4, 10))
        assert on.at_taylor_step(0.5, 2).t == on.t + 0.5
        seen.append(on)
        return phi

    options = {"shape": (8, 6), "boundary": ["periodic", "extrapolate"]}
    scheme = scheme_with(step=step)
    box = [(0, 1), (0, 1)]
    hjlab.Solver("x*px^2 + t*py + phi", "sin(2*pi*x) + y", box, 1, scheme=scheme, **options).step()
    with pytest.raises(ValueError, match="do not keep it"):
        seen[0].initial()


def test_own_unknowns_of_any_shape_go_through_the_integrator():
    doubled = scheme_with(
        start=lambda self, on: np.stack([on.initial(), -on.initial()]),
        values=lambda self, u, on: (u[0] - u[1]) / 2,
        rate=lambda self, u, on: np.multiply.outer([1, -1], Lines.rate(self, u[0], on)),
        step=lambda self, u, dt, on: hjlab.Scheme.step(self, u, dt, on),
    )
    assert np.array_equal(solve(doubled).phi, solve(Lines()).phi)


def test_the_step_follows_cfl_and_max_speed():
    steady = scheme_with(cfl=0.5, max_speed=lambda self, u, on: [10])
    assert solve(steady, hjlab.Solver).step() == pytest.approx(0.5 / 16 / 10)
    assert solve({"discretisation": steady, "cfl": 0.1}, hjlab.Solver).step() == 0.1 / 16 / 10


@pytest.mark.parametrize("route", [solve, run])
@pytest.mark.parametrize("member", ["start", "values", "rate", "step", "max_speed"])
@pytest.mark.parametrize("error", [KeyError("k"), ValueError("not for me")])
def test_an_exception_keeps_its_traceback(route, member, error):
    def failing_member(self, *arguments):
        raise error.with_traceback(None)

    def outer_step(self, u, dt, on):
        return hjlab.Scheme.step(self, u, dt, on)

    with pytest.raises(type(error)) as caught:
        route(scheme_with(**{"step": outer_step, member: failing_member}))
    frames = [frame.name for frame in traceback.extract_tb(caught.value.__traceback__)]
    assert caught.value is error and frames[-1] == "failing_member"
    assert ("outer_step" in frames) == (member == "rate")


def in_place(self, u, dt, on):
    u += 1
    return u


def keeping(self, u, on):
    self.before = u
    return 0 * u


@pytest.mark.parametrize(
    ("members", "error", "message"),
    [
        ({"rate": hjlab.Scheme.rate}, TypeError, "must define rate"),
        ({"order": 2.5}, ValueError, r"Mine\.order is 2\.5"),
        ({"cfl": np.nan}, ValueError, r"Mine\.cfl is nan"),
        ({"rate": lambda s, u, on: None}, TypeError, r"Mine\.rate is None"),
        ({"rate": lambda s, u, on: u * 1j}, TypeError, "complex"),
        ({"rate": lambda s, u, on: u[1:]}, ValueError, r"shape \(31,\); it must be \(32,\)"),
        ({"rate": lambda s, u, on: u * np.nan}, hjlab.RunError, r"Mine: rate\(\) returned nan"),
        ({"rate": lambda s, u, on: on.H(u)}, ValueError, "first axis"),
        ({"rate": lambda s, u, on: on.H([u[1:]])}, ValueError, r"on\.at\(x="),
        ({"rate": lambda s, u, on: on.padded(u, -1)}, ValueError, "width"),
        ({"rate": lambda s, u, on: on.initial([[np.inf]])}, hjlab.RunError, "not finite"),
        ({"rate": lambda s, u, on: s.step(u, 1, on)}, ValueError, "outside step"),
        ({"rate": keeping}, ValueError, r"kept u as self\.before"),
        ({"step": in_place}, ValueError, "in place"),
        ({"start": lambda s, on: np.ones((2, 5))}, TypeError, "define values"),
        ({"max_speed": lambda s, u, on: [1, 2]}, ValueError, r"must be \(1,\)"),
        ({"max_speed": lambda s, u, on: [-1]}, hjlab.RunError, "negative"),
    ],
)
def test_a_broken_contract_gets_a_clear_error(members, error, message):
    with pytest.raises(error, match=message):
        solve(scheme_with(**members))


def test_a_class_is_not_an_instance():
    with pytest.raises(TypeError, match=r"Lines\(\)"):
        solve(Lines)


def test_a_run_that_blows_up_does_not_stop_a_study():
    broken = scheme_with(rate=lambda self, u, on: u * np.nan)
    study = hjlab.run({**BURGERS, "schemes": [broken, Lines()]})
    assert [each.ok for each in study.runs] == [False, True]


def test_an_exception_in_a_run_that_was_not_asked_for_does_not_stop_a_study(tmp_path):
    def rate(self, phi, on):
        _, _ = on.x
        return Lines.rate(self, phi, on)

    study = {"problem": "burgers-2d", "grid": {"resolutions": [10]}, "outputs": ["report"]}
    assert hjlab.run({**study, "schemes": [scheme_with(rate=rate)]}, tmp_path).runs[0].ok


def test_a_scheme_with_its_own_steps_gets_no_remark_about_euler(tmp_path):
    study = hjlab.run({**BURGERS, "schemes": [LaxWendroff()], "outputs": ["report"]}, tmp_path)
    assert study.runs[0].record["notes"] == []


def test_a_solver_goes_on_after_an_interruption_in_the_scheme():
    calls = []

    def rate(self, phi, on):
        calls.append(on.t)
        if len(calls) == 5:
            raise KeyboardInterrupt
        return Lines.rate(self, phi, on)

    solver = solve(scheme_with(rate=rate), hjlab.Solver)
    with pytest.raises(KeyboardInterrupt):
        solver.advance()
    solver.advance()
    assert np.array_equal(pickle.loads(pickle.dumps(solver)).phi, solve(Lines()).phi)


def test_a_failed_solver_is_freed():
    scheme = scheme_with(rate=lambda self, u, on: {}[0])
    solver, alive = solve(scheme, hjlab.Solver), weakref.ref(scheme)
    with pytest.raises(KeyError):
        solver.advance()
    with pytest.raises(hjlab.RunError, match="KeyError"):
        solver.advance()
    del scheme, solver
    gc.collect()
    assert alive() is None


class Damped(Lines):
    def __init__(self, factor):
        self.factor = factor

    def rate(self, phi, on):
        return super().rate(phi, on) - self.factor * phi


def test_results_say_what_ran(tmp_path):
    schemes = [Damped(0.0), Damped(0.5), type("DG", (Lines,), {})(), "dg"]
    study = hjlab.run({**BURGERS, "schemes": schemes}, tmp_path)
    assert [each.scheme for each in study.runs] == ["Damped", "Damped-2", "DG-python", "dg"]
    stored = hjlab.load(tmp_path)
    assert len(stored.runs[0].axes[0]) == 40
    second = stored.results["manifest"]["schemes"][1]["discretisation"]
    assert second == {"name": "Damped-2", "factor": 0.5}
    [record] = [p for p in stored.results["provenance"]["plugins"] if p["name"] == "Damped"]
    assert __file__ in record["path"] and len(record["sha256"]) == 64
    with pytest.raises(ValueError, match="make an instance"):
        run(Damped(0.0), overrides={"schemes.0.discretisation.factor": 1})


def test_only_the_same_scheme_resumes_a_study(tmp_path):
    def defined(helper):
        names = {"Lines": Lines, "__name__": "cell"}
        exec(f"def helper(): return {helper}", names)
        exec("class Mine(Lines):\n def rate(s, u, on): return helper() * u", names)
        return names["Mine"]()

    run(defined(1), out=tmp_path)
    assert run(defined(1), out=tmp_path, resume=True).runs[0].ok
    with pytest.raises(ValueError, match="Mine.* has changed"):
        run(defined(2), out=tmp_path, resume=True)


def test_a_reference_run_may_be_a_scheme_in_python():
    errors = {"reference": {"discretisation": Galerkin(), "resolution": 160}}
    measured = hjlab.run({**BURGERS, "schemes": ["eno2"], "errors": errors}).runs[0]
    assert measured.errors["l1"] == pytest.approx(run("eno2").runs[0].errors["l1"], rel=0.01)
