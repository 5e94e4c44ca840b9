"""What a solve gives back."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array
from ._grid import Grid
from ._warnings import Doubt, messages_of, warn


@dataclass(frozen=True)
class Trajectory:
    """An optimal path. Each array has one row for each of `times`, which run forward from 0."""

    times: Array
    states: Array
    controls: Array
    disturbances: Array
    #: "arrived", "out of time" or "left the domain"
    outcome: str
    #: The least value of the obstacle along the path: negative if it entered one.
    clearance: float

    @property
    def arrival_time(self) -> float:
        """Infinite unless it arrived."""
        return float(self.times[-1]) if self.outcome == "arrived" else np.inf


class Solution:
    """phi on a grid at one time. Call it with points for its values there."""

    def __init__(self, run: _core.Run, grid: Grid) -> None:
        self._run = run
        self._grid = grid
        # The arrays that the user was given, and may have changed, and those for interpolation.
        self._fields: dict[str, Array] = {}
        self._own_fields: dict[str, Array] = {}
        self._record: dict[str, Any] | None = None
        self._told: set[str] = set()
        self._snapshots: dict[float, Array] = {}
        self._given_snapshots: dict[float, Array] = {}

    def __repr__(self) -> str:
        shape = " x ".join(map(str, self._grid.shape))
        return f"<hjlab.{type(self).__name__} on {shape} nodes at t = {self.time:g}>"

    @property
    def time(self) -> float:
        return self._run.time

    @property
    def steps(self) -> int:
        return self._run.steps

    @property
    def phi(self) -> Array:
        return self.field("phi")

    @property
    def axes(self) -> list[Array]:
        """The nodes' coordinates along each axis."""
        return self._grid.axes

    @property
    def gradient(self) -> Array:
        """The mean of the scheme's one-sided derivatives, with the shape (dimension, *grid)."""
        return np.stack([self._run.read(name) for name in self._gradient_names()])

    @property
    def arrival_time(self) -> Array:
        """When phi first fell to 0 at each node; infinite if it never did."""
        if "arrival_time" not in self.fields:
            raise ValueError("arrival times were not kept; solve with arrival_time=True")
        return self.field("arrival_time")

    @property
    def snapshots(self) -> dict[float, Array]:
        """phi at the start, at the end, and at the times that `snapshots=` asked for."""
        for time in self._snapshots.keys() - self._given_snapshots.keys():
            self._given_snapshots[time] = self._snapshots[time].copy()
        return dict(sorted(self._given_snapshots.items()))

    @property
    def warnings(self) -> list[Doubt]:
        """Reasons to doubt the result, each with a "kind" and a "message"."""
        return list(self._concluded()["warnings"])

    @property
    def fields(self) -> list[str]:
        """The names that `field` takes. With dynamics, "u1", ..., "d1", ... are among them."""
        return self._run.fields

    def field(self, name: str) -> Array:
        if name not in self._fields:
            self._fields[name] = self._read(name)
        return self._fields[name]

    def __call__(self, points: ArrayLike, field: str = "phi", degree: int | None = None) -> Array:
        """A field at any points of the domain, whose coordinates are on the last axis.

        It is interpolated with degree 5 for phi, and 1 for other fields, which may jump.
        """
        usual = 5 if field == "phi" else 1
        return self._grid.interpolate(self._own(field), points, usual if degree is None else degree)

    def gradient_at(self, points: ArrayLike) -> Array:
        """The gradient at any points, in an array of their shape."""
        return np.stack([self(points, name, 3) for name in self._gradient_names()], axis=-1)

    def control(self, points: ArrayLike) -> Array:
        """The optimal control at any points, with its components on the last axis."""
        return self._inputs(points)[0]

    def disturbance(self, points: ArrayLike) -> Array:
        """The optimal disturbance at any points, with its components on the last axis."""
        return self._inputs(points)[1]

    def trajectory(self, start: ArrayLike) -> Trajectory:
        """The path from the state `start` on which both players act optimally."""
        if len(self._snapshots) < 3:
            raise ValueError("a trajectory needs phi as time goes; solve with snapshots=40 or so")
        state = self._grid.places("start", start).ravel()
        if len(state) != len(self._grid.shape):
            raise ValueError("start must be a single point")
        times, phis = list(self._snapshots), list(self._snapshots.values())
        times_run, states, inputs, outcome, clearance = self._run.follow(
            times, phis, state.tolist()
        )
        controls, disturbances = self._by_player(inputs)
        return Trajectory(times_run, states, controls, disturbances, outcome, clearance)

    def _read(self, name: str) -> Array:
        if name not in self.fields:
            raise ValueError(f"there is no field {name!r}; there are {', '.join(self.fields)}")
        return self._run.read(name)

    def _own(self, name: str) -> Array:
        if name not in self._own_fields:
            self._own_fields[name] = self._read(name)
        return self._own_fields[name]

    def _gradient_names(self) -> list[str]:
        return self.fields[1 : 1 + len(self._grid.shape)]

    def _inputs(self, points: ArrayLike) -> list[Array]:
        if not self._run.inputs:
            raise ValueError("there are no players; solve with a hjlab.Dynamics in place of H")
        places = self._grid.places("points", points)
        inputs = self._run.inputs_at(self._own("phi"), places.reshape(-1, places.shape[-1]))
        return self._by_player(inputs.reshape(*places.shape[:-1], inputs.shape[-1]))

    def _by_player(self, inputs: Array) -> list[Array]:
        return np.split(inputs, [sum(name[0] == "u" for name in self._run.inputs)], axis=-1)

    def _concluded(self) -> dict[str, Any]:
        """The run's record, after its checks. What they newly find is warned of."""
        if self._record is None:
            self._record = self._run.conclude()
        for message in messages_of(self._record):
            if message not in self._told:
                self._told.add(message)
                warn(message)
        return self._record
