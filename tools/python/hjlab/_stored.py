"""A solution's file: a NumPy .npz with a JSON header. Reading it runs no code from it."""

from __future__ import annotations

import json
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import IO, Any

import numpy as np

from . import _core
from ._arrays import Array
from ._grid import Grid
from ._recipe import Recipe
from ._tracing import TracedTerms

FORMAT = 1
# What a control or a trajectory needs of a recipe, beside its arrays and terms.
EQUATION_KEYS = ("problem", "target", "obstacle", "tube", "start")


@dataclass(frozen=True)
class StoredRun:
    """A run at one time, which takes no more steps."""

    grid: Grid
    recipe: Recipe
    time: float
    steps: int
    #: The names of the players' inputs.
    inputs: list[str]
    values: dict[str, Array]
    snapshots: dict[float, Array]
    findings: dict[str, Any]

    @property
    def fields(self) -> list[str]:
        return list(self.values)

    def read(self, field: str) -> Array:
        return self.values[field].copy()

    def conclude(self) -> dict[str, Any]:
        return self.findings

    @cached_property
    def equation(self) -> _core.Run:
        """A run that only lends its H, so the plugins that solved it need not be there."""
        return _core.Run(self.recipe, "load", [], None)

    def write(self, file: IO[bytes]) -> None:
        equation = {key: getattr(self.recipe, key) for key in EQUATION_KEYS}
        header = {
            "format": FORMAT,
            "version": _core.version(),
            "domain": self.grid.box.tolist(),
            "periodic": self.grid.periodic,
            "time": self.time,
            "steps": self.steps,
            "inputs": self.inputs,
            "fields": self.fields,
            "snapshots": list(self.snapshots),
            "findings": self.findings,
            "equation": equation,
            "arrays": list(self.recipe.arrays),
            "terms": self.recipe.terms.nodes if self.recipe.terms else [],
        }
        members: dict[str, Any] = {
            "header": np.frombuffer(json.dumps(header, default=_plain).encode(), np.uint8),
            "phi": self.values["phi"],
            **_numbered("field", list(self.values.values())[1:]),
            **_numbered("snapshot", list(self.snapshots.values())),
            **_numbered("array", list(self.recipe.arrays.values())),
        }
        np.savez(file, **members)


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return dict(value)
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else float(value)


def _numbered(kind: str, arrays: list[Array]) -> dict[str, Array]:
    """Users' names stay in the header, since a member of a zip file cannot take any text."""
    return {f"{kind}_{n}": values for n, values in enumerate(arrays)}


def read_stored(file: IO[bytes], name: str) -> StoredRun:
    """Raises ValueError, with `name`, for a file that is not a whole solution."""
    try:
        members = np.load(file, allow_pickle=False)
        header = json.loads(members["header"].tobytes())
        if header["format"] <= FORMAT:
            return _read_members(header, members)
    except (OSError, EOFError, LookupError, TypeError, ValueError, zipfile.BadZipFile) as error:
        raise ValueError(
            f"{name} is not a solution that hjlab saved, or is damaged: {error}"
        ) from None
    raise ValueError(f"{name} has format {header['format']}, from a newer hjlab")


def _read_members(header: dict[str, Any], members: Mapping[str, Array]) -> StoredRun:
    def named(kind: str, names: list[Any]) -> dict[Any, Array]:
        return {
            name: np.require(members[f"{kind}_{n}"], float, "C") for n, name in enumerate(names)
        }

    values = {"phi": np.require(members["phi"], float, "C"), **named("field", header["fields"][1:])}
    snapshots = named("snapshot", header["snapshots"])
    grid = Grid(np.array(header["domain"], float), values["phi"].shape, tuple(header["periodic"]))
    shapes = {array.shape for array in [*values.values(), *snapshots.values()]}
    if shapes != {grid.shape} or grid.box.shape != (len(grid.shape), 2):
        raise ValueError("its arrays do not fit its grid")
    terms = TracedTerms()
    terms.nodes = [tuple(node) for node in header["terms"]]
    equation = {key: header["equation"][key] for key in EQUATION_KEYS}
    equation["problem"].pop("boundary_value", None)
    recipe = Recipe(
        intervals=grid.intervals,
        boundary=["periodic" if wraps else "extrapolate" for wraps in grid.periodic],
        scheme="upwind1",
        arrays=named("array", header["arrays"]),
        terms=terms,
        end=header["time"],
        cross_check="off",
        **equation,
    )
    time, steps, inputs, findings = (header[key] for key in ("time", "steps", "inputs", "findings"))
    return StoredRun(grid, recipe, time, steps, inputs, values, snapshots, findings)
