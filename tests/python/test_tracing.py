"""A traced function gives what NumPy gives."""

import math

import hjlab
import numpy as np
import pytest

DOMAIN = [(0.1, 0.9), (-0.8, 0.7)]
X = hjlab.nodes(DOMAIN, (17, 14))
FIELD = np.cos(X[0] * X[1])
WIND = np.stack([FIELD, -2 * FIELD])
MATRIX = np.array([[2.0, 0.5], [-1.0, 3.0]])


def traced(function):
    return hjlab.solve("0", function, DOMAIN, 0, shape=X.shape[1:]).phi


def accumulated(x):
    total = 0
    for k in range(300):
        total += x[0] * k - x[1]
    return total


UNARY = """sqrt sign floor ceil exp exp2 expm1 log log2 log10 sin cos tan arcsin arccos arctan sinh
cosh tanh abs fabs negative positive square reciprocal cbrt deg2rad rad2deg""".split()
BINARY = """add subtract multiply divide power maximum minimum fmax fmin hypot arctan2 mod
floor_divide less less_equal greater greater_equal equal not_equal""".split()
POINTWISE = [
    *(lambda x, name=name: getattr(np, name)(x[0] - 0.01 * x[1]) for name in UNARY),
    *(lambda x, name=name: getattr(np, name)(x[0] + 0.011, x[1] - 0.013) for name in BINARY),
    lambda x: x[0] - (x[1] - 1) / (x[0] * 2) / -3 - (-x[1]) ** 2 + 2 ** -x[0],
    lambda x: np.where((x[0] > 0.52) & ~(x[1] < 0) | (x[1] < -0.5), x[0], -1),
    lambda x: np.heaviside(x[1], 0.3) + ((x[0] > 0.52) ^ (x[1] > 0)),
    lambda x: np.clip(x[1], -0.2, x[0]) + np.clip(x, 0.2, None)[1] + x.clip(0, 0.5)[0],
    lambda x: np.linalg.norm(x) + np.linalg.norm(x, 1) * np.linalg.norm(x, np.inf),
    lambda x: np.linalg.norm(x - [1, 2], ord=3, axis=-1) + np.hypot(*x),
    lambda x: np.sum(np.maximum(x, 0) ** 2, axis=0) + x.sum() + np.prod(x) + x.max() - np.min(x),
    lambda x: x @ MATRIX @ x + np.dot(MATRIX.T, x)[1] + np.inner(x, x) + np.outer(x, x)[0, 1],
    lambda x: np.sin(np.array([x[1], -x[0]])) @ np.stack([x[..., 0], 2.0]),
    lambda x: np.concatenate([x, [4]])[1:].sum() + np.ones_like(x[0]),
    lambda x: 3,
    accumulated,
]


@pytest.mark.parametrize("function", POINTWISE)
def test_a_traced_function_equals_the_function(function):
    expected = np.apply_along_axis(lambda x: float(function(x)), 0, X)
    assert traced(function) == pytest.approx(expected, rel=1e-12, abs=1e-13)


@pytest.mark.parametrize(
    "function",
    [
        lambda x: FIELD * x[0] + x[1] / FIELD,
        lambda x: np.where(FIELD > 0.95, x[0], FIELD),
        lambda x: np.sum(WIND * x, axis=0) + WIND[1],
        lambda x: X[0, :, :1] * x[1] + X[1, 0] * x[0],
    ],
)
def test_a_function_may_use_arrays_on_the_grid(function):
    assert traced(function) == pytest.approx(function(X), rel=1e-13, abs=1e-15)


def test_h_gets_its_arguments_by_name_or_by_place():
    keys = {"arrays": {"c": FIELD}, "parameters": {"k": 2}}
    expected = hjlab.solve("c*hypot(px, py) + k*phi*t + x", X[1], DOMAIN, 0.05, **keys).phi
    for function in [
        lambda x, p, t, phi, c, k: c * np.hypot(p[0], p[1]) + k * phi * t + x[0],
        lambda a, b, s, *, phi, k: FIELD * np.linalg.norm(b) + k * phi * s + a[0],
        lambda p, c, phi, t, x, two=2: c * np.sqrt(p @ p) + two * phi * t + x[0],
    ]:
        found = hjlab.solve(function, X[1], DOMAIN, 0.05, **keys).phi
        assert abs(found - expected).max() < 1e-13


def doubled_often(x, p, t):
    for _ in range(40):
        p = p * np.sin(p)
    return p[0]


@pytest.mark.parametrize(
    ("function", "advice"),
    [
        (lambda x, p, t: p[0] if x[0] > 0 else 0, "np.where"),
        (lambda x, p, t: max(p[0], 0), "np.maximum"),
        (lambda x, p, t: math.sin(p[0]), "np.sin for math.sin"),
        (lambda x, p, t: np.interp(x[0], [0, 1], [0, 1]), "no np.interp"),
        (lambda x, p, t: p[0] / np.max(x[0]), "over the grid"),
        (lambda x, p, t: p[2], r"x\[0\] is the first"),
        (lambda x, p, t: p, "returns 2 values"),
        (lambda x, p, t: None, "None"),
        (lambda x, p, t: 1j * p[0], "real number"),
        (lambda x, p, t: FIELD.T * p[0], r"shape \(14, 17\)"),
        (lambda x, p, t: np.where(FIELD < 0.9, np.nan, 1) * p[0], r"NaN at index \(\d+, \d+\)"),
        (lambda x, p, t, speed: speed * p[0], "'speed'"),
        (doubled_often, "characters"),
    ],
)
def test_what_cannot_be_traced_is_told_what_to_write(function, advice):
    with pytest.raises(ValueError, match=advice):
        hjlab.solve(function, X[0], DOMAIN, 0.1)


def test_booleans_add_as_in_numpy():
    def function(x):
        a, b = x[0] > 0.33, x[1] > 0
        return 1.0 * (a + b) + 10 * np.sum(np.stack([a, b]), axis=0) + 100 * (1 * a + b)

    assert np.array_equal(traced(function), function(X))


def test_what_tracing_would_drop_is_refused():
    def writes_into_numbers(x):
        doubled = np.zeros(2)
        np.multiply(x, 2, out=doubled)
        return doubled.sum()

    with pytest.raises(ValueError, match="writes into an array"):
        traced(writes_into_numbers)
    with pytest.raises(ValueError, match="masked"):
        traced(lambda x: x[0] * np.ma.masked_less(FIELD, 0.9))
