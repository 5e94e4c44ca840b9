"""The caller's arrays: checked, converted to what the solver reads, and never changed."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def require_all(what: str, values: Array, is_good: NDArray[np.bool_], rule: str) -> None:
    """Names the first value that is not good, with its index."""
    if not is_good.all():
        index = tuple(map(int, np.unravel_index(np.argmin(is_good), values.shape)))
        value = "NaN" if np.isnan(values[index]) else f"{values[index]:g}"
        raise ValueError(f"{what} is {value} at index {index}; {rule}")


def real_array(what: str, given: ArrayLike) -> Array:
    """Finite doubles in C order. It is the caller's own array if that already is one."""
    try:
        array = np.asarray(given)
    except ValueError as error:
        raise ValueError(f"{what} is not an array: {error}") from None
    if array.dtype.kind not in "biufO" or given is None:
        raise ValueError(f"{what} must hold real numbers, and holds {array.dtype}")
    try:
        values = np.require(array, np.float64, ["C", "A"])
    except (TypeError, ValueError) as error:
        raise ValueError(f"{what} must hold real numbers: {error}") from None
    if isinstance(given, np.ma.MaskedArray):
        require_all(
            what,
            values,
            ~np.broadcast_to(given.mask, values.shape),
            "it is masked there: use .filled()",
        )
    require_all(what, values, np.isfinite(values), "every value must be finite")
    return values


def grid_array(what: str, given: ArrayLike, dimension: int) -> Array:
    values = real_array(what, given)
    if values.ndim != dimension:
        raise ValueError(
            f"{what} has the shape {values.shape}, but the domain has {dimension} axes"
        )
    if min(values.shape) < 2:
        raise ValueError(f"{what} has the shape {values.shape}; each axis needs two nodes or more")
    return values


def is_mask(given: Any) -> bool:
    return np.asarray(given).dtype == bool


class GridArrays:
    """The arrays that a problem's formulas read, by name. They are copies, since a run reads them
    while the caller's own code goes on."""

    def __init__(self, shape: tuple[int, ...], named: Mapping[str, ArrayLike]) -> None:
        self.shape = shape
        self.named = {name: self._coefficient(name, values) for name, values in named.items()}
        self.given_names = set(named)
        self.masks = {name for name, values in named.items() if is_mask(values)}

    def on_grid(self, what: str, given: ArrayLike) -> Array:
        values = grid_array(what, given, len(self.shape))
        if values.shape != self.shape:
            raise ValueError(f"{what} has the shape {values.shape}, but the grid's is {self.shape}")
        return values

    def add(self, what: str, given: ArrayLike) -> str:
        """The name under which formulas can read an array that has none of its own."""
        values = self.on_grid(what, given)
        for name, known in self.named.items():
            if name not in self.given_names and np.array_equal(known, values):
                return name
        name = f"array_{len(self.named) + 1}"
        while name in self.named:
            name += "_"
        self.named[name] = values.copy()
        return name

    def replace(self, named: Mapping[str, ArrayLike]) -> None:
        if unknown := named.keys() - self.given_names:
            raise ValueError(f"the equation has no array {min(unknown)!r} to replace")
        self.named = {**self.named, **{k: self._coefficient(k, v) for k, v in named.items()}}

    def _coefficient(self, name: str, given: ArrayLike) -> Array:
        what = f"arrays[{name!r}]"
        values = grid_array(what, given, len(self.shape))
        # Any other shape is interpolated, but this one comes of np.meshgrid's default order.
        if values.shape != self.shape and sorted(values.shape) == sorted(self.shape):
            raise ValueError(
                f"{what} has the shape {values.shape}, and the grid's is {self.shape}: its axes "
                'seem swapped. Use hjlab.nodes, or np.meshgrid with indexing="ij"'
            )
        return values.copy()
