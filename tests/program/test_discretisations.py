"""lw-weno5, crweno5, dg and semi-lagrangian, against exact solutions."""

import signal

import numpy as np
import pytest
from support.studies import formula, runs_of, study


def dg(degree, **parameters):
    return {"discretisation": {"name": "dg", "degree": degree, **parameters}}


SCHEMES = {
    "lw-weno5": {"discretisation": "lw-weno5"},
    "crweno5": {"discretisation": "crweno5", "step_power": "5/3"},
    "dg1": dg(1),
    "dg2": dg(2),
    "dg3": dg(3),
    "semi-lagrangian": {"discretisation": "semi-lagrangian"},
}
ORDERS = {"lw-weno5": 4, "crweno5": 5, "dg1": 2, "dg2": 3, "dg3": 4, "semi-lagrangian": 5}
THROUGH = {"lower": "inflow", "upper": "outflow"}

# The L1 and L∞ errors at t = 0.5/π² of separate implementations in NumPy, on two grids.
PROTOTYPES = {
    ("burgers-1d", 80): {
        "lw-weno5": [1.94e-7, 1.04e-6, 7.75e-9, 6.18e-8],
        "crweno5": [5.85e-8, 4.10e-7, 2.28e-9, 2.38e-8],
        "dg1": [1.68e-4, 6.94e-4, 4.18e-5, 1.74e-4],
        "dg2": [1.55e-6, 5.10e-6, 2.01e-7, 6.70e-7],
        "dg3": [1.71e-8, 1.64e-7, 1.06e-9, 9.57e-9],
        "semi-lagrangian": [1.28e-8, 1.18e-7, 8.97e-10, 1.40e-8],
    },
    ("cosine-1d", 80): {
        "lw-weno5": [7.03e-7, 5.78e-6, 3.61e-8, 3.99e-7],
        "crweno5": [7.26e-8, 9.73e-7, 2.45e-9, 5.77e-8],
        "dg1": [1.69e-4, 5.67e-4, 4.17e-5, 1.51e-4],
        "dg2": [1.76e-6, 5.36e-6, 2.32e-7, 8.32e-7],
        "dg3": [3.77e-8, 5.52e-7, 2.35e-9, 4.13e-8],
    },
    ("burgers-2d", 20): {
        "lw-weno5": [1.49e-4, 6.22e-4, 6.45e-6, 6.38e-5],
        "crweno5": [7.18e-5, 3.43e-4, 2.52e-6, 3.08e-5],
        "dg1": [5.30e-3, 1.54e-2, 1.33e-3, 4.05e-3],
        "dg2": [1.73e-4, 4.44e-4, 2.22e-5, 6.97e-5],
        "dg3": [8.97e-6, 4.70e-5, 5.28e-7, 5.01e-6],
        "semi-lagrangian": [2.10e-5, 6.08e-5, 3.71e-7, 1.03e-6],
    },
}


def pairs(lab, problem, names, coarse, centering="node", **keys):
    """Each scheme's runs on a grid and on one twice as fine."""
    schemes = [SCHEMES[name] for name in names]
    runs = study(lab, problem, schemes, [coarse, 2 * coarse], centering, **keys)
    return dict(zip(names, zip(runs[::2], runs[1::2], strict=True), strict=True))


def manufactured(domain, **more):
    """Its H depends on x, t and φ."""
    h = "({p} + 2)^2 / 2 * (1 + 0.3*sin(x + t)) + {phi}"
    at_solution = h.format(p="cos(x - t)/2", phi="sin(x - t)/2")
    hamiltonian = f"{h.format(p='px', phi='phi')} - ({at_solution}) + cos(x - t)/2"
    return formula(hamiltonian, "sin(x)/2", domain, exact="sin(x - t)/2", end_time=0.5, **more)


@pytest.mark.parametrize(("problem", "coarse"), PROTOTYPES)
def test_the_errors_are_those_of_separate_implementations(lab, problem, coarse):
    expected = PROTOTYPES[problem, coarse]
    for name, runs in pairs(lab, problem, expected, coarse, time={"end": 0.5 / np.pi**2}).items():
        errors = np.array([run["errors"][norm] for run in runs for norm in ("l1", "linf")])
        if name == "lw-weno5":
            # The prototype had the weights of weno5-jp.
            assert max(errors / expected[name]) < 1.3
        else:
            assert errors == pytest.approx(expected[name], rel=0.01), name


@pytest.mark.parametrize("centering", ["node", "cell"])
def test_the_orders_hold_with_inflow_and_outflow_in_a_plane(lab, centering):
    exact = "sin(3*x + 2*y - 4*t)"
    square = [[0, 1], [0, 1]]
    problem = formula("px + py/2", "sin(3*x + 2*y)", square, exact=exact, end_time=0.3)
    for name, (_, fine) in pairs(lab, problem, ORDERS, 12, centering, boundary=THROUGH).items():
        assert fine["orders"]["l1"] > ORDERS[name] - 0.4, name
        assert fine["errors"]["linf"] < 2 * (3.6 / 24) ** ORDERS[name] / 10, name


@pytest.mark.parametrize("centering", ["node", "cell"])
@pytest.mark.parametrize(
    "problem", [manufactured([[0, 2 * np.pi]]), manufactured([[0, 2]], boundary=THROUGH)]
)
def test_the_orders_hold_where_h_depends_on_x_t_and_phi(lab, problem, centering):
    names = [name for name in ORDERS if name != "semi-lagrangian"]
    for name, (_, fine) in pairs(lab, problem, names, 30, centering).items():
        assert fine["orders"]["linf"] > ORDERS[name] - 0.3, name
        assert fine["errors"]["linf"] < (2 * np.pi / 60) ** ORDERS[name] / 5, name


def test_semi_lagrangian_says_that_it_is_then_of_first_order(lab):
    problem = manufactured([[0, 2]], boundary=THROUGH)
    _, fine = pairs(lab, problem, ["semi-lagrangian"], 20)["semi-lagrangian"]
    assert fine["orders"]["linf"] == pytest.approx(1, abs=0.1)
    assert fine["errors"]["linf"] < 0.01 and "order" in fine["doubts"]


def test_they_converge_in_three_dimensions(lab):
    for name, (_, fine) in pairs(lab, "burgers-3d", ["lw-weno5", "crweno5", "dg1"], 8).items():
        assert fine["orders"]["l1"] > ORDERS[name] - 1.1, name
        assert fine["errors"]["l1"] < (0.03 if name == "dg1" else 3e-4), name
    (run,) = study(lab, "burgers-3d", ["semi-lagrangian"], [8])
    assert run["errors"]["l1"] < 4e-3


@pytest.mark.parametrize("centering", ["node", "cell"])
@pytest.mark.parametrize(
    ("face", "exact"),
    [("symmetry", "sin(max(x - t, 0))"), ("outflow", "sin(max(x - t, 0)) + min(x - t, 0)")],
)
def test_a_face_that_gives_no_value_gives_its_slope(lab, face, exact, centering):
    problem = formula("px", "sin(x)", [[0, 1]], exact=exact, end_time=0.5)
    boundary = {"lower": face, "upper": "outflow"}
    for name, (_, fine) in pairs(lab, problem, ORDERS, 20, centering, boundary=boundary).items():
        # A kink at the face costs about one cell.
        assert fine["errors"]["linf"] < 1.5 / 40, name


@pytest.mark.parametrize(
    ("hamiltonian", "exact"),
    [("abs(px)", "max(abs(x) - t, 0)"), ("-abs(px)", "min(abs(x) + t, 1)")],
)
def test_semi_lagrangian_fills_the_fan_of_a_kinked_h(lab, hamiltonian, exact):
    problem = formula(hamiltonian, "abs(x)", [[-1, 1]], exact=exact, end_time=0.33)
    (run,) = study(lab, problem, ["semi-lagrangian"], [40])
    assert run["errors"]["linf"] < 1e-4


def test_semi_lagrangian_refuses_an_h_that_inflow_takes_out_of_its_convex_range(lab):
    problem = formula(
        "2*px - cos(px)", "0", [[0, 1]], boundary=THROUGH, boundary_value="t + 20*t^2"
    )
    done = lab.run({"problem": problem, "schemes": ["semi-lagrangian"]}, status=1)
    assert "neither convex nor concave" in done.stderr


@pytest.mark.parametrize("scheme", ["lw-weno5", "crweno5", "semi-lagrangian"])
def test_a_front_does_not_jump_over_a_thin_obstacle(lab, scheme):
    problem = formula("abs(px)", "abs(x) - 0.2", [[-2, 2]], end_time=1.2)
    (run,) = study(lab, problem, [scheme], [80], reachability={"obstacle": "abs(x - 0.6) - 0.06"})
    x = np.arange(80) / 20 - 2
    assert run["phi"][x > 0.7].min() > 0 > run["phi"][abs(x + 0.4) < 0.8].max()


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_the_limiter_takes_dg_out_of_the_riemann_trap(lab, degree):
    coarse, fine = study(lab, "riemann-1d", [dg(degree, limiter=True)], [20, 40], "cell")
    assert fine["errors"]["linf"] < min(0.06, 0.6 * coarse["errors"]["linf"])


ROUGH = formula(
    "(px + py + sin(x + t))^2 / 2",
    "abs(sin(3*x)) * cos(y)",
    [[0, 2], [0, 2 * np.pi]],
    boundary=[THROUGH, "periodic"],
)


@pytest.mark.parametrize(
    ("scheme", "resolution"),
    [("lw-weno5", 130), ("crweno5", 130), (dg(2, limiter=True), 50), ("semi-lagrangian", 20)],
)
def test_the_threads_change_no_bit(lab, scheme, resolution):
    manifest = {"problem": ROUGH, "schemes": [scheme], "grid": {"resolutions": [resolution]}}
    keys = {"time": {"end": 0.005}, "errors": {"cross_check": "off"}}
    one, three = (runs_of(lab, manifest, threads=n, **keys)[0]["phi"] for n in (1, 3))
    assert np.array_equal(one, three)


@pytest.mark.parametrize("scheme", ["lw-weno5", "crweno5", "dg", "semi-lagrangian"])
def test_a_resume_changes_no_bit(lab, scheme):
    problem = formula("px^2/2 + px", "sin(3*x)", [[0, 2]], boundary=THROUGH, end_time=0.2)
    manifest = {"problem": problem, "schemes": [{"discretisation": scheme}], "outputs": ["npy"]}
    manifest |= {"grid": {"resolutions": [20]}, "time": {"max_step": 5e-4}}
    lab.run(manifest, "--threads", 1, out="unbroken")
    with lab.start("study.json", "--threads", 1, "--set", "checkpoint.seconds=1e-9") as running:
        lab.wait_for("out/checkpoint.d/run-0.h5", running)
        running.send_signal(signal.SIGINT)
    assert running.returncode != 0
    lab.run("study.json", "--resume", "--threads", 2)
    assert np.array_equal(lab.array(), lab.array("unbroken"))


def test_they_start_from_an_array(lab):
    x = np.arange(40) * np.pi / 20
    np.save(lab.folder / "phi.npy", np.sin(x))
    problem = formula("px", "0", [[0, 2 * np.pi]], end_time=1)
    schemes = ["lw-weno5", "crweno5", "dg", "semi-lagrangian"]
    for run in study(lab, problem, schemes, [40], initial="phi.npy"):
        assert run["phi"] == pytest.approx(np.sin(x - 1), abs=1e-4)


@pytest.mark.parametrize("side", [-1, 1])
def test_dg_lets_a_shock_enter_data_at_rest(lab, side):
    exact = f"min(0, 2*(50 + {side}*x) - 2*t + 20)"
    problem = formula("px^2/2", "0", [[-50, 50]], exact=exact, end_time=40, boundary="inflow")
    coarse, fine = study(lab, problem, ["dg"], [50, 200])
    assert fine["errors"]["l1"] < min(0.05, coarse["errors"]["l1"] / 2)
