"""Signed distances on arrays, and fields that are carried along them."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, grid_array, is_mask
from ._grid import Boundary, Grid, read_domain


def level_set_of(what: str, given: ArrayLike, dimension: int) -> Array:
    """A boolean mask becomes -1 inside and 1 outside."""
    values = grid_array(what, given, dimension)
    if is_mask(given):
        values *= -2
        values += 1
    return values


def masked_as(fill: float, given: ArrayLike, values: Array) -> Array:
    """`values`, with `fill` wherever `given` is masked."""
    return np.where(given.mask, fill, values) if isinstance(given, np.ma.MaskedArray) else values


def unmasked(given: ArrayLike) -> ArrayLike:
    """What lies under a mask need not even be finite."""
    if isinstance(given, np.ma.MaskedArray):
        return np.where(given.mask, np.zeros((), given.dtype), given.data)
    return given


def require_shape(what: str, values: Array, grid: Grid) -> None:
    if values.shape != grid.shape:
        raise ValueError(f"{what} has the shape {values.shape}, but the grid's is {grid.shape}")


def distance_on(grid: Grid, what: str, given: ArrayLike) -> Array:
    return _distance(grid, what, level_set_of(what, given, len(grid.shape)), None)


def _distance(grid: Grid, what: str, phi: Array, threads: int | None) -> Array:
    try:
        return _core.signed_distance(phi, grid.spacing.tolist(), grid.periodic, threads)
    except ValueError as error:
        raise ValueError(f"{what}: {error}") from None


def signed_distance(
    phi: ArrayLike, domain: ArrayLike, *, boundary: Boundary = "outflow", threads: int | None = None
) -> Array:
    """The distance from each node to the zero set of `phi`, negative inside.

    Inside is where `phi` is negative, or True in a boolean mask. No node changes sign. `boundary`
    tells which axes are periodic.
    """
    box = read_domain(domain)
    values = level_set_of("phi", phi, len(box))
    return _distance(Grid.of(box, values.shape, boundary), "phi", values, threads)


def extend(
    values: ArrayLike,
    phi: ArrayLike,
    domain: ArrayLike,
    *,
    boundary: Boundary = "outflow",
    threads: int | None = None,
) -> Array:
    """At each node, what `values` are at the nearest point of the zero set of `phi`.

    The result is constant along the normals of that set. Only values near it are read. If they are
    known on one side alone, mask the others.
    """
    box = read_domain(domain)
    level_set = level_set_of("phi", phi, len(box))
    grid = Grid.of(box, level_set.shape, boundary)
    field = masked_as(np.nan, values, grid_array("values", unmasked(values), len(box)))
    require_shape("values", field, grid)
    extended = _core.extend(field, level_set, grid.spacing.tolist(), grid.periodic, threads)
    if np.isnan(extended).any():
        index = tuple(map(int, np.argwhere(np.isnan(extended))[0]))
        raise ValueError(
            f"values is masked on both sides of the zero set, at its point nearest to {index}"
        )
    return extended
