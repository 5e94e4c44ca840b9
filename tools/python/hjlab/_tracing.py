"""Calls a user's function once, on terms, to get the graph of its formula."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _terms
from ._arrays import GridArrays
from ._elementwise import Node, UntraceableError
from ._terms import Term

# No vector or matrix of the equation has a longer axis, so a longer one is the grid's.
LONGEST_VECTOR = 12


class TracedTerms:
    """The `terms` of a problem. The extension reads `nodes` as the SDK's FormulaTerms."""

    def __init__(self) -> None:
        self.nodes: list[tuple[str, list[int], float, str]] = []
        self._places: dict[Node, int] = {}

    def add(self, root: Node, name: str) -> str:
        """Returns the name by which formulas read `root`, which is `name` unless it has one."""
        # A chain of nodes may be too long for recursion.
        open_nodes = [root]
        while open_nodes:
            node = open_nodes[-1]
            if missing := [operand for operand in node.operands if operand not in self._places]:
                open_nodes += missing
            elif open_nodes.pop() not in self._places:
                self._places[node] = len(self.nodes)
                places = [self._places[operand] for operand in node.operands]
                self.nodes.append((node.operation, places, node.constant, ""))
        operation, places, constant, earlier_name = self.nodes[self._places[root]]
        self.nodes[self._places[root]] = (operation, places, constant, earlier_name or name)
        return earlier_name or name


class Tracer:
    """What a function computes is added to `terms`, and the arrays that it uses to `arrays`."""

    def __init__(self, arrays: GridArrays, parameters: Mapping[str, float]) -> None:
        self._arrays = arrays
        self._named = [*arrays.given_names, *parameters]
        self.terms = TracedTerms()

    def name(self, term: Term) -> str:
        """A formula that stands for a traced term."""
        name = f"traced_{len(self.terms.nodes)}"
        while name in self._named or any(name == node[3] for node in self.terms.nodes):
            name += "_"
        return self.terms.add(term.node, name)

    def formulas(
        self, what: str, function: Callable[..., Any], arguments: Mapping[str, Any]
    ) -> NDArray[Any]:
        """The function's result, as an array of terms. `arguments` are in their usual order."""
        token = _terms.capture.set(self._captured)
        try:
            positional, keywords = self._bind(function, arguments)
            return _terms.terms_of(function(*positional, **keywords))
        except UntraceableError as error:
            raise ValueError(f"{what} cannot be traced: {error}") from error
        except (TypeError, ValueError, IndexError, AttributeError) as error:
            raise ValueError(
                f"{what} cannot be traced: {error}. It is called once, with stand-ins for "
                f"({', '.join(arguments)}) at a single point, so x[0] is the first coordinate; "
                "use NumPy's arithmetic and elementary functions on them"
            ) from error
        finally:
            _terms.capture.reset(token)

    def formula(self, what: str, function: Callable[..., Any], arguments: Mapping[str, Any]) -> str:
        result = self.formulas(what, function, arguments)
        if result.size != 1:
            raise ValueError(
                f"{what} returns {result.size} values at each point, where one is needed; combine "
                "them with np.sum, np.dot or np.linalg.norm"
            )
        return self.name(result.item())

    def _bind(
        self, function: Callable[..., Any], arguments: Mapping[str, Any]
    ) -> tuple[list[Any], dict[str, Any]]:
        """A parameter gets the argument, array or number of its name, or else that of its place."""
        named = {n: Term(n, bool if n in self._arrays.masks else float) for n in self._named}
        by_name = {**named, **arguments}
        parameters = inspect.signature(function).parameters
        usual = list(arguments)
        positional, keywords = [], {}
        for place, (name, parameter) in enumerate(parameters.items()):
            if parameter.kind is parameter.VAR_POSITIONAL:
                positional += [arguments[key] for key in usual[place:] if key != "phi"]
                continue
            if parameter.kind is parameter.VAR_KEYWORD:
                continue
            if name in by_name:
                value = by_name[name]
            elif parameter.default is not parameter.empty:
                value = parameter.default
            elif place < len(usual) and usual[place] not in (*parameters, "phi"):
                value = arguments[usual[place]]
            else:
                raise UntraceableError(
                    f"nothing is known of its parameter {name!r}; it may take {', '.join(by_name)}"
                )
            if parameter.kind is parameter.KEYWORD_ONLY:
                keywords[name] = value
            else:
                positional.append(value)
        return positional, keywords

    def _captured(self, array: NDArray[Any]) -> NDArray[Any]:
        """Trailing axes like the grid's make it a coefficient. Otherwise it holds constants."""
        grid = self._arrays.shape
        trailing = array.shape[-len(grid) :]
        is_large = max(array.shape) > LONGEST_VECTOR
        spreads = all(n in (1, m) for n, m in zip(trailing[::-1], grid[::-1], strict=False))
        if trailing == grid or (spreads and max(trailing) > LONGEST_VECTOR):
            terms = np.empty(array.shape[: -len(grid)], object)
            for index in np.ndindex(terms.shape):
                values = np.broadcast_to(array[index], grid)
                node = Node(self._arrays.add("an array that it uses", values))
                type_ = _terms.type_of(array.dtype)
                node.is_zero_or_one = type_ is not float and 0 <= values.min() <= values.max() <= 1
                terms[index] = Term(node, type_)
            return terms
        if is_large:
            raise UntraceableError(
                f"it uses an array of shape {array.shape}, and the grid's is {grid}. Put a "
                "vector's components on the first axis; give an array of another shape in arrays="
            )
        return np.frompyfunc(_terms.constant, 1, 1)(array)  # type: ignore[no-any-return]
