"""Whole-field schemes in NumPy."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array

Shape = tuple[int, ...]


class Scheme:
    """A scheme on whole arrays. Override `rate`, `step` or both.

    An instance stands wherever a plugin's name does. Its members keep nothing between calls, since
    steps are retried and resumed: what must last belongs in the unknowns `u`. To refuse a problem,
    raise ValueError.
    """

    #: The order of accuracy on smooth data; None for the reconstructor's.
    order: int | None = None
    #: Its own default, which a scheme's `cfl` key replaces.
    cfl: float | None = None
    #: Whether it treats a second-order term itself, and stably for any step.
    implicit: bool = False

    def rate(self, u: Array, on: On) -> Array:
        """du/dt."""
        raise NotImplementedError(
            f"{type(self).__name__} has no rate(u, on), which the run's integrator needs"
        )

    def step(self, u: Array, dt: float, on: On) -> Array:
        """u at the time on.t + dt. By default it is a step of the run's integrator on `rate`."""
        return on._integrated(u, dt)

    def start(self, on: On) -> Array:
        """The first unknowns, an array of any shape. By default they are phi on the nodes."""
        return on.initial()

    def values(self, u: Array, on: On) -> Array:
        """phi on the nodes."""
        return u

    def max_speed(self, u: Array, on: On) -> Sequence[float]:
        """The largest |dH/dp| along each axis. By default it comes from the slopes of `values`."""
        return on._view.max_speed()


def as_numbers(what: str, given: Any) -> Array:
    try:
        values = np.asarray(given)
    except ValueError as error:
        raise ValueError(f"{what} has parts of different shapes") from error
    if values.dtype.kind not in "fiub":
        found = repr(given) if given is None else f"of type {values.dtype}"
        raise TypeError(f"{what} is {found}; it must be an array of real numbers")
    return np.asarray(values, dtype=float, order="C")


def _read_only(values: Array) -> Array:
    values.flags.writeable = False
    return values


def _spread(vector: Array, shape: Shape) -> Array:
    """Broadcasts each component."""
    if vector.shape[1:] == shape:
        return vector
    return np.stack([np.broadcast_to(component, shape) for component in vector])


class On:
    """A run as a scheme sees it, at one time and one set of points, which at first are the nodes.

    Vectors have their components on the first axis, in one dimension too.
    """

    def __init__(self, view: _core.View, shape: Shape, grid: Shape, unknowns: Shape) -> None:
        self._view, self._shape, self._grid, self._unknowns = view, shape, grid, unknowns

    @property
    def t(self) -> float:
        """The time of the present stage."""
        return self._view.t()

    @cached_property
    def x(self) -> Array:
        """The points."""
        return _read_only(self._view.x().reshape(-1, *self._shape))

    @cached_property
    def phi(self) -> Array | None:
        """The phi that H reads. It is None in `start` and `values`, and may be if H reads none."""
        phi = self._view.phi()
        return None if phi is None else _read_only(phi.reshape(self._shape))

    @property
    def spacing(self) -> tuple[float, ...]:
        return self._view.spacing()

    @property
    def periodic(self) -> tuple[bool, ...]:
        return self._view.periodic()

    @property
    def depends_on(self) -> frozenset[str]:
        """Which of "x", "t" and "phi" H reads."""
        names = zip(("x", "t", "phi"), self._view.dependences(), strict=True)
        return frozenset(name for name, is_read in names if is_read)

    def at(
        self, t: float | None = None, x: ArrayLike | None = None, phi: ArrayLike | None = None
    ) -> On:
        """The same view at another time, at points of any shape, or with another phi.

        If H reads phi and new points come without one, it is interpolated.
        """
        view, shape = self._view, self._shape
        if t is not None:
            view = view.at_time(_finite_time("on.at: t", t))
        if x is not None:
            points = self._points("on.at: x", x)
            shape = points.shape[1:]
            if phi is None:
                view = view.at_points(points)
            else:
                view = view.at_points_with(points, self._scalar("on.at: phi", phi, shape))
        elif phi is not None:
            view = view.with_phi(self._scalar("on.at: phi", phi, shape))
        return On(view, shape, self._grid, self._unknowns)

    def at_taylor_step(self, dt: float, degree: int) -> On:
        """The view at t + dt for the Taylor polynomial of phi in time, of degree 0 to 3.

        `padded` then cuts boundary data off at that degree too, which keeps the order at a face.
        """
        view = self._view.at_taylor_step(_finite_time("on.at_taylor_step: dt", dt), degree)
        return On(view, self._shape, self._grid, self._unknowns)

    def initial(self, x: ArrayLike | None = None) -> Array:
        """The initial phi at points, by default this view's."""
        there = self if x is None else self.at(x=x)
        return there._view.initial().reshape(there._shape)

    def H(self, p: ArrayLike) -> Array:
        there, (gradient,) = self._covering("on.H: p", p)
        return there._view.H(gradient).reshape(there._shape)

    def speed(self, p: ArrayLike) -> Array:
        """dH/dp, a vector."""
        there, (gradient,) = self._covering("on.speed: p", p)
        return there._view.speed(gradient).reshape(gradient.shape)

    def flux(self, minus: ArrayLike, plus: ArrayLike) -> Array:
        """The run's numerical Hamiltonian, from the one-sided gradients."""
        there, sides = self._covering("on.flux: a gradient", minus, plus)
        return there._view.flux(*sides).reshape(there._shape)

    def padded(self, phi: ArrayLike, width: int) -> Array:
        """phi with `width` ghosts at both ends of every axis, by the boundary conditions at `t`."""
        if not isinstance(width, int | np.integer) or not 0 <= width <= 10_000:
            raise ValueError(f"on.padded: width is {width!r}; give a whole number from 0 to 10000")
        return self._view.padded(self._on_nodes("on.padded", phi), int(width))

    def one_sided(self, phi: ArrayLike) -> tuple[Array, Array]:
        """The gradients from the left and the right, by the run's reconstructor and limiter."""
        return self._view.one_sided(self._on_nodes("on.one_sided", phi))

    def second_order(self, phi: ArrayLike) -> Array:
        """The problem's second-order term G, as in phi_t + H = G."""
        return self._view.second_order(self._on_nodes("on.second_order", phi))

    def interpolate(self, phi: ArrayLike, points: ArrayLike) -> Array:
        """Values on the nodes, read at other points by WENO of degree 5."""
        places = self._points("on.interpolate: points", points)
        found = self._view.interpolate(self._on_nodes("on.interpolate", phi), places)
        return found.reshape(places.shape[1:])

    def _integrated(self, u: ArrayLike, dt: float) -> Array:
        start = as_numbers("Scheme.step: u", u)
        if start.shape != self._unknowns:
            raise ValueError(
                f"Scheme.step: u has the shape {start.shape}, and the unknowns {self._unknowns}"
            )
        return self._view.integrate(start, dt).reshape(start.shape)

    def _on_nodes(self, caller: str, phi: ArrayLike) -> Array:
        values = as_numbers(f"{caller}: phi", phi)
        if values.shape != self._grid:
            raise ValueError(
                f"{caller}: phi has the shape {values.shape}, and the nodes have {self._grid}"
            )
        return values

    @staticmethod
    def _scalar(what: str, given: ArrayLike, shape: Shape) -> Array:
        values = as_numbers(what, given)
        try:
            return values if values.shape == shape else np.broadcast_to(values, shape).copy()
        except ValueError:
            raise ValueError(
                f"{what} has the shape {values.shape}, and the points have {shape}"
            ) from None

    def _vector(self, what: str, given: ArrayLike) -> Array:
        vector = as_numbers(what, given)
        if vector.shape[:1] != (len(self._grid),):
            raise ValueError(
                f"{what} has the shape {vector.shape}; a vector has its {len(self._grid)} "
                "component(s) on the first axis, in one dimension too"
            )
        return vector

    def _points(self, what: str, given: ArrayLike) -> Array:
        points = self._vector(what, given)
        if not np.isfinite(points).all():
            raise _core.RunError(f"{what} has a coordinate that is not finite")
        return points

    def _covering(self, what: str, *given: ArrayLike) -> tuple[On, list[Array]]:
        """Vectors broadcast against the points, and the view that has a point for each value."""
        vectors = [self._vector(what, vector) for vector in given]
        shapes = [vector.shape[1:] for vector in vectors]
        if all(shape == self._shape for shape in shapes):
            return self, vectors
        try:
            shape = np.broadcast_shapes(self._shape, *shapes)
        except ValueError:
            raise ValueError(
                f"{what} has components of the shape {' and '.join(map(str, shapes))}, and the "
                f"points have {self._shape}; say where it lies with on.at(x=...)"
            ) from None
        there = self if shape == self._shape else self.at(x=_spread(self.x, shape), phi=self.phi)
        return there, [_spread(vector, shape) for vector in vectors]


def _finite_time(what: str, t: float) -> float:
    if not math.isfinite(t):
        raise ValueError(f"{what} is {t}; give a finite time")
    return float(t)
