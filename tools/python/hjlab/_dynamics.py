"""Dynamics in place of H: dx/dt = f(x, t) + G(x, t) u + D(x, t) d."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import real_array
from ._terms import Term, variables
from ._tracing import Tracer

Aim = Literal["min", "max"]


class Box:
    """The inputs with lower[i] <= u[i] <= upper[i]. Two numbers give a single input."""

    def __init__(self, lower: ArrayLike, upper: ArrayLike) -> None:
        ends = np.broadcast_arrays(real_array("lower", lower), real_array("upper", upper))
        self.ranges = np.stack(ends, axis=-1).reshape(-1, 2)
        if ends[0].ndim > 1 or not (self.ranges[:, 0] < self.ranges[:, 1]).all():
            raise ValueError(
                f"Box({lower!r}, {upper!r}): give a number or a vector for each end, with lower < "
                "upper; write an input that cannot vary as a constant"
            )


class Ball:
    """The inputs within `radius` of `center`, whose length is their number."""

    def __init__(self, center: ArrayLike, radius: float) -> None:
        middle = np.atleast_1d(real_array("center", center))
        if middle.ndim != 1 or np.ndim(radius) != 0 or not 0 < radius < np.inf:
            raise ValueError(f"Ball({center!r}, {radius}): give a vector and a positive number")
        self.ranges = np.stack([middle - radius, middle + radius], axis=-1)


@dataclass(frozen=True)
class Dynamics:
    """A control problem or a game, from which H, its speeds and the optimal inputs follow.

    `velocity` gives dx/dt, which must be affine in the control u and the disturbance d. It is a
    function of (x, u), (x, u, d) or (x, u, d, t), or one formula for each axis. Time is the time
    to go. An aim of "min" steers into the set where phi < 0, and "max" away from it. The
    disturbance's aim is "max" unless it is given.
    """

    velocity: Callable[..., Any] | Sequence[str]
    control: Box | Ball | None = None
    disturbance: Box | Ball | None = None
    control_aim: Aim = "min"
    disturbance_aim: Aim | None = None

    def problem_keys(self, tracer: Tracer, dimension: int) -> dict[str, Any]:
        """The keys of the `formula` problem that say the same."""
        keys: dict[str, Any] = {"dynamics": self.velocity}
        keys["cooperative"] = self.disturbance_aim == self.control_aim
        arguments: dict[str, Any] = {"x": variables("x", dimension)}
        for player, inputs, aim in (
            ("control", self.control, self.control_aim),
            ("disturbance", self.disturbance, self.disturbance_aim or "max"),
        ):
            if inputs is not None and not isinstance(inputs, Box | Ball):
                raise ValueError(f"{player} is {inputs!r}; give a hjlab.Box or a hjlab.Ball")
            letter = "u" if player == "control" else "d"
            arguments[letter] = variables(letter, 0 if inputs is None else len(inputs.ranges))
            if inputs is not None:
                keys[player] = inputs.ranges.tolist()
                keys[player + "_set"] = "ball" if isinstance(inputs, Ball) else "box"
                keys[player + "_aim"] = aim
        if callable(self.velocity):
            terms = tracer.formulas("the dynamics", self.velocity, {**arguments, "t": Term("t")})
            keys["dynamics"] = [tracer.name(term) for term in terms.ravel()]
        return keys
