"""hjlab.check and hjlab.compare."""

import os
import threading

import hjlab
import pytest
from numpy_schemes import Crweno, Galerkin, LaxWendroff, SemiLagrangian, shifted

pytestmark = pytest.mark.filterwarnings("ignore::hjlab.SolutionWarning")


def named(report, status):
    return [name for name, found in report.findings.items() if found["status"] == status]


@pytest.mark.parametrize("twin", [LaxWendroff, Crweno, Galerkin, SemiLagrangian])
def test_a_right_scheme_passes(twin):
    report = hjlab.check(twin())
    assert report.status in ("pass", "warn"), report
    assert {"order in space", "order in time", "stable cfl"} <= set(named(report, "pass"))


@pytest.mark.parametrize(
    ("twin", "mistake", "failure"),
    [
        (LaxWendroff, "third term", "order in space"),
        (LaxWendroff, "one spacing", "order in 2D"),
        (LaxWendroff, "stale time", "H of x, t and φ"),
        (LaxWendroff, "stale phi", "H of x, t and φ"),
        (LaxWendroff, "stale ghosts", "inflow"),
        (LaxWendroff, "ignores boundaries", "inflow"),
        (Crweno, "no epsilon", "flat data"),
        (Crweno, "cfl", "stable cfl"),
        (Crweno, "explicit weights", "order in space"),
        (Crweno, "sides", "symmetry"),
        (Galerkin, "downwind", "flat data"),
        (Galerkin, "means for values", "order in space"),
        (Galerkin, "H at centres", "H of x, t and φ"),
        (Galerkin, "no entropy fix", "rarefaction"),
        (SemiLagrangian, "sign of the cost", "flat data"),
        (SemiLagrangian, "short search", "order in space"),
    ],
)
def test_a_planted_mistake_is_found(twin, mistake, failure):
    report = hjlab.check(twin(mistake))
    assert (report.status, named(report, "fail")) == ("fail", [failure]), report


class AdamsBashforth(hjlab.Scheme):
    order, cfl = 2, 0.3
    last = None

    def step(self, phi, dt, on):
        rate = -on.flux(*on.one_sided(phi))
        before, self.last = rate if on.t == 0 else self.last, rate
        return phi + dt * (3 * rate - before) / 2


class Faulty(hjlab.Scheme):
    def __init__(self, fault):
        self.fault = fault

    def rate(self, phi, on):
        return self.fault(phi)


def test_a_slow_growth_is_only_a_warning():
    class SecondOrder(LaxWendroff):
        order, cfl = 3, 0.5

        def gradient(self, phi, on):
            wide = on.padded(phi, 1)
            return [
                (shifted(wide, 1, axis, 1) - shifted(wide, 1, axis, -1)) / (2 * h)
                for axis, h in enumerate(on.spacing)
            ]

    report = hjlab.check(SecondOrder())
    assert (report.status, report.findings["stable cfl"]["status"]) == ("warn", "warn"), report


def test_a_scheme_that_remembers_earlier_steps_fails():
    assert named(hjlab.check(AdamsBashforth()), "fail") == ["memory"]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (lambda phi: phi + phi[1:], "test_check_and_compare.py, line"),
        (lambda phi: os._exit(3), "status 3"),
        (lambda phi: threading.Event().wait(), "did not end"),
    ],
)
def test_an_exception_an_exit_or_a_hang_fails_one_check(fault, message):
    report = hjlab.check(Faulty(fault), time_limit=4)
    assert report.status == "fail" and message in report.findings["flat data"]["message"]


def test_text_stays_text_in_a_notebook():
    def fault(phi):
        raise KeyError("<script>")

    page = hjlab.check(type("<i>", (Faulty,), {})(fault))._repr_html_()
    assert "&lt;script&gt;" in page and "<script>" not in page and "<i>" not in page


def test_plugins_are_checked_by_name_from_any_thread():
    reports = []
    thread = threading.Thread(target=lambda: reports.append(hjlab.check("rk4")))
    thread.start()
    thread.join()
    assert reports[0].findings["order"]["figures"]["measured"] == 4
    assert "rk4 (integrator)" in repr(reports[0])
    with pytest.raises(ValueError, match="weno5-z"):
        hjlab.check("weno5-zz")
    with pytest.raises(ValueError, match="degree"):
        hjlab.check({"name": "dg", "degree": 7})


def test_a_scheme_is_checked_with_its_partners():
    report = hjlab.check({"discretisation": LaxWendroff(), "reconstructor": "eno2"})
    assert named(report, "fail") == ["order in space"]


def test_compare_leaves_out_what_is_refused_and_raises_a_mistake(tmp_path):
    small = {"grid.resolutions": [20], "time.end": 0.05}
    with pytest.warns(hjlab.SolutionWarning, match="Optimal control.*periodic line"):
        study = hjlab.compare(Galerkin(), out=tmp_path, overrides=small)
    assert all(run.ok for run in study.runs)
    assert {"Galerkin", "weno5-jp"} <= {run.scheme for run in study.runs}
    assert "Galerkin" in (tmp_path / "report.html").read_text()
    with pytest.raises(ZeroDivisionError):
        hjlab.compare(Faulty(lambda phi: 1 // 0), overrides=small)


def test_compare_takes_a_name_with_parameters():
    study = hjlab.compare("dg", overrides={"degree": 1, "grid.resolutions": [10]})
    assert study.runs[-1].record["declared_order"] == 2


def test_check_fails_an_implicit_scheme_that_drops_the_second_order_term():
    class Forgetful(hjlab.Scheme):
        order, implicit = 1, True

        def rate(self, phi, on):
            return -on.flux(*on.one_sided(phi))

    assert hjlab.check(Forgetful()).findings["diffusion"]["status"] == "fail"
