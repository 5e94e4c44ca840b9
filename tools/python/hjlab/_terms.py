"""Terms: stand-ins for x, p and t that turn the NumPy operations done on them into a formula."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import NDArray

MAX_LENGTH = 65536
# How tightly the outermost operator of a term's text binds.
SUM, PRODUCT, ATOM = range(3)

# Gives the terms for an array of numbers that the traced function has brought in.
capture: ContextVar[Callable[[NDArray[Any]], NDArray[Any]]] = ContextVar("capture")


class UntraceableError(Exception):
    """Says what to write instead. NumPy would reword a ValueError or a TypeError."""


class Traced:
    """Answers NumPy's functions, for one term or an array of them."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        out = options.pop("out", (None,))[0]
        if isinstance(out, np.ndarray) and out.dtype != object:
            raise UntraceableError("it writes into an array of numbers. Write v = v + a for v += a")
        operands = [terms_of(value) for value in inputs]
        if ufunc is np.matmul:
            result = np.matmul(*operands)
        elif ufunc.__name__ in RULES and method in ("__call__", "reduce", "outer"):
            options.pop("dtype", None)
            rule = _plus if ufunc is np.add and method != "reduce" else RULES[ufunc.__name__]
            each = np.frompyfunc(rule, ufunc.nin, 1)
            result = (
                _reduce(each, operands[0], **options)
                if method == "reduce"
                else getattr(each, method)(*operands, **options)
            )
        else:
            _refuse_function(ufunc.__name__)
        if isinstance(out, np.ndarray):
            out[...] = result
            return out
        return _wrapped(result)

    def __array_function__(
        self, function: Callable[..., Any], types: Any, arguments: Any, options: Any
    ) -> Any:
        name = function.__name__
        if name in FUNCTIONS:
            return _wrapped(FUNCTIONS[name](*arguments, **options))
        if name not in REARRANGEMENTS:
            _refuse_function(name)
        return _wrapped(function(*_unwrapped(arguments), **options))


class Term(Traced, NDArrayOperatorsMixin):  # type: ignore[misc, unused-ignore]
    """One number at each point of the grid."""

    def __init__(self, text: str, binding: int = ATOM, is_boolean: bool = False) -> None:
        if len(text) > MAX_LENGTH:
            raise UntraceableError(
                f"its formula passes {MAX_LENGTH} characters. Compute what depends on x alone "
                "beforehand, as an array on the grid"
            )
        self.text = text
        self.binding = binding
        self.is_boolean = is_boolean

    def __repr__(self) -> str:
        return self.text

    def __bool__(self) -> NoReturn:
        raise UntraceableError(
            "it branches on a value that differs from point to point. Write np.where(condition, "
            "a, b) for `if`, np.maximum and np.minimum for max and min, and & | ~ for and, or, not"
        )

    def __float__(self) -> NoReturn:
        raise UntraceableError(
            "it turns a value that differs from point to point into one number. Write np.sin for "
            "math.sin and so on, and build vectors with np.array([a, b]) or np.stack"
        )

    __int__ = __index__ = __float__

    def __getattr__(self, name: str) -> Callable[..., Term]:
        # On a plain array of terms, np.sin calls each term's method `sin`.
        if name not in RULES:
            raise AttributeError(f"a value at one point has no attribute {name!r}")
        return lambda *others: RULES[name](self, *(terms_of(other).item() for other in others))


class Vector(Traced, np.ndarray):  # type: ignore[misc, type-arg, unused-ignore]
    """An array of terms, such as x or p."""


def variables(prefix: str, count: int) -> Vector:
    """The formula's variables PREFIX1, PREFIX2, …"""
    return np.array([Term(f"{prefix}{n + 1}") for n in range(count)], object).view(Vector)


def constant(value: Any) -> Term:
    number = float(value)
    if not math.isfinite(number):
        raise UntraceableError(f"it uses the number {number}; a formula holds finite numbers only")
    text = repr(number).removesuffix(".0")
    return Term(f"({text})" if text.startswith("-") else text)


def terms_of(value: Any) -> NDArray[Any]:
    """A plain array of terms, of no axes for a single one."""
    if isinstance(value, list | tuple):
        return _stacked([terms_of(item) for item in value])
    if isinstance(value, np.ma.MaskedArray) and np.ma.is_masked(value):  # type: ignore[no-untyped-call, unused-ignore]
        raise UntraceableError("it uses an array with masked values; fill them, as by .filled(0)")
    array = np.asarray(value)
    if array.dtype.kind in "biuf":
        return capture.get()(array) if array.ndim else np.array(constant(array), object)
    if array.dtype != object or value is None:
        raise UntraceableError(f"it gives {value!r} where a real number is needed")
    if array.ndim == 0:
        item = array.item()
        return array if isinstance(item, Term) else np.array(constant(item), object)
    return terms_of(list(array))


def _stacked(parts: list[NDArray[Any]]) -> NDArray[Any]:
    if not parts:
        return np.empty(0, object)
    # [u, 0] is meant as two numbers where u is a vector of one.
    if len({part.shape for part in parts}) > 1:
        parts = [part.squeeze() for part in parts]
    return np.stack(parts)


def _wrapped(result: Any) -> Any:
    if isinstance(result, np.ndarray) and result.dtype == object:
        return result.view(Vector) if result.ndim else result.item()
    return result


def _unwrapped(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return type(value)(map(_unwrapped, value))
    is_array = isinstance(value, Traced | np.ndarray)
    return terms_of(value) if is_array else value


def _refuse_function(name: str) -> NoReturn:
    raise UntraceableError(
        f"a formula has no np.{name}. Write it with arithmetic, comparisons, np.where, np.clip, "
        "np.sum, np.dot, np.linalg.norm and the elementary functions; or, if it depends on x "
        "alone, compute it beforehand as an array on the grid"
    )


def _reduce(each: Any, terms: NDArray[Any], axis: Any = 0, **options: Any) -> Any:
    if terms.ndim == 0:
        raise UntraceableError(
            "it sums or takes an extreme over the grid; a formula sees one point at a time"
        )
    return each.reduce(terms.ravel() if axis is None else terms, axis=axis or 0, **options)


def _operator(symbol: str, binding: int) -> Callable[[Term, Term], Term]:
    def write(a: Term, b: Term) -> Term:
        left = a.text if a.binding >= binding else f"({a})"
        right = b.text if b.binding > binding else f"({b})"
        return Term(left + symbol + right, binding, symbol == "*" and a.is_boolean and b.is_boolean)

    return write


def _pattern(text: str, is_boolean: bool = False) -> Callable[..., Term]:
    return lambda *terms: Term(text.format(*terms), is_boolean=is_boolean)


def _plus(a: Term, b: Term) -> Term:
    """NumPy adds two booleans by `or`, though it sums an array of them by counting."""
    return RULES["logical_or" if a.is_boolean and b.is_boolean else "add"](a, b)


_SAME_NAME = (
    "sqrt sign floor ceil exp log log2 log10 sin cos tan arcsin arccos arctan sinh cosh tanh"
)
_PATTERNS = {
    **{name: name + "({})" for name in _SAME_NAME.split()},
    **dict.fromkeys(["absolute", "fabs"], "abs({})"),
    **dict.fromkeys(["maximum", "fmax"], "max({}, {})"),
    **dict.fromkeys(["minimum", "fmin"], "min({}, {})"),
    **dict.fromkeys(["power", "float_power"], "pow({}, {})"),
    **dict.fromkeys(["positive", "conjugate"], "({})"),
    **dict.fromkeys(["logical_and", "bitwise_and"], "({} && {})"),
    **dict.fromkeys(["logical_or", "bitwise_or"], "({} || {})"),
    **dict.fromkeys(["logical_xor", "bitwise_xor"], "(({} != 0) != ({} != 0))"),
    **dict.fromkeys(["logical_not", "invert"], "({} == 0)"),
    **dict.fromkeys(["deg2rad", "radians"], "(({})*(pi/180))"),
    **dict.fromkeys(["rad2deg", "degrees"], "(({})*(180/pi))"),
    "negative": "(-({}))",
    "square": "pow({}, 2)",
    "reciprocal": "(1/({}))",
    "cbrt": "(sign({0})*pow(abs({0}), 1/3))",
    "exp2": "pow(2, {})",
    "expm1": "(2*exp(({0})/2)*sinh(({0})/2))",
    "hypot": "hypot({}, {})",
    "arctan2": "atan2({}, {})",
    "remainder": "mod({}, {})",
    "floor_divide": "floor(({})/({}))",
    "heaviside": "if({0} == 0, {1}, {0} > 0)",
    "clip": "clamp({}, {}, {})",
    "less": "({} < {})",
    "less_equal": "({} <= {})",
    "greater": "({} > {})",
    "greater_equal": "({} >= {})",
    "equal": "({} == {})",
    "not_equal": "({} != {})",
}

_BOOLEAN = ("less", "greater", "equal", "not_equal", "logical_", "bitwise_", "invert")

# NumPy's elementwise functions, by name.
RULES: dict[str, Callable[..., Term]] = {
    "add": _operator(" + ", SUM),
    "subtract": _operator(" - ", SUM),
    "multiply": _operator("*", PRODUCT),
    "divide": _operator("/", PRODUCT),
    **{name: _pattern(text, name.startswith(_BOOLEAN)) for name, text in _PATTERNS.items()},
}


def _vector(value: Any) -> Vector:
    return terms_of(value).view(Vector)


def _where(*operands: Any) -> Any:
    return np.frompyfunc(_pattern("if({}, {}, {})"), 3, 1)(*map(terms_of, operands))


def _clip(a: Any, a_min: Any = None, a_max: Any = None) -> Any:
    raised = a if a_min is None else np.maximum(_vector(a), a_min)
    return raised if a_max is None else np.minimum(_vector(raised), a_max)


def _reduction(ufunc: np.ufunc) -> Callable[..., Any]:
    return lambda a, axis=None, keepdims=False: ufunc.reduce(_vector(a), axis, keepdims=keepdims)


def _norm(x: Any, ord: float | None = None, axis: Any = None, keepdims: bool = False) -> Any:
    terms = _vector(x)
    if terms.ndim > 1 and axis is None and ord is not None:
        _refuse_function("linalg.norm of a matrix")
    total = functools.partial(np.sum, axis=axis, keepdims=keepdims)
    if ord is None or ord == 2:
        return np.sqrt(total(np.square(terms)))
    if ord == math.inf:
        return np.max(abs(terms), axis=axis, keepdims=keepdims)
    return total(abs(terms)) if ord == 1 else total(abs(terms) ** ord) ** (1 / ord)


# NumPy's other functions that compute.
FUNCTIONS: dict[str, Callable[..., Any]] = {
    "where": _where,
    "clip": _clip,
    "norm": _norm,
    "sum": _reduction(np.add),
    "prod": _reduction(np.multiply),
    **dict.fromkeys(["max", "amax"], _reduction(np.maximum)),
    **dict.fromkeys(["min", "amin"], _reduction(np.minimum)),
    "zeros_like": lambda a: 0 * a,
    "ones_like": lambda a: 0 * a + 1,
}

# Those that only move, add and multiply, and so work on terms as they are.
REARRANGEMENTS = {
    *"stack hstack vstack concatenate reshape ravel transpose moveaxis flip roll diag".split(),
    *"dot inner outer tensordot trace shape ndim size copy".split(),
}
