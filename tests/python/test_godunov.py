"""Godunov's Hamiltonian in closed form, against its definition, and as the default of `solve`."""

import itertools

import hjlab
import numpy as np
import pytest

SHAPES = {1: (40,), 2: (9, 8), 3: (4, 4, 4), 4: (4, 4, 4, 4)}


def least(function, lower, upper, rounds, chosen=()):
    """Of a convex function over a box, by narrowing a few samples along one axis after another."""
    if len(chosen) == len(lower):
        return function(chosen)
    shape = np.broadcast_shapes(lower[0].shape, *(p.shape for p in chosen))
    a, b = (np.broadcast_to(end[len(chosen)], shape) for end in (lower, upper))
    for _ in range(rounds):
        samples = np.linspace(a, b, 7)
        values = least(function, lower, upper, rounds, (*chosen, samples))
        best = values.argmin(axis=0)[None]
        a, b = (np.take_along_axis(samples, np.clip(best + k, 0, 6), 0)[0] for k in (-1, 1))
    return values.min(axis=0)


def by_definition(function, minus, plus, is_convex):
    """The least H where p⁻ ≤ p⁺, and outside that the greatest, which lies at an end."""
    sign = np.where(is_convex, 1, -1)
    minus, plus = np.where(is_convex, minus, plus), np.where(is_convex, plus, minus)
    found = []
    for corner in itertools.product(*zip(minus, plus, strict=True)):
        lower, upper = (np.where(minus <= plus, end, corner) for end in (minus, plus))
        rounds = 16 if len(minus) < 3 else 6
        found.append(least(lambda p: sign * function(p), lower, upper, rounds))
    return sign * np.max(found, axis=0)


class Data:
    """Rough periodic data, with flat patches, in units of their own."""

    def __init__(self, random, dimension, decades=4):
        shape = SHAPES[dimension]
        self.slope = 10 ** random.uniform(-decades, decades)
        spacing = 10 ** random.uniform(-3, 3) * random.uniform(1, 2, dimension)
        self.domain = [(0, h * n) for h, n in zip(spacing, shape, strict=True)]
        self.phi = self.slope * spacing[0] * random.uniform(-1, 1, shape).clip(-0.6)
        self.minus, self.plus = (
            np.array([k * (np.roll(self.phi, -k, n) - self.phi) / h for n, h in enumerate(spacing)])
            for k in (-1, 1)
        )
        self.step = 1e-3 * spacing[0]

    def numerical(self, hamiltonian, name="godunov-or-lax-friedrichs", **options):
        scheme = {"reconstructor": "upwind1", "integrator": "euler", "numerical_hamiltonian": name}
        after = hjlab.solve(
            hamiltonian, self.phi, self.domain, self.step, step=self.step, scheme=scheme,
            boundary="periodic", cross_check="off", **options,
        )  # fmt: skip
        return (self.phi - after.phi) / self.step


@pytest.mark.parametrize("seed", range(24))
def test_the_root_of_a_quadratic_plus_a_drift(seed):
    """Constant or varying, convex or concave from node to node, flat or not, with drifts of any
    strength, and with or without a constant under the root."""
    random = np.random.default_rng(seed)
    dimension = [2, 2, 1, 2, 2, 2, 2, 3][seed % 8]
    data = Data(random, dimension)
    shape = data.phi.shape if random.random() < 0.6 else ()
    rows = random.normal(size=(random.integers(1, dimension + 2), dimension, *shape))
    offsets = data.slope * random.normal(size=len(rows)) * (random.random() < 0.3)
    drift = random.normal(size=(dimension, *shape)) * random.choice([0, 0.5, 2])
    weight = random.choice([-1, 1, 0.5, 0 if shape else 2], shape)

    def hamiltonian(p):
        def dot(vector):
            return sum(vector[k] * p[k] for k in range(dimension))

        squares = sum((dot(row) + offset) ** 2 for row, offset in zip(rows, offsets, strict=True))
        return weight * np.sqrt(squares) + dot(drift) - data.slope

    expected = by_definition(hamiltonian, data.minus, data.plus, weight >= 0)
    tolerance = data.slope * (1e-6 if dimension < 3 else 5e-3)
    assert data.numerical(hamiltonian) == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(5*px^2 + 2*px*py + 2*py^2) + px - 3*py",
        "hypot(2*px + py, py - px) - (3*py - px)",
        "(2*(px - 3*py) + (20*px*px + 8*py*(px + py))^0.5)/2",
        "-(3*py - px - 2*hypot(hypot(px, (px + py)/2), -py/2))",
        "sqrt(5)*sqrt(px^2 + 0.4*(px*py + abs(py)^2)) + px - py - 2*py",
    ],
)
def test_it_is_found_however_it_is_written(text):
    data = Data(np.random.default_rng(1), 2)
    expected = by_definition(
        lambda p: np.hypot(2 * p[0] + p[1], p[1] - p[0]) + p[0] - 3 * p[1],
        data.minus,
        data.plus,
        True,
    )
    assert data.numerical(text) == pytest.approx(expected, abs=1e-6 * data.slope)


@pytest.mark.parametrize("seed", range(6))
def test_dynamics_whose_inputs_each_act_on_one_axis(seed):
    """A disturbance in a disc acts on the first two axes, and two players on the others."""
    random = np.random.default_rng(seed)
    data = Data(random, 4)
    drift, gain = random.normal(size=(2, 4, *data.phi.shape))
    aims = random.choice(["min", "max"], 2).tolist()
    control, disturbance = (1 if aim == "min" else -1 for aim in aims)
    dynamics = hjlab.Dynamics(
        lambda x, u, d: [drift[k] + gain[k] * w for k, w in enumerate([*d, *u])],
        control=hjlab.Box([-1, 0], [1, 2]),
        disturbance=hjlab.Ball([0, 0], 0.7),
        control_aim=aims[0],
        disturbance_aim=aims[1],
    )

    def on_disc(p):
        reach = 0.7 * np.hypot(gain[0] * p[0], gain[1] * p[1])
        return disturbance * reach - drift[0] * p[0] - drift[1] * p[1]

    expected = by_definition(on_disc, data.minus[:2], data.plus[:2], disturbance > 0)
    for k, middle in ((2, 0), (3, 1)):
        expected += by_definition(
            lambda p, k=k, v=drift[k] + gain[k] * middle: control * abs(gain[k] * p[0]) - v * p[0],
            data.minus[k : k + 1],
            data.plus[k : k + 1],
            control > 0,
        )
    for name in ("godunov", "godunov-or-lax-friedrichs"):
        assert data.numerical(dynamics, name) == pytest.approx(expected, abs=1e-6 * data.slope)


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("hypot(-px, py)^3", lambda r: r**3),
        ("sqrt((2*px)^2 + (py/-0.5)^2)^3", lambda r: 8 * r**3),
        ("(c*px^2 + py*(py*c))^1.5", lambda r: 8 * r**3),
        ("(-px^2 - py^2)^2/c", lambda r: r**4 / 4),
        ("abs(-c*hypot(px, py))^3", lambda r: 64 * r**3),
        ("c > 0 ? hypot(px, py)^3 : 1", lambda r: r**3),
    ],
)
def test_a_radial_h_is_seen_through_signs_and_factors(text, function):
    data = Data(np.random.default_rng(2), 2, decades=0)
    data.step /= 100
    upwind = np.linalg.norm(np.maximum(np.maximum(data.minus, -data.plus), 0), axis=0)
    found = data.numerical(text, arrays={"c": np.full(data.phi.shape, 4.0)})
    assert found == pytest.approx(function(upwind), abs=1e-6 * function(upwind).max())


@pytest.mark.parametrize(
    "text",
    [
        "px*py",
        "abs(px + py) - abs(py)",
        "hypot(px, py) + abs(px)",
        "hypot(px, 2*py) - hypot(px, py)",
    ],
)
def test_without_a_closed_form_it_is_local_lax_friedrichs(text):
    data = Data(np.random.default_rng(3), 2, decades=0)
    assert np.array_equal(data.numerical(text), data.numerical(text, "local-lax-friedrichs"))


@pytest.mark.parametrize("seed", range(3))
def test_by_default_a_fire_spreads_from_a_single_node(seed):
    """It covers the ellipse of velocities, scaled by the time. Lax–Friedrichs puts it out."""
    random = np.random.default_rng(seed)
    size, speed = 10 ** random.uniform(-2, 3, 2)
    angle, breadth = random.uniform(0, 2 * np.pi), random.uniform(0.35, 0.7)
    along, across = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    drift = np.sqrt(1 - breadth**2)

    def hamiltonian(p):
        return speed * (np.hypot(along @ p, breadth * (across @ p)) + drift * (along @ p))

    domain = [(-size, size)] * 2
    x, y = hjlab.nodes(domain, 81)
    burnt = (
        hjlab.solve(hamiltonian, np.hypot(x, y) < size / 100, domain, 0.45 * size / speed).phi < 0
    )
    assert burnt.sum() / 40**2 == pytest.approx(np.pi * breadth * 0.45**2, rel=0.15)
