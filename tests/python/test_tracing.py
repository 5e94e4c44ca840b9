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


def conditions_as_floats(x):
    v = np.zeros_like(x)
    v[0], v[1] = x[0] > 0.52, x[1] > 0
    return v[0] + v[1]


UNARY = """sqrt sign floor ceil exp exp2 expm1 log log2 log10 sin cos tan arcsin arccos arctan sinh
cosh tanh abs fabs negative positive square reciprocal cbrt deg2rad rad2deg log1p
arcsinh arctanh trunc rint sinc""".split()
BINARY = """add subtract multiply divide power maximum minimum fmax fmin hypot arctan2 mod
logaddexp fmod copysign floor_divide less less_equal greater greater_equal equal
not_equal""".split()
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
    lambda x: np.mean(x) + x.mean() + np.average(x, weights=[1, 3]) + np.cumsum(x)[1],
    lambda x: np.arccosh(1 + x[0]) + np.round(x[1], 1) + np.rint(np.floor(9 * x[1]) / 2),
    lambda x: 1e20 * (np.log1p(1e-20 * x[0]) + np.arcsinh(1e-20 * x[1]) + np.expm1(1e-20 * x[0])),
    lambda x: np.clip(x[1], 0, np.inf) + np.select([x[1] > 0.3, x[1] > 0], [x[0], 2], -1),
    lambda x: np.cross(np.append(x, 1), [1, 2, 3])[0] + np.polyval([1, 2, 3], x[0]),
    lambda x: np.sum(x, where=x > 0.31) + np.max(x, initial=0.3) + np.add.outer(x, x)[0, 1],
    lambda x: np.divide(1, x, out=np.zeros_like(x), where=x > 0.31).sum(),
    lambda x: np.sum([x[0] > 0.52, x[1] > 0]) + np.mean([x[0] > 0.52, x[1] > 0, x[1] > 0.3]),
    lambda x: np.array([x[0] > 0.52, x[1] > 0]).sum() + np.asarray(x > 0.31).sum(),
    lambda x: (x > 0.31) @ (x > 0.21) + (x[1] > 0) + np.trace(np.outer(x > 0.31, x > 0.21)),
    lambda x: np.count_nonzero(x > 0.31) + (np.any(x > 0.52) + np.all(x > 0.31)),
    conditions_as_floats,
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
        (lambda x, p, t: np.maximum(p[0], p[1], x[0]), "an argument too many"),
        (lambda x, p, t: np.add.reduce([x[0] > 0, x[1] > 0]), "np.stack"),
        (lambda x, p, t: np.array([x[0] > 0, 2.0])[0] + (x[1] > 0), "np.stack"),
        (lambda x, p, t: np.linalg.norm([x[0] > 0, x[1] > 0]), "np.stack"),
        (lambda x, p, t: np.sum(x > 0) & 2, "bits of an integer"),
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


def test_a_named_mask_is_a_boolean():
    mask = FIELD > 0.95

    def function(x, mask):
        return (~mask + (x[1] > 0)) * 2.0

    found = hjlab.solve("0", function, DOMAIN, 0, shape=mask.shape, arrays={"mask": mask}).phi
    assert np.array_equal(found, function(X, mask))


def test_conditions_may_be_subtracted_as_in_plain_python():
    assert np.array_equal(traced(lambda x: (x[1] > 0) - (x[1] < 0)), np.sign(X[1]))


@pytest.mark.skipif(not hasattr(np, "vecdot"), reason="needs NumPy 2")
@pytest.mark.parametrize(
    "function",
    [
        lambda x: np.clip(x[1], min=0.1) + np.clip(x, max=0.2)[0] + x.clip(min=0.3, max=0.5)[0],
        lambda x: np.vecdot(x, [1, 2]) + np.linalg.vecdot(MATRIX, x)[1],
        lambda x: np.vecdot(MATRIX, x, axis=0)[1] + (np.vecdot(x > 0.31, x > 0.21) + (x[1] > 0)),
        lambda x: np.linalg.vector_norm(x) + np.linalg.vector_norm(x, ord=1, keepdims=True)[0],
        lambda x: np.asinh(x[1]) + np.atanh(x[1]) + np.acos(x[0]) + np.pow(x[0], np.atan2(*x)),
        lambda x: np.astype(x > 0.31, float).sum() + np.concat([x, x])[2],
    ],
)
def test_numpy_2_spellings(function):
    test_a_traced_function_equals_the_function(function)


@pytest.mark.parametrize("norm", ["hypot(x, y, z)", lambda x: np.hypot(*x)])
def test_hypot_takes_three_arguments(norm):
    domain = [(-2, 3)] * 3
    expected = np.linalg.norm(hjlab.nodes(domain, 7), axis=0)
    assert hjlab.solve("0", norm, domain, 0, shape=7).phi == pytest.approx(expected, rel=1e-15)


def logistic(v, rounds):
    for _ in range(rounds):
        v = v - 0.001 * v * v
    return v


def test_a_long_chain_of_shared_terms_is_traced_and_differentiated():
    """Written out, this speed would have 3^3000 terms."""

    def on_array(x, p):
        return logistic(X[0], 3000) * p[0] + logistic(p[1] ** 2, 30)

    def on_terms(x, p):
        return logistic(x[0], 3000) * p[0] + logistic(p[1] ** 2, 30)

    expected = hjlab.solve(on_array, FIELD, DOMAIN, 0.02, cross_check="off").phi
    found = hjlab.solve(on_terms, FIELD, DOMAIN, 0.02, cross_check="off").phi
    assert abs(expected - FIELD).max() > 1e-3
    assert found == pytest.approx(expected, abs=1e-12)


# Each makes a value of any type from three others. None has a jump within rounding of its inputs.
STEPS = [
    lambda a, b, c: a + b,
    lambda a, b, c: a * b,
    lambda a, b, c: a - 0.37 * b,
    lambda a, b, c: -(1 * a) + b,
    lambda a, b, c: abs(a) + True,
    lambda a, b, c: a > 0.123456 + b,
    lambda a, b, c: (a > 0.4321) ^ ~(b < 0.2345),
    lambda a, b, c: ~np.sum(np.stack([a > 0.4321, b > 0.2345]), axis=0),
    lambda a, b, c: np.add(a, b, dtype=float),
    lambda a, b, c: np.multiply(a > 0.4321, b > 0.2345, dtype=int),
    lambda a, b, c: np.maximum(a, b),
    lambda a, b, c: np.minimum(a, b),
    lambda a, b, c: np.clip(a, b, c),
    lambda a, b, c: np.where(a > 0.4321, b, c),
    lambda a, b, c: np.logical_or(a > 0.4321, np.logical_not(b > 0.2345)),
    lambda a, b, c: np.sum(np.stack([a, b, c]), axis=0),
    lambda a, b, c: np.sum([a > 0.4321, b > 0.2345, c > 0.3456], axis=0),
    lambda a, b, c: np.prod(np.stack([a, b]), axis=0),
    lambda a, b, c: np.max(np.stack([a, b, c]), axis=0),
    lambda a, b, c: np.mean(np.stack([a, b]), axis=0),
    lambda a, b, c: np.cumsum(np.stack([a, b, c]), axis=0)[1],
    lambda a, b, c: np.stack([a, b])[0] + c,
    lambda a, b, c: np.linalg.norm(np.stack([a, b, c]), axis=0),
    lambda a, b, c: np.sin(1.0 * a) / (2 + np.tanh(1.0 * b)),
    lambda a, b, c: (a + 0.4321).astype(int),
    lambda a, b, c: (a > 0.4321).astype(float) + (b > 0.2345),
]


@pytest.mark.parametrize("seed", range(10))
def test_random_functions_of_numbers_and_conditions_equal_numpy(seed):
    random = np.random.default_rng(seed)
    for _ in range(20):
        program = [
            (STEPS[random.integers(len(STEPS))], random.integers(8 + n, size=3)) for n in range(14)
        ]

        def function(x, program=program):
            # Arrays on the grid pass through x, so that each step has a stand-in to work on.
            mask, field = (x[0] > 0) & (FIELD > 0.95), 0 * x[0] + FIELD
            values = [x[0], x[1], field, mask, x[0] > 0.52, x[1] > 0, x[0] < x[1], mask + mask]
            for step, places in program:
                values.append(step(*(values[place] for place in places)))
            return sum(math.sqrt(2 + n) * value for n, value in enumerate(values))

        assert traced(function) == pytest.approx(function(X), rel=1e-11, abs=1e-11)


def test_what_tracing_would_drop_is_refused():
    def writes_into_numbers(x):
        doubled = np.zeros(2)
        np.multiply(x, 2, out=doubled)
        return doubled.sum()

    with pytest.raises(ValueError, match="writes into an array"):
        traced(writes_into_numbers)
    with pytest.raises(ValueError, match="masked"):
        traced(lambda x: x[0] * np.ma.masked_less(FIELD, 0.9))
