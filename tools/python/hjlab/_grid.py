"""Where the values of an array lie."""

from __future__ import annotations

import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, real_array, require_all

# A boundary plugin for all faces, or one entry for each axis, as in a manifest.
Boundary = str | Mapping[str, Any] | Sequence[str | Mapping[str, Any]]
MAX_DIMENSION = 6


def read_domain(domain: ArrayLike) -> Array:
    """One row of (lower, upper) for each axis."""
    box = np.atleast_2d(real_array("domain", domain))
    if box.ndim != 2 or box.shape[1] != 2 or not 1 <= len(box) <= MAX_DIMENSION:
        raise ValueError(
            f"domain has the shape {box.shape}; give (lower, upper) for each of 1 to 6 axes"
        )
    for axis, (lower, upper) in enumerate(box):
        if lower >= upper:
            raise ValueError(f"domain[{axis}] is ({lower:g}, {upper:g}); give the lower end first")
    return box.copy()


@dataclass(frozen=True)
class Grid:
    """Nodes that span a box. A periodic axis has none at its upper end."""

    box: Array
    shape: tuple[int, ...]
    periodic: tuple[bool, ...]

    @staticmethod
    def of(
        box: Array, shape: int | Sequence[int], boundary: Boundary, plugin_path: Sequence[str] = ()
    ) -> Grid:
        try:
            counts = tuple(map(operator.index, np.broadcast_to(shape, len(box))))
        except (TypeError, ValueError):
            counts = (0,)
        if min(counts) < 2:
            raise ValueError(
                f"shape is {shape!r}; give a whole number of nodes, 2 or more, for all axes or "
                f"for each of the {len(box)}"
            )
        return Grid(box, counts, tuple(_core.periodic_axes(boundary, len(box), plugin_path)))

    @property
    def intervals(self) -> list[int]:
        return [n - (not wraps) for n, wraps in zip(self.shape, self.periodic, strict=True)]

    @property
    def spacing(self) -> Array:
        return (self.box[:, 1] - self.box[:, 0]) / self.intervals

    @property
    def axes(self) -> list[Array]:
        return [
            np.linspace(lower, upper, count, endpoint=not wraps)
            for (lower, upper), count, wraps in zip(
                self.box, self.shape, self.periodic, strict=True
            )
        ]

    def nodes(self) -> Array:
        return np.stack(np.meshgrid(*self.axes, indexing="ij", copy=False))

    def places(self, what: str, given: ArrayLike) -> Array:
        """Points in the box, with their coordinates on the last axis."""
        points = real_array(what, given)
        if len(self.shape) == 1 and (points.ndim < 2 or points.shape[-1] != 1):
            points = points[..., None]
        if points.shape[-1:] != (len(self.shape),):
            raise ValueError(
                f"{what} has the shape {points.shape}; its last axis must hold the "
                f"{len(self.shape)} coordinates of a point"
            )
        slack = np.where(self.periodic, np.inf, 1e-6 * self.spacing)
        is_inside = (points >= self.box[:, 0] - slack) & (points <= self.box[:, 1] + slack)
        require_all(what, points, is_inside, "that is outside the domain")
        return points

    def interpolate(self, values: Array, points: ArrayLike, degree: int) -> Array:
        if degree not in (1, 3, 5):
            raise ValueError(f"degree is {degree!r}; it may be 1, 3 or 5")
        places = self.places("points", points)
        origin, spacing = self.box[:, 0].tolist(), self.spacing.tolist()
        rows = places.reshape(-1, len(self.shape))
        found = _core.interpolate(values, origin, spacing, self.periodic, rows, degree)
        return found.reshape(places.shape[:-1])[()]


def nodes(domain: ArrayLike, shape: int | Sequence[int], boundary: Boundary = "outflow") -> Array:
    """The coordinates of a grid's nodes, as an array of shape (dimension, *shape).

    `x, y = nodes([(-1, 1), (0, 2)], (81, 41))`. The nodes include both ends of an axis, but not
    the upper end of one whose `boundary` is periodic.
    """
    return Grid.of(read_domain(domain), shape, boundary).nodes()
