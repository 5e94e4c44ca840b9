"""What a solve gives back."""

from __future__ import annotations

import io
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, real_array, require_all
from ._grid import Grid
from ._recipe import Recipe
from ._stored import StoredRun, read_stored
from ._warnings import Doubt, errors_text, messages_of, warn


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

    def __init__(self, run: _core.Run | StoredRun, grid: Grid, recipe: Recipe) -> None:
        self._run = run
        self._recipe = recipe
        self._grid = grid
        # The arrays that the user was given, and may have changed, and those for interpolation.
        self._fields: dict[str, Array] = {}
        self._own_fields: dict[str, Array] = {}
        self._record: dict[str, Any] | None = None
        self._told: set[str] = set()
        self._snapshots: dict[float, Array] = {}
        self._given_snapshots: dict[float, Array] = {}

    @staticmethod
    def of_stored(stored: StoredRun) -> Solution:
        solution = Solution(stored, stored.grid, stored.recipe)
        solution._snapshots, solution._record = stored.snapshots, stored.findings
        solution._told = set(messages_of(stored.findings))
        return solution

    def __reduce__(self) -> tuple[Any, ...]:
        file = io.BytesIO()
        self._stored().write(file)
        return unpickle, (file.getvalue(),)

    def __copy__(self) -> Solution:
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__dict__)
        return twin

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the fields, the snapshots, the warnings and the equation, for `hjlab.load`."""
        draft = Path(f"{os.fspath(path)}.{os.getpid()}.partial")
        try:
            with draft.open("wb") as file:
                self._stored().write(file)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)

    def __repr__(self) -> str:
        shape = " x ".join(map(str, self._grid.shape))
        errors = errors_text(self._record)
        return f"<hjlab.{type(self).__name__} on {shape} nodes at t = {self.time:g}{errors}>"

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
    def figures(self) -> dict[str, float]:
        """Estimates of the error. "front_error" and "box_front_error" are mean gaps in cells, and
        "value_error" and "box_value_error" are shares of phi's range."""
        return dict(self._concluded()["figures"])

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

    def control(self, points: ArrayLike, time: ArrayLike | None = None) -> Array:
        """The optimal control at any points, with its components on the last axis.

        `time` is the time to go, for all points or for each; by default the whole of it. With
        snapshots it steers as `trajectory` does.
        """
        return self._inputs(points, time)[0]

    def disturbance(self, points: ArrayLike, time: ArrayLike | None = None) -> Array:
        """The optimal disturbance, as `control` gives the control."""
        return self._inputs(points, time)[1]

    def trajectory(self, start: ArrayLike) -> Trajectory:
        """The path from the state `start` on which both players act optimally."""
        if len(self._snapshots) < 3:
            raise ValueError("a trajectory needs phi as time goes; solve with snapshots=40 or so")
        state = self._grid.places("start", start).ravel()
        if len(state) != len(self._grid.shape):
            raise ValueError("start must be a single point")
        times, phis = list(self._snapshots), list(self._snapshots.values())
        times_run, states, inputs, outcome, clearance = self._equation_run().follow(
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

    def _equation_run(self) -> _core.Run:
        return self._run.equation if isinstance(self._run, StoredRun) else self._run

    def _stored(self) -> StoredRun:
        findings = {**self._concluded(), "warnings": self.warnings}
        values = {name: self._read(name) for name in self.fields}
        state = self.time, self.steps, self._run.inputs
        return StoredRun(self._grid, self._recipe, *state, values, self._snapshots, findings)

    def _inputs(self, points: ArrayLike, time: ArrayLike | None) -> list[Array]:
        if not self._run.inputs:
            raise ValueError("there are no players; solve with a hjlab.Dynamics in place of H")
        places = self._grid.places("points", points)
        history = self._history()
        to_go = self._times_to_go(time, places.shape[:-1], next(iter(history)))
        inputs = self._equation_run().inputs_at(
            list(history), list(history.values()), places.reshape(-1, places.shape[-1]), to_go
        )
        return self._by_player(inputs.reshape(*places.shape[:-1], inputs.shape[-1]))

    def _history(self) -> dict[float, Array]:
        """Two snapshots are the start and the end, and tell nothing of the time between."""
        earlier = self._snapshots if len(self._snapshots) > 2 else {}
        return earlier if self.time in earlier else {**earlier, self.time: self._own("phi")}

    def _times_to_go(self, time: ArrayLike | None, shape: tuple[int, ...], first: float) -> Array:
        times = real_array("time", self.time if time is None else time)
        slack = 1e-9 * max(abs(first), abs(self.time))
        rule = (
            f"the time to go lies from {first:g} to {self.time:g}"
            if first < self.time
            else f"phi is known only at {self.time:g}; solve with snapshots=40 or so"
        )
        require_all("time", times, (times >= first - slack) & (times <= self.time + slack), rule)
        try:
            return np.broadcast_to(np.clip(times, first, self.time), shape).flatten()
        except ValueError:
            raise ValueError(
                f"time has the shape {times.shape}; give one number, or one for each point {shape}"
            ) from None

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


def unpickle(contents: bytes) -> Solution:
    """Pickles name this function, so it must keep its name and its module."""
    return Solution.of_stored(read_stored(io.BytesIO(contents), "the pickle"))
