"""The nodes of a formula's graph, and NumPy's elementwise functions written with them."""

from __future__ import annotations

import math
from collections.abc import Callable

_CONDITIONS = {"<", "<=", ">", ">=", "==", "!=", "&&", "||"}


class UntraceableError(Exception):
    """Says what to write instead. NumPy would reword a ValueError or a TypeError."""


class Node:
    """An operation of the formula language on other nodes, a variable's name, or a constant."""

    __slots__ = ("constant", "is_zero_or_one", "operands", "operation")

    def __init__(self, operation: str, *operands: Node | float) -> None:
        self.operation = operation
        self.operands = [item if isinstance(item, Node) else number(item) for item in operands]
        self.constant = 0.0
        self.is_zero_or_one = operation in _CONDITIONS

    def __add__(self, other: Node | float) -> Node:
        return Node("+", self, other)

    def __sub__(self, other: Node | float) -> Node:
        return Node("-", self, other)

    def __mul__(self, other: Node | float) -> Node:
        return Node("*", self, other)

    def __truediv__(self, other: Node | float) -> Node:
        return Node("/", self, other)

    def __neg__(self) -> Node:
        return Node("-", self)

    def __abs__(self) -> Node:
        return Node("abs", self)


def number(value: float) -> Node:
    if not math.isfinite(value):
        raise UntraceableError(f"it uses the number {value}; a formula holds finite numbers only")
    node = Node("")
    node.constant = value
    node.is_zero_or_one = value in (0, 1)
    return node


def truth(a: Node) -> Node:
    return a if a.is_zero_or_one else Node("!=", a, 0)


def truncated(a: Node) -> Node:
    return Node("sign", a) * Node("floor", abs(a))


def _nearest_even(a: Node) -> Node:
    nearest = Node("floor", a + 0.5)
    return nearest - Node("==", nearest - a, 0.5) * Node("mod", nearest, 2)


def _operation(name: str) -> Callable[..., Node]:
    return lambda *operands: Node(name, *operands)


_SAME_NAME = """sqrt sign floor ceil exp expm1 log log2 log10 log1p sin cos tan arcsin arccos arctan
arctan2 sinh cosh tanh arcsinh arccosh arctanh hypot"""
_OTHER_NAME = {
    "+": "add",
    "-": "subtract negative",
    "*": "multiply",
    "/": "divide",
    "abs": "absolute fabs",
    "max": "maximum fmax",
    "min": "minimum fmin",
    "pow": "power float_power",
    "mod": "remainder",
    "clamp": "clip",
    "&&": "logical_and bitwise_and",
    "||": "logical_or bitwise_or",
    "<": "less",
    "<=": "less_equal",
    ">": "greater",
    ">=": "greater_equal",
    "==": "equal",
    "!=": "not_equal",
}

# By the name of the ufunc, for real numbers and for booleans.
RULES: dict[str, Callable[..., Node]] = {
    **{name: _operation(name) for name in _SAME_NAME.split()},
    **{name: _operation(own) for own, names in _OTHER_NAME.items() for name in names.split()},
    **dict.fromkeys(["positive", "conjugate"], lambda a: a),
    **dict.fromkeys(["logical_xor", "bitwise_xor"], lambda a, b: Node("!=", truth(a), truth(b))),
    **dict.fromkeys(["logical_not", "invert"], lambda a: Node("==", a, 0)),
    **dict.fromkeys(["deg2rad", "radians"], lambda a: a * (math.pi / 180)),
    **dict.fromkeys(["rad2deg", "degrees"], lambda a: a * (180 / math.pi)),
    "square": lambda a: Node("pow", a, 2),
    "reciprocal": lambda a: Node("/", 1, a),
    "cbrt": lambda a: Node("sign", a) * Node("pow", abs(a), 1 / 3),
    "exp2": lambda a: Node("pow", 2, a),
    "logaddexp": lambda a, b: Node("max", a, b) + Node("log1p", Node("exp", -abs(a - b))),
    "trunc": truncated,
    "rint": _nearest_even,
    "floor_divide": lambda a, b: Node("floor", a / b),
    "fmod": lambda a, b: a - b * truncated(a / b),
    "copysign": lambda a, b: Node("if", Node("<", b, 0), -abs(a), abs(a)),
    "heaviside": lambda a, b: Node("if", Node("==", a, 0), b, Node(">", a, 0)),
}

# Where the result is a boolean, these are shorter than the rule above and a comparison with 0.
BOOLEAN_RULES: dict[str, Callable[..., Node]] = {
    **dict.fromkeys(["add", "maximum", "fmax"], _operation("||")),
    **dict.fromkeys(["multiply", "minimum", "fmin"], _operation("&&")),
}


def _on_single_bits(name: str) -> Callable[..., Node]:
    def rule(a: Node, b: Node) -> Node:
        if not (a.is_zero_or_one and b.is_zero_or_one):
            raise UntraceableError(
                "it applies & | or ^ to the bits of an integer. Compare first, as in (n != 0) & c"
            )
        return RULES[name](a, b)

    return rule


# Where the result is an integer, these differ from the rule above.
INTEGER_RULES: dict[str, Callable[..., Node]] = {
    **{name: _on_single_bits(name) for name in ("bitwise_and", "bitwise_or", "bitwise_xor")},
    "invert": lambda a: -a - 1,
    "reciprocal": lambda a: truncated(Node("/", 1, a)),
}
