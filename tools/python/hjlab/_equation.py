"""Turns the arguments of `solve` into the recipe of a run."""

from __future__ import annotations

import numbers
import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, GridArrays, grid_array, is_mask, real_array
from ._distance import distance_on
from ._dynamics import Dynamics
from ._grid import Boundary, Grid, read_domain
from ._recipe import Plugin, Recipe
from ._scheme import Scheme
from ._terms import Term, constant, variables
from ._tracing import Tracer

Formula = str | Callable[..., Any]
DEFAULT_SCHEME = {
    "reconstructor": "weno5-z",
    "limiter": "sign-preserving",
    "numerical_hamiltonian": "godunov-or-lax-friedrichs",
}


class Options(TypedDict, total=False):
    """The optional arguments of `solve` and `Solver`. docs/python.md describes each."""

    shape: int | Sequence[int]
    arrays: Mapping[str, ArrayLike]
    parameters: Mapping[str, float]
    boundary: Boundary
    boundary_value: Formula | ArrayLike
    sources: ArrayLike
    second_order: str
    diffusivity: float
    curvature: Formula | ArrayLike
    speed_bounds: str | float | Sequence[str | float]
    tube: bool
    target: Formula | ArrayLike
    obstacle: Formula | ArrayLike
    arrival_time: bool
    scheme: Plugin | Scheme
    modifiers: Sequence[Plugin]
    start: float
    snapshots: int | ArrayLike
    cfl: float
    step: float
    max_step: float
    steady: float
    cross_check: str
    judge: str
    threads: int
    plugin_path: Sequence[str]


def _number(what: str, given: Any) -> float:
    if not isinstance(given, numbers.Real) or not np.isfinite(float(given)):
        raise ValueError(f"{what} is {given!r}; give a finite number")
    return float(given)


def _setting(what: str, given: Any) -> float:
    """A number, or a constant formula such as "1/3"."""
    value = _core.constant(given) if isinstance(given, str) else _number(what, given)
    if value == 0 and what == "step":
        raise ValueError("step: 0 is out of range: it must be positive")
    return value


def _flag(what: str, given: Any) -> bool:
    if str(given).lower() not in ("true", "false"):
        raise ValueError(f"{what} is {given!r}; give True or False")
    return str(given).lower() == "true"


def _is_array(given: Any) -> bool:
    return not (isinstance(given, str | numbers.Real) or callable(given))


def _snapshot_times(given: int | ArrayLike, start: float, end: float) -> list[float]:
    too_many = f"snapshots: more than {_core.max_snapshots} snapshots"
    if isinstance(given, numbers.Integral):
        if int(given) < 1:
            raise ValueError(f"snapshots is {given}; give a count of 1 or more, or a list of times")
        if int(given) > _core.max_snapshots:
            raise ValueError(too_many)
        return sorted(set(np.linspace(start, end, int(given) + 1).tolist()))
    if np.size(given) > _core.max_snapshots:
        raise ValueError(too_many)
    times = real_array("snapshots", given).ravel().tolist()
    if times and not start <= min(times) <= max(times) <= end:
        raise ValueError(f"snapshots must lie between the times {start:g} and {end:g}")
    return sorted({start, *times, end})


def _take_boundary_from_scheme(options: dict[str, Any]) -> None:
    """A scheme's own boundary replaces the other, and decides where the nodes lie."""
    if isinstance(scheme := options.get("scheme"), Mapping):
        options["scheme"] = dict(scheme)
        for key in scheme:
            if str(key).strip().lower() == "boundary" and scheme[key] is not None:
                options["boundary"] = options["scheme"].pop(key)


class Equation:
    """A problem with its functions traced, and with copies of its arrays."""

    def __init__(
        self,
        hamiltonian: Formula | Dynamics,
        initial: Formula | ArrayLike,
        domain: ArrayLike,
        end: float,
        options: Options,
    ) -> None:
        if unknown := options.keys() - Options.__optional_keys__:
            known = ", ".join(Options.__annotations__)
            raise TypeError(f"unknown argument {min(unknown)!r}; the optional ones are {known}")
        self.options: dict[str, Any] = {k: v for k, v in options.items() if v is not None}
        given = self.options
        _take_boundary_from_scheme(given)
        self.start = _number("start", given.get("start", 0))
        self.end = _number("end", end)
        self.snapshots = (
            _snapshot_times(given["snapshots"], self.start, self.end)
            if "snapshots" in given
            else []
        )
        self.plugin_path = [os.fspath(folder) for folder in given.get("plugin_path", [])]
        self.grid = self._read_grid(read_domain(domain), initial)
        self.arrays = GridArrays(self.grid.shape, given.get("arrays", {}))
        self._tracer = Tracer(self.arrays, given.get("parameters", {}))
        self._problem = {
            "name": "formula",
            "domain": self.grid.box.tolist(),
            "initial": self._field("initial", initial),
            **self._hamiltonian(hamiltonian),
            **self._given("parameters", "second_order", "diffusivity", "speed_bounds"),
            **self._fields("boundary_value", "curvature"),
        }
        if "sources" in given:
            sources = self.grid.places("sources", given["sources"])
            self._problem["sources"] = sources.reshape(-1, len(self.grid.shape)).tolist()
        self._sets = self._fields("target", "obstacle")

    def recipe(self, start: float, phi: Array | None = None, earlier_steps: int = 0) -> Recipe:
        """From the time `start` on, with `phi` in place of the initial data if it is given."""
        given = self.options
        timing = self._given("cfl", "step", "max_step", "steady")
        settings: dict[str, Any] = {
            **{key: _setting(key, value) for key, value in timing.items()},
            **{key: _flag(key, value) for key, value in self._given("tube").items()},
            **self._given("modifiers"),
            **self._sets,
        }
        return Recipe(
            problem=self._problem,
            arrays=self.arrays.named,
            terms=self._tracer.terms,
            intervals=self.grid.intervals,
            boundary=given.get("boundary", "outflow"),
            scheme=given.get("scheme", DEFAULT_SCHEME),
            phi=phi,
            arrival_time=bool(given.get("arrival_time")),
            start=start,
            end=self.end,
            earlier_steps=earlier_steps,
            cross_check=str(given.get("cross_check", "auto")),
            judge=str(given.get("judge", "auto")),
            **settings,
        )

    def _read_grid(self, box: Array, initial: Any) -> Grid:
        shape = self.options.get("shape")
        if shape is None:
            if not _is_array(initial):
                raise ValueError("initial is not an array, so give the grid's nodes as shape=")
            shape = grid_array("initial", initial, len(box)).shape
        return Grid.of(box, shape, self.options.get("boundary", "outflow"), self.plugin_path)

    def _given(self, *keys: str) -> dict[str, Any]:
        return {key: self.options[key] for key in keys if key in self.options}

    def _fields(self, *keys: str) -> dict[str, str]:
        return {key: self._field(key, value) for key, value in self._given(*keys).items()}

    def _field(self, what: str, given: Any) -> str:
        """The formula of a function of x and t. A mask stands for its signed distance."""
        if callable(given):
            time = constant(self.start) if what == "initial" else Term("t")
            arguments = {"x": variables("x", len(self.grid.shape)), "t": time}
            return self._tracer.formula(what, given, arguments)
        if not _is_array(given):
            return str(given)
        return self.arrays.add(what, self.level_set(what, given))

    def level_set(self, what: str, given: ArrayLike) -> Array:
        values = self.arrays.on_grid(what, given)
        return distance_on(self.grid, what, given) if is_mask(given) else values

    def _hamiltonian(self, given: Formula | Dynamics) -> dict[str, Any]:
        dimension = len(self.grid.shape)
        if isinstance(given, Dynamics):
            return given.problem_keys(self._tracer, dimension)
        if callable(given):
            x, p = variables("x", dimension), variables("p", dimension)
            arguments = {"x": x, "p": p, "t": Term("t"), "phi": Term("phi")}
            given = self._tracer.formula("the Hamiltonian", given, arguments)
        return {"hamiltonian": given}
