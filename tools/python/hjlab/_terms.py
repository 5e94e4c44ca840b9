"""Terms: stand-ins for x, p and t that record the NumPy operations done on them as a graph.

A term is a bool, an int or a float, since NumPy's arithmetic depends on that: True + True is True.
The type of each result is found by making the same call on numbers.
"""

from __future__ import annotations

import functools
import math
import sys
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import NDArray

from ._elementwise import (
    BOOLEAN_RULES,
    INTEGER_RULES,
    RULES,
    Node,
    UntraceableError,
    number,
    truncated,
    truth,
)

# Gives the terms for an array of numbers that the traced function has brought in.
capture: ContextVar[Callable[[NDArray[Any]], NDArray[Any]]] = ContextVar("capture")


class Traced:
    """Answers NumPy's functions, for one term or an array of them."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        out = options.pop("out", (None,))[0]
        if isinstance(out, np.ndarray) and out.dtype != object:
            raise UntraceableError("it writes into an array of numbers. Write v = v + a for v += a")
        if method != "__call__":
            result = _along_axes(ufunc, method, *inputs, **options)
        elif ufunc.__name__ in _PRODUCTS:
            result = _PRODUCTS[ufunc.__name__](*inputs, **options)
        elif "where" in options and out is not None:
            mask = options.pop("where")
            result = _where(mask, _elementwise(ufunc, *inputs, **options), out)
        elif ufunc is np.hypot and out is not None:
            # NumPy takes a third argument for `out`, which nobody means by np.hypot(*p).
            return _each(RULES["hypot"], float, *inputs, out)
        elif isinstance(out, Term) and out is not inputs[0]:
            raise UntraceableError(
                f"it gives np.{ufunc.__name__} an argument too many, which NumPy takes for `out`"
            )
        else:
            result = _elementwise(ufunc, *inputs, **options)
        if isinstance(out, np.ndarray):
            out[...] = terms_of(result)
            return out
        return result

    def __array_function__(
        self, function: Callable[..., Any], types: Any, arguments: Any, options: Any
    ) -> Any:
        name = function.__name__
        if name in _FUNCTIONS:
            return _FUNCTIONS[name](*arguments, **options)
        if name not in _REARRANGEMENTS:
            _refuse_function(name)
        return _rearranged(function, *arguments, **options)

    def astype(self, dtype: Any, **_options: Any) -> Any:
        return _wrapped(terms_of(self), type_of(dtype))

    def dot(self, other: Any) -> Any:
        return _rearranged(np.dot, self, other)


class Term(Traced, NDArrayOperatorsMixin):  # type: ignore[misc, unused-ignore]
    """One number at each point of the grid."""

    def __init__(self, node: Node | str, type_: type = float, is_in_array: bool = False) -> None:
        if isinstance(node, str):
            node = Node(node)
            node.is_zero_or_one = type_ is bool
        self.node = node
        self.type = type_
        # NumPy works on a plain array of terms one by one, and cannot tell them what it is doing.
        self.is_in_array = is_in_array

    def __repr__(self) -> str:
        return f"<a traced {self.type.__name__}>"

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        self.is_in_array = True
        return _single(self).astype(dtype or object)

    def __add__(self, other: Any) -> Any:
        """Two booleans are added by `or`, but a sum over an array of them counts."""
        if self.type is not bool or not isinstance(other, Term | bool | np.bool_):
            return np.add(self, other)
        other = terms_of(other).item()
        if other.type is not bool or not (self.is_in_array or other.is_in_array):
            return np.add(self, other)
        caller = sys._getframe(1).f_globals.get("__name__", "")
        if caller.startswith("numpy.") and caller.endswith((".fromnumeric", "._methods")):
            return np.add(self, other, dtype=int)
        raise UntraceableError(
            "it adds two conditions that were put in a plain array or list, where that may mean "
            "`or` or a count. Write a | b or 1*a + b, or build the array with np.stack"
        )

    __iadd__ = __add__

    def __radd__(self, other: Any) -> Any:
        if isinstance(other, bool) and self.type is bool and self.is_in_array:
            raise UntraceableError("it adds True or False to a condition. Write 1 or 0")
        return np.add(other, self)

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

    def __getattr__(self, name: str) -> Callable[..., Any]:
        # On a plain array of terms, np.sin calls each term's method `sin`.
        if name not in RULES:
            raise AttributeError(f"a value at one point has no attribute {name!r}")
        return functools.partial(getattr(np, name), self)


class Vector(Traced, np.ndarray):  # type: ignore[misc, type-arg, unused-ignore]
    """An array of terms of one type, such as x or p."""

    def __getitem__(self, index: Any) -> Any:
        item = super().__getitem__(index)
        return Term(item.node, item.type) if isinstance(item, Term) else item

    def __setitem__(self, index: Any, value: Any) -> None:
        plain = self.view(np.ndarray)
        terms = _cast(terms_of(value), _common_type(plain))
        plain[index] = terms if terms.ndim else terms.item()


def variables(prefix: str, count: int) -> Any:
    """The formula's variables PREFIX1, PREFIX2, …"""
    return _wrapped(terms_of([Term(f"{prefix}{n + 1}") for n in range(count)]), float)


def type_of(dtype: Any) -> type:
    kind = np.dtype(dtype).kind
    if kind not in "biufO":
        raise UntraceableError(f"it asks for {np.dtype(dtype)} where a real number is needed")
    return bool if kind == "b" else int if kind in "iu" else float


def constant(value: Any) -> Term:
    return Term(number(float(value)), type_of(np.asarray(value).dtype))


def terms_of(value: Any) -> NDArray[Any]:
    """A plain array of terms of one type, of no axes for a single one."""
    if isinstance(value, Term):
        return _single(Term(value.node, value.type, value.is_in_array))
    if isinstance(value, list | tuple):
        return _stacked([terms_of(item) for item in value])
    if isinstance(value, np.ma.MaskedArray) and np.ma.is_masked(value):  # type: ignore[no-untyped-call, unused-ignore]
        raise UntraceableError("it uses an array with masked values; fill them, as by .filled(0)")
    array = np.asarray(value)
    if array.dtype.kind in "biuf":
        return capture.get()(array) if array.ndim else _single(constant(array))
    if array.dtype != object or value is None:
        raise UntraceableError(f"it gives {value!r} where a real number is needed")
    if array.ndim == 0:
        item = array.item()
        return terms_of(item) if isinstance(item, Term) else _single(constant(item))
    return terms_of(list(array)) if array.size else array


def _single(term: Term) -> NDArray[Any]:
    array = np.empty((), object)
    array[()] = term
    return array


def _stacked(parts: list[NDArray[Any]]) -> NDArray[Any]:
    if not parts:
        return np.empty(0, object)
    # [u, 0] is meant as two numbers where u is a vector of one.
    if len({part.shape for part in parts}) > 1:
        parts = [part.squeeze() for part in parts]
    terms = np.stack(parts)
    return _cast(terms, _common_type(terms))


def _common_type(*arrays: NDArray[Any]) -> type:
    types = {term.type for terms in arrays for term in terms.flat}
    return bool if types == {bool} else int if types and float not in types else float


def _cast(terms: NDArray[Any], type_: type) -> NDArray[Any]:
    result = np.empty(terms.shape, object)
    for index, term in np.ndenumerate(terms):
        node = term.node
        if type_ is bool:
            node = truth(node)
        elif type_ is int and term.type is float:
            node = truncated(node)
        result[index] = Term(node, type_, terms.ndim > 0)
    return result


def _wrapped(terms: NDArray[Any], type_: type) -> Any:
    """What the traced function gets: a Term or a Vector."""
    result = _cast(terms, type_)
    return result.view(Vector) if result.ndim else result.item()


def _refuse_function(name: str) -> NoReturn:
    raise UntraceableError(
        f"a formula has no np.{name}. Write it with arithmetic, comparisons, np.where, np.clip, "
        "np.sum, np.dot, np.linalg.norm and the elementary functions; or, if it depends on x "
        "alone, compute it beforehand as an array on the grid"
    )


@functools.cache
def _result_type(ufunc: np.ufunc, types: tuple[type, ...], dtype: Any) -> type:
    try:
        with np.errstate(all="ignore"):
            return type_of(ufunc(*(np.ones(1, type_) for type_ in types), dtype=dtype).dtype)
    except TypeError:
        if dtype is not None:
            raise
    # NumPy has no -a or a - b for booleans, and no a & b for floats, but their meaning is plain.
    return int if float not in types else bool


def _rule(ufunc: np.ufunc, type_: type) -> Callable[..., Node]:
    name = ufunc.__name__
    if name not in RULES:
        _refuse_function(name)
    special = BOOLEAN_RULES if type_ is bool else INTEGER_RULES if type_ is int else {}
    return special.get(name, RULES[name])


def _on_terms(rule: Callable[..., Node], type_: type, count: int) -> Any:
    def apply(*terms: Term) -> Term:
        return Term(rule(*(term.node for term in terms)), type_)

    return np.frompyfunc(apply, count, 1, identity=None)


def _each(rule: Callable[..., Node], type_: type, *values: Any) -> Any:
    return _wrapped(terms_of(_on_terms(rule, type_, len(values))(*map(terms_of, values))), type_)


def _elementwise(ufunc: np.ufunc, *inputs: Any, dtype: Any = None) -> Any:
    if ufunc.__name__ not in RULES:
        _refuse_function(ufunc.__name__)
    if not all(isinstance(item, Term | int | float) for item in inputs):
        operands = [terms_of(item) for item in inputs]
        type_ = _result_type(ufunc, tuple(map(_common_type, operands)), dtype)
        return _each(_rule(ufunc, type_), type_, *operands)
    terms = [item if isinstance(item, Term) else constant(item) for item in inputs]
    type_ = _result_type(ufunc, tuple(term.type for term in terms), dtype)
    node = _rule(ufunc, type_)(*(term.node for term in terms))
    if type_ is not bool:
        return Term(node, type_)
    return Term(truth(node), bool, any(term.type is bool and term.is_in_array for term in terms))


def _along_axes(ufunc: np.ufunc, method: str, a: Any, *others: Any, **options: Any) -> Any:
    terms = terms_of(a)
    if method == "outer":
        b = terms_of(*others)
        return _elementwise(ufunc, terms.reshape(terms.shape + (1,) * b.ndim), b, **options)
    if method not in ("reduce", "accumulate"):
        _refuse_function(f"{ufunc.__name__}.{method}")
    if terms.ndim == 0:
        raise UntraceableError(
            "it sums or takes an extreme over the grid; a formula sees one point at a time"
        )
    dtype, mask = options.pop("dtype", None), options.pop("where", True)
    type_ = type_of(ufunc.reduce(np.ones(2, _common_type(terms)), dtype=dtype).dtype)
    if "initial" in options or (method == "reduce" and (mask is not True or terms.size == 0)):
        first = _cast(terms_of(options.get("initial", ufunc.identity)), type_)
        if mask is not True:
            terms = terms_of(
                _where(mask, terms, first if ufunc.identity is None else ufunc.identity)
            )
        options["initial"] = first.item()
    fold = getattr(_on_terms(_rule(ufunc, type_), type_, 2), method)
    return _wrapped(terms_of(fold(_cast(terms, type_), dtype=object, **options)), type_)


def _rearranged(function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    def converted(value: Any, convert: Callable[[NDArray[Any]], NDArray[Any]]) -> Any:
        if isinstance(value, list | tuple):
            return type(value)(converted(item, convert) for item in value)
        return convert(terms_of(value)) if isinstance(value, Traced | np.ndarray) else value

    def as_numbers(terms: NDArray[Any]) -> NDArray[Any]:
        return np.ones(terms.shape, _common_type(terms))

    def counting(terms: NDArray[Any]) -> NDArray[Any]:
        return _cast(terms, int) if _common_type(terms) is bool else terms

    sample = function(*converted(arguments, as_numbers), **options)
    if function in (np.shape, np.ndim, np.size):
        return sample
    options.pop("dtype", None)
    result = function(*converted(arguments, counting), **options)
    if isinstance(result, list | tuple):
        pairs = zip(result, sample, strict=True)
        return type(result)(_wrapped(terms_of(part), type_of(like.dtype)) for part, like in pairs)
    return _wrapped(terms_of(result), type_of(sample.dtype))


def _array(value: Any) -> Any:
    """A Term or a Vector, whatever `value` is."""
    terms = terms_of(value)
    return _wrapped(terms, _common_type(terms))


def _where(condition: Any, a: Any, b: Any) -> Any:
    type_ = _common_type(terms_of(a), terms_of(b))
    return _each(functools.partial(Node, "if"), type_, condition, a, b)


def _select(condlist: Any, choicelist: Any, default: Any = 0) -> Any:
    for condition, choice in reversed(list(zip(condlist, choicelist, strict=True))):
        default = _where(condition, choice, default)
    return default


def _clip(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    result = _array(a)
    for ufunc, end, no_bound in (
        (np.maximum, min if a_min is None else a_min, -math.inf),
        (np.minimum, max if a_max is None else a_max, math.inf),
    ):
        if isinstance(end, float) and end == no_bound:
            result = result.astype(float)
        elif end is not None:
            result = ufunc(result, end)
    return result


def _round(a: Any, decimals: int = 0) -> Any:
    rounded = np.rint(a * 10.0**decimals) / 10.0**decimals
    return rounded.astype(int) if _common_type(terms_of(a)) is int else rounded


def _reduction(ufunc: np.ufunc) -> Callable[..., Any]:
    def reduce(a: Any, axis: Any = None, dtype: Any = None, **options: Any) -> Any:
        return _along_axes(ufunc, "reduce", a, axis=axis, dtype=dtype, **options)

    return reduce


def _accumulation(ufunc: np.ufunc) -> Callable[..., Any]:
    def accumulate(a: Any, axis: Any = None, dtype: Any = None) -> Any:
        terms = terms_of(a).ravel() if axis is None else a
        return _along_axes(ufunc, "accumulate", terms, axis=axis or 0, dtype=dtype)

    return accumulate


def _average(a: Any, axis: Any = None, weights: Any = 1.0, *, keepdims: bool = False) -> Any:
    shares = _array(a).astype(float) * 0 + weights
    total = functools.partial(np.sum, axis=axis, keepdims=keepdims)
    if np.ndim(shares) > 1 and np.ndim(_array(weights)) == 1:
        _refuse_function("average of a matrix with a vector of weights")
    return total(shares * a) / total(shares)


def _mean(a: Any, axis: Any = None, dtype: Any = float, *, keepdims: bool = False) -> Any:
    total = np.sum(_array(a), axis, dtype or float, keepdims=keepdims)
    return (total / (np.size(a) // np.size(total))).astype(dtype or float)


def _vector_norm(x: Any, *, axis: Any = None, keepdims: bool = False, ord: float = 2) -> Any:
    terms = _array(x).astype(float)
    total = functools.partial(np.sum, axis=axis, keepdims=keepdims)
    if ord == 2:
        return np.sqrt(total(np.square(terms)))
    if abs(ord) == math.inf:
        return (np.max if ord > 0 else np.min)(abs(terms), axis=axis, keepdims=keepdims)
    if ord == 0:
        return total(terms != 0, dtype=float)
    return total(abs(terms)) if ord == 1 else total(abs(terms) ** ord) ** (1 / ord)


def _norm(x: Any, ord: Any = None, axis: Any = None, keepdims: bool = False) -> Any:
    is_matrix = np.ndim(x) > 1 if axis is None else np.size(axis) > 1
    if is_matrix and ord not in (None, "fro"):
        _refuse_function("linalg.norm of a matrix")
    return _vector_norm(x, axis=axis, keepdims=keepdims, ord=2 if ord in (None, "fro") else ord)


def _vecdot(a: Any, b: Any, *, axis: int = -1, dtype: Any = None, keepdims: bool = False) -> Any:
    first, second = terms_of(a), terms_of(b)
    if first.ndim == 0 or second.ndim == 0 or first.shape[axis] != second.shape[axis]:
        raise ValueError(f"vecdot of the shapes {first.shape} and {second.shape}")
    products = _elementwise(
        np.multiply, np.moveaxis(first, axis, -1), np.moveaxis(second, axis, -1), dtype=dtype
    )
    total = np.sum(products, axis=-1, dtype=_common_type(terms_of(products)))
    return np.expand_dims(total, axis) if keepdims else total


def _full_like(a: Any, fill_value: Any, dtype: Any = None) -> Any:
    terms = terms_of(a)
    type_ = _common_type(terms) if dtype is None else type_of(dtype)
    return _wrapped(np.broadcast_to(terms_of(fill_value), terms.shape), type_)


# The ufuncs that are not elementwise.
_PRODUCTS: dict[str, Callable[..., Any]] = {
    "matmul": lambda a, b, **options: _rearranged(np.matmul, _array(a), _array(b), **options),
    "vecdot": _vecdot,
    "matvec": lambda matrix, vector: _vecdot(matrix, terms_of(vector)[..., None, :]),
    "vecmat": lambda vector, matrix: _vecdot(terms_of(vector)[..., None], matrix, axis=-2),
}

# NumPy's other functions that compute.
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "where": _where,
    "select": _select,
    "clip": _clip,
    **dict.fromkeys(["round", "round_", "around"], _round),
    "sinc": lambda a: _where(a == 0, 1.0, np.sin(np.pi * a) / (np.pi * a)),
    "astype": lambda a, dtype, **_options: a.astype(dtype),
    "norm": _norm,
    "vector_norm": _vector_norm,
    "vecdot": _vecdot,
    "mean": _mean,
    "average": _average,
    "sum": _reduction(np.add),
    "prod": _reduction(np.multiply),
    "any": _reduction(np.logical_or),
    "all": _reduction(np.logical_and),
    **dict.fromkeys(["max", "amax"], _reduction(np.maximum)),
    **dict.fromkeys(["min", "amin"], _reduction(np.minimum)),
    **dict.fromkeys(["cumsum", "cumulative_sum"], _accumulation(np.add)),
    **dict.fromkeys(["cumprod", "cumulative_prod"], _accumulation(np.multiply)),
    "count_nonzero": lambda a, axis=None, **options: np.sum(a != 0, axis, **options),
    "full_like": _full_like,
    **dict.fromkeys(["zeros_like", "empty_like"], lambda a, dtype=None: _full_like(a, 0, dtype)),
    "ones_like": lambda a, dtype=None: _full_like(a, 1, dtype),
}

# Those that only move, add and multiply, and so work on terms as they are.
_REARRANGEMENTS = {
    *"stack hstack vstack concatenate append unstack reshape ravel squeeze expand_dims".split(),
    *"transpose matrix_transpose moveaxis swapaxes broadcast_to flip roll diag copy".split(),
    *"dot inner outer cross matmul tensordot trace polyval shape ndim size".split(),
}
