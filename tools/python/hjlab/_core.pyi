from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ._arrays import Array
from ._recipe import Recipe

_Report = Callable[[float], object] | None

max_snapshots: int

class RunError(RuntimeError): ...

class Run:
    def __init__(
        self, recipe: Recipe, caller: str, plugin_path: Sequence[str], threads: int | None
    ) -> None: ...
    @property
    def time(self) -> float: ...
    @property
    def steps(self) -> int: ...
    @property
    def is_finished(self) -> bool: ...
    @property
    def fields(self) -> list[str]: ...
    @property
    def inputs(self) -> list[str]: ...
    def advance(self, stop: float, most_steps: int | None, progress: _Report) -> None: ...
    def read(self, field: str) -> Array: ...
    def conclude(self) -> dict[str, Any]: ...
    def inputs_at(
        self, times: Sequence[float], phis: Sequence[Array], points: Array, times_to_go: Array
    ) -> Array: ...
    def follow(
        self, times: Sequence[float], phis: Sequence[Array], start: Sequence[float]
    ) -> tuple[Array, Array, Array, str, float]: ...

def version() -> str: ...
def constant(formula: str) -> float: ...
def read_results(path: str) -> str: ...
def grid_axes(manifest: Mapping[str, Any]) -> list[list[Array]]: ...
def prefix() -> str: ...
def periodic_axes(boundary: object, dimension: int, plugin_path: Sequence[str]) -> list[bool]: ...
def signed_distance(
    phi: Array, spacing: Sequence[float], periodic: Sequence[bool], threads: int | None
) -> Array: ...
def extend(
    values: Array,
    phi: Array,
    spacing: Sequence[float],
    periodic: Sequence[bool],
    threads: int | None,
) -> Array: ...
def travel_time(
    speed: Array,
    spacing: Sequence[float],
    periodic: Sequence[bool],
    sources: Array,
    front: Array,
    order: int,
    threads: int | None,
    progress: _Report,
) -> Array: ...
def ray(
    times: Array, spacing: Sequence[float], periodic: Sequence[bool], start: Array
) -> Array: ...
def interpolate(
    values: Array,
    origin: Sequence[float],
    spacing: Sequence[float],
    periodic: Sequence[bool],
    points: Array,
    degree: int,
) -> Array: ...
def run_study(
    manifest: Mapping[str, Any] | None,
    file: str,
    overrides: Sequence[str],
    out: str,
    resume: bool,
    fields: Sequence[str],
    plugin_path: Sequence[str],
    threads: int | None,
    progress: _Report,
) -> tuple[str, list[str], list[tuple[dict[str, Array], list[Array]]]]: ...
