"""What `solve` finds for itself: speed bounds, diffusivities, and data where inflow is forced."""

import statistics
import warnings

import hjlab
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("error::hjlab.SolutionWarning")


def units(seed):
    """A generator, and sizes of x, t and φ."""
    random = np.random.default_rng(seed)
    return random, *10 ** random.uniform(-3, 3, 3)


@pytest.mark.parametrize("seed", range(6))
def test_a_speed_that_depends_on_the_normal_needs_no_bounds(seed):
    """By Hopf's formula, a disc grows to the set of x with x·n ≤ r + t γ(n) for every n."""
    random, length, time, height = units(seed)
    depth, turn = random.uniform(0.05, 0.4), random.uniform(0, 6)

    def gamma(angle):
        return length / time * (1 + depth * np.cos(4 * (angle - turn)))

    def as_polynomial(p, tiny):
        u = p[0] * np.cos(turn) + p[1] * np.sin(turn)
        v = p[1] * np.cos(turn) - p[0] * np.sin(turn)
        square = u * u + v * v + tiny * (height / length) ** 2
        return length / time * ((1 + depth) * square**2 - 8 * depth * (u * v) ** 2) / square**1.5

    hamiltonian = [
        lambda p: gamma(np.arctan2(p[1], p[0])) * np.linalg.norm(p),
        lambda p: as_polynomial(p, 0),
        lambda p: as_polynomial(p, 1e-12),
    ][seed % 3]
    domain = [(-length, length)] * 2
    x, y = hjlab.nodes(domain, 61) / length
    # The flat middle has gradients that are exactly 0.
    start = height * np.maximum(np.hypot(x, y) - 0.3, -0.2)
    found = hjlab.solve(hamiltonian, start, domain, 0.3 * time, cross_check="off")
    angles = np.linspace(0, 2 * np.pi, 720)
    reach = 0.3 + 0.3 * gamma(angles) * time / length
    exact = (x[..., None] * np.cos(angles) + y[..., None] * np.sin(angles) - reach).max(axis=-1)
    assert abs(found.phi / height - exact)[abs(exact) < 1 / 30].max() < 0.5 / 30
    assert found.steps < 110


def test_the_bound_follows_coefficients_that_vary():
    """A speed that is large in one small patch, which turns the pattern too."""
    domain = [(0, 50), (0, 50)]
    x, y = hjlab.nodes(domain, 41)
    patch = np.exp(-((x - 33) ** 2 + (y - 25) ** 2) / 4)
    keys = {"arrays": {"c": 1 + 4 * patch, "a": patch}, "cross_check": "off"}
    text = "c*hypot(px, py)*(1 + 0.05*cos(4*atan2(py, px) - a))"
    start = np.hypot(x - 25, y - 25) - 5
    found = hjlab.solve(text, start, domain, 8, **keys)
    by_hand = hjlab.solve(text, start, domain, 8, speed_bounds="1.07*c", **keys)
    assert found.steps == pytest.approx(by_hand.steps, rel=0.1)
    assert abs(found.phi - by_hand.phi)[abs(by_hand.phi) < 1].max() < 0.02


def test_a_norm_in_three_dimensions_needs_no_bounds():
    domain = [(-4, 4)] * 3
    x = hjlab.nodes(domain, 25)
    ball = np.linalg.norm(x, 4 / 3, axis=0)
    found = hjlab.solve("(px^4 + py^4 + pz^4)^(1/4)", ball - 2, domain, 1, cross_check="off")
    assert abs(found.phi - (ball - 3))[abs(ball - 3) < 0.3].mean() < 0.03


@pytest.mark.parametrize("text", ["sqrt(abs(px*py))", "hypot(px, py)^0.5", "cos(atan2(py, px))"])
def test_speeds_without_a_bound_are_still_refused(text):
    with pytest.raises(hjlab.RunError, match="no finite bound"):
        hjlab.solve(text, "hypot(x, y) - 0.5", [(-1, 1)] * 2, 0.1, shape=21)


@pytest.mark.parametrize(
    ("dimension", "round_axes"), [(1, 1), (2, 1), (2, 2), (3, 1), (3, 2), (3, 3), (4, 3), (4, 4)]
)
@pytest.mark.parametrize("shift", [0, 0.37])
def test_curvature_moves_spheres_cylinders_and_slabs_exactly(dimension, round_axes, shift):
    """φ = r² + 2 (k − 1) ε t, where r is measured along k axes, whether or not r = 0 at a node."""
    random, length, time, height = units(10 * dimension + round_axes)
    domain = [(-length, length)] * dimension
    x = hjlab.nodes(domain, 9) / length
    axes = np.linalg.qr(random.normal(size=(dimension, dimension)))[0][:round_axes]
    centre = np.full(dimension, shift * length / 4)

    def exact(x, t):
        return height * (
            np.sum((axes @ (x - centre) / length) ** 2) + 2 * (round_axes - 1) * t / time
        )

    found = hjlab.solve(
        "0", exact, domain, 0.05 * time, shape=9, curvature=length**2 / time, boundary="inflow",
        boundary_value=exact, cross_check="off",
    )  # fmt: skip
    start = np.sum(np.tensordot(axes, x - shift / 4, 1) ** 2, axis=0)
    assert found.phi / height == pytest.approx(start + 0.1 * (round_axes - 1), abs=1e-6)


@pytest.mark.parametrize("seed", range(2))
def test_curvature_removes_a_circle_that_is_centred_on_a_node(seed):
    _, length, time, height = units(seed)
    domain = [(-20 * length, 20 * length)] * 2
    r = np.hypot(*hjlab.nodes(domain, 41)) / length
    # Its integral over time is 60 length².
    weight = f"{length**2 / time**2}*t*1.2"
    found = hjlab.solve("0", height * (r - 10), domain, 10 * time, curvature=weight)
    assert (found.phi / height)[r < 8] == pytest.approx(np.sqrt(r**2 + 120)[r < 8] - 10, abs=0.1)


# G, and a solution of φ_t = G.
DIFFUSIONS = [
    ("x^2*pxx", "x^3*exp(6*t)"),
    ("100*t*pxx", "sin(x)*exp(-50*t^2)"),
    ("phi*pxx", "x^2/(0.25 - 2*t)"),
    ("px^2*pxx/64", "x^2/sqrt(0.1 - t/4)"),
    ("pxx/(1 + px^2)", "t - log(cos(x - 1.5))"),
    ("x^2*pxx + 2*x*y*pxy + y^2*pyy", "x^2*y*exp(6*t)"),
    ("(pxx*py^2 - 2*pxy*px*py + pyy*px^2)/(px^2 + py^2 + 1e-12)", "x^2 + y^2 + 2*t"),
]


@pytest.mark.parametrize(("second_order", "exact"), DIFFUSIONS)
def test_the_diffusivity_of_a_linear_term_is_found(second_order, exact):
    domain = [(1, 2)] * (2 if "y" in exact else 1)
    start = f"({exact})".replace("exp", "EXP").replace("sqrt", "SQRT")

    def at(t):
        return start.replace("t", f"({t})")

    keys = {"shape": 17, "boundary": "inflow", "boundary_value": exact, "cross_check": "off"}
    found = hjlab.solve("0", at(0), domain, 0.1, second_order=second_order, **keys)
    expected = hjlab.solve("0", at(0.1), domain, 0, shape=17).phi
    assert found.phi == pytest.approx(expected, rel=1e-4)
    assert found.steps < 6000


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"second_order": "x*pxx"}, r"backwards in time at x = \(-1"),
        ({"second_order": "pxx^3"}, "not linear in the second derivatives"),
        ({"curvature": -1}, "curvature: it is negative"),
        ({"curvature": "x"}, "curvature: it is negative"),
    ],
)
def test_diffusion_that_cannot_be_stepped_is_refused(keys, message):
    with pytest.raises(ValueError, match=message):
        hjlab.solve("0", "x*y", [(-1, 1)] * 2, 0.1, shape=9, **keys)


@pytest.mark.parametrize("seed", range(3))
def test_a_fence_on_the_edge_of_the_box_is_felt(seed):
    """A car must brake before the fence, and the states that cannot leave the box."""
    random, length, time, _ = units(seed)
    speed = length / time
    braking = random.uniform(0.8, 2) * speed / time
    domain = [(-5 * length, 5 * length), (-4 * speed, 4 * speed)]
    x, v = hjlab.nodes(domain, (61, 51))
    car = hjlab.Dynamics(["y", "u"], control=hjlab.Box(-braking, braking), control_aim="max")
    found = hjlab.solve(car, 5 * length - abs(x), domain, 6 * time, tube=True).phi
    exact = 5 * length - np.maximum(abs(x), abs(x + v * abs(v) / (2 * braking)))
    cells = (found - exact)[abs(exact) < 0.5 * length] / (length / 6)
    # Where the ridge of φ meets a face, it is rounded off by up to a cell, on the safe side.
    assert cells.min() > -1 and cells.max() < 0.2 and abs(cells).mean() < 0.1


@pytest.mark.parametrize("scheme", ["weno5-z", "hweno5-zq"])
@pytest.mark.parametrize("seed", range(2))
def test_a_current_too_strong_to_swim_against_carries_a_plane_in(seed, scheme):
    random, length, time, height = units(seed)
    current = random.choice([-1, 1], 2) * random.uniform(1.2, 3, 2) * length / time
    slope = random.normal(size=2) * height / length

    def hamiltonian(p):
        return length / time * np.linalg.norm(p) + current @ p

    domain = [(0, length)] * 2
    plane = np.tensordot(slope, hjlab.nodes(domain, 15), 1)
    found = hjlab.solve(hamiltonian, plane, domain, time, scheme=scheme).phi
    assert found == pytest.approx(plane - time * hamiltonian(slope), abs=1e-9 * height)


@pytest.mark.parametrize("seed", range(3))
def test_a_call_option_is_priced_with_no_boundary_data(seed):
    ndtr = np.vectorize(statistics.NormalDist().cdf)
    random = np.random.default_rng(seed)
    strike, rate, sigma = 10 ** random.uniform(-1, 3), *random.uniform([0.02, 0.2], [0.08, 0.35])
    domain = [(0, 2.5 * strike)]
    (price,) = hjlab.nodes(domain, (101,))
    found = hjlab.solve(
        f"{rate}*(phi - x*px)", np.maximum(price - strike, 0), domain, 1,
        second_order=f"{sigma**2 / 2}*x^2*pxx",
    ).phi  # fmt: skip
    d = (np.log(price[1:] / strike) + rate) / sigma + sigma / 2
    exact = price[1:] * ndtr(d) - strike * np.exp(-rate) * ndtr(d - sigma)
    assert found[1:] == pytest.approx(exact, abs=2e-3 * strike)


def doubts(*arguments, **options):
    """Those that the problem itself has, before any step."""
    solver = hjlab.Solver(*arguments, shape=11, cross_check="off", **options)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return " ".join(doubt["message"] for doubt in solver.warnings if doubt["kind"] == "problem")


@pytest.mark.parametrize(
    ("hamiltonian", "initial", "least_bound"),
    [
        ("k*hypot(px, py)", "x", 1),
        ("k*hypot(px, py)*(1 + 0.5*cos(4*atan2(py, px)))", "0", 1.69),
        ("k*exp(-100*((x/L - 0.3)^2 + (y/L - 0.6)^2))*py", "y", 1),
        ("k*t*abs(px)", "x", 3),
        ("k*(px^2 + py^2)/2", "x^2/L", 2),
    ],
)
@pytest.mark.parametrize("seed", range(2))
def test_a_speed_bound_that_is_too_small_is_warned_of(hamiltonian, initial, least_bound, seed):
    _, length, speed, _ = units(seed)
    arguments = hamiltonian, initial, [(0, length)] * 2, 3
    keys = {"parameters": {"k": speed, "L": length}}
    assert not doubts(*arguments, speed_bounds=f"1.05*{least_bound}*k", **keys)
    assert "too small" in doubts(*arguments, speed_bounds=f"0.9*{least_bound}*k", **keys)


def test_a_diffusivity_that_is_too_small_is_warned_of():
    arguments = "0", "x*y", [(0, 20)] * 2, 1
    second_order = "x*(pxx + 2*pxy + pyy)"
    assert not doubts(*arguments, second_order=second_order, diffusivity=40)
    assert "too small" in doubts(*arguments, second_order=second_order, diffusivity=35)


@pytest.mark.parametrize(
    ("aims", "is_doubted"),
    [
        ({}, False),
        ({"control_aim": "max"}, True),
        ({"control_aim": "max", "disturbance_aim": "min"}, False),
        ({"control_aim": "max", "disturbance_aim": "max"}, False),
    ],
)
def test_a_disturbance_that_helps_by_default_is_warned_of(aims, is_doubted):
    box = hjlab.Box(-1, 1)
    dynamics = hjlab.Dynamics(["u + d/2"], control=box, disturbance=box, **aims)
    assert ("helps the control" in doubts(dynamics, "x", [(-1, 1)], 1)) == is_doubted


def test_a_wave_that_is_not_straight_at_the_inflow_face_is_warned_of():
    with pytest.warns(hjlab.SolutionWarning, match="cannot take it below"):
        hjlab.solve("px", "sin(x)", [(0, 2 * np.pi)], 5, shape=41)


@pytest.mark.parametrize("seed", range(8))
def test_a_wave_of_any_phase_that_enters_the_box_is_right_or_warned_of(seed):
    random, length, time, height = units(seed)
    phase, travel = random.uniform(0, 2 * np.pi), random.uniform(1, 5)
    domain = [(0, 2 * np.pi * length)]
    (x,) = hjlab.nodes(domain, 41) / length
    start = height * np.sin(x + phase)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = hjlab.solve(f"{travel * length / time}*px", start, domain, time).phi
    assert caught or found == pytest.approx(height * np.sin(x + phase - travel), abs=0.1 * height)
