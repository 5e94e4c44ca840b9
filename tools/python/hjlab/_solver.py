"""Solving in one call, or a step at a time."""

from __future__ import annotations

import bisect
import copy
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array
from ._dynamics import Dynamics
from ._equation import Equation, Formula, Options
from ._progress import Progress, reporter
from ._solution import Solution
from ._warnings import Doubt

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Solver(Solution):
    """A solution that your own loop moves on in time. It takes the arguments of `solve`."""

    _run: _core.Run

    def __init__(
        self,
        hamiltonian: Formula | Dynamics,
        initial: Formula | ArrayLike,
        domain: ArrayLike,
        end: float,
        **options: Unpack[Options],
    ) -> None:
        self._equation = Equation(hamiltonian, initial, domain, end, options)
        run = self._new_run(self._equation, self._equation.start)
        super().__init__(run, self._equation.grid, self._equation.recipe(self._equation.start))
        # What the runs before the last restart have found.
        self._earlier_warnings: dict[str, Doubt] = {}
        self._earlier_arrival: Array | None = None
        self._keep_snapshot()

    @property
    def finished(self) -> bool:
        """Whether it has reached the end time, or the steady state that was asked for."""
        return self._run.is_finished

    @property
    def warnings(self) -> list[Doubt]:
        present = {doubt["kind"]: doubt for doubt in super().warnings}
        earlier = [doubt for kind, doubt in self._earlier_warnings.items() if kind not in present]
        return earlier + super().warnings

    def _read(self, name: str) -> Array:
        values = super()._read(name)
        if name == "arrival_time" and self._earlier_arrival is not None:
            np.minimum(values, self._earlier_arrival, out=values)
        return values

    def step(self) -> float:
        """Takes one time step, and returns its length."""
        if self.finished:
            raise ValueError(f"the solver has finished, at t = {self.time:g}")
        before = self.time
        self._advance(self._equation.end, 1, False)
        return self.time - before

    def advance(self, until: float | None = None, *, progress: Progress = None) -> None:
        """Steps to exactly the time `until`, or to the end. After Ctrl-C it can go on."""
        end = self._equation.end
        stop = end if until is None else until
        if not self.time <= stop <= end + 1e-12 * (end - self._equation.start):
            raise ValueError(
                f"until is {stop:g}; it must lie from {self.time:g} to the end, {end:g}"
            )
        self._advance(min(stop, end), None, progress)

    def restart(
        self, phi: ArrayLike | None = None, *, arrays: Mapping[str, ArrayLike] | None = None
    ) -> None:
        """Goes on from the present time with a new phi, new values for some `arrays`, or both."""
        equation = copy.copy(self._equation)
        equation.arrays = copy.copy(equation.arrays)
        equation.arrays.replace(arrays or {})
        start = self._run.read("phi") if phi is None else equation.level_set("phi", phi).copy()
        run = self._new_run(equation, self.time, start, self.steps)
        self._earlier_warnings = {doubt["kind"]: doubt for doubt in self.warnings}
        if "arrival_time" in self.fields:
            self._earlier_arrival = self._read("arrival_time")
        self._equation, self._run = equation, run
        self._recipe = equation.recipe(equation.start)
        self._forget()
        self._keep_snapshot()

    @staticmethod
    def _new_run(
        equation: Equation, start: float, phi: Array | None = None, earlier_steps: int = 0
    ) -> _core.Run:
        recipe = equation.recipe(start, phi, earlier_steps)
        return _core.Run(recipe, "solve", equation.plugin_path, equation.options.get("threads"))

    def _advance(self, until: float, most_steps: int | None, progress: Progress) -> None:
        times = self._equation.snapshots
        first, last = bisect.bisect_right(times, self.time), bisect.bisect_left(times, until)
        stops = times[first : last if most_steps is None else min(last, first + most_steps)]
        with reporter(progress) as report:
            for stop in [*stops, until][:most_steps]:
                self._forget()
                try:
                    self._run.advance(stop, most_steps, report)
                finally:
                    self._keep_snapshot()
        if self.finished:
            self._concluded()

    def _forget(self) -> None:
        self._fields = {}
        self._own_fields = {}
        self._record = None

    def _keep_snapshot(self) -> None:
        times = self._equation.snapshots
        index = bisect.bisect_left(times, self.time)
        if times and (times[index : index + 1] == [self.time] or self.finished):
            self._snapshots[self.time] = self._run.read("phi")
            self._given_snapshots.pop(self.time, None)


def solve(
    hamiltonian: Formula | Dynamics,
    initial: Formula | ArrayLike,
    domain: ArrayLike,
    end: float,
    *,
    progress: Progress = None,
    **options: Unpack[Options],
) -> Solution:
    """Solves phi_t + H = 0 up to the time `end`.

    hamiltonian: a formula such as "c*hypot(px, py)", a function of (x, p, t) written with NumPy,
        or a Dynamics.
    initial: phi on the nodes, whose shape is the grid; a boolean mask, True inside; or a formula
        or function of x, with `shape=`.
    domain: (lower, upper) for each axis.
    arrays, parameters: named arrays and numbers that the formulas may read.
    boundary: "outflow" by default; one name, or one for each axis.
    scheme: the name of a reconstructor or a discretisation, a Scheme, or a dict as in a manifest.
        The default is weno5-z with the sign-preserving limiter, and Godunov's Hamiltonian where
        that has a closed form.
    tube, target, obstacle, arrival_time, snapshots: for reachability.
    judge: "front" or "values", for the estimate among `figures` that warns when it is too large.

    Also: boundary_value, sources, curvature, second_order, diffusivity, speed_bounds, modifiers,
    start, cfl, step, max_step, steady, cross_check, threads, plugin_path and progress.

    Bad input raises ValueError, and a run that fails raises RunError. Doubts about the result are
    in its `warnings`, and are issued as SolutionWarning.
    """
    solver = Solver(hamiltonian, initial, domain, end, **options)
    solver.advance(progress=progress)
    return solver
