"""Signed distances and travel times on arrays."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, grid_array, is_mask, require_all
from ._grid import Boundary, Grid, read_domain
from ._progress import Progress, reporter
from ._recipe import Recipe
from ._warnings import messages_of, warn

RECONSTRUCTORS = {1: "upwind1", 3: "weno3-jp", 5: "weno5-z"}


def distance_on(grid: Grid, what: str, given: ArrayLike) -> Array:
    values = grid_array(what, given, len(grid.shape))
    try:
        phi = 1 - 2 * values if is_mask(given) else values
        return _core.signed_distance(phi, grid.spacing.tolist(), grid.periodic)
    except ValueError as error:
        raise ValueError(f"{what}: {error}") from None


def signed_distance(phi: ArrayLike, domain: ArrayLike, *, boundary: Boundary = "outflow") -> Array:
    """The distance from each node to the zero set of `phi`, negative inside.

    Inside is where `phi` is negative, or True in a boolean mask. No node changes sign. `boundary`
    tells which axes are periodic.
    """
    box = read_domain(domain)
    return distance_on(Grid.of(box, grid_array("phi", phi, len(box)).shape, boundary), "phi", phi)


def travel_time(
    speed: ArrayLike,
    sources: ArrayLike,
    domain: ArrayLike,
    *,
    order: int = 1,
    boundary: Boundary = "outflow",
    threads: int | None = None,
    progress: Progress = None,
) -> Array:
    """The least time from any of `sources` to each node: the solution of speed |grad T| = 1.

    `sources` are points, on or between nodes. A speed of 0 is a wall, and a node that cannot be
    reached gets infinity. `order` is 1, 3 or 5; above 1 it pays only where the speed is smooth.
    """
    box = read_domain(domain)
    speeds = grid_array("speed", speed, len(box))
    require_all("speed", speeds, speeds >= 0, "a travel speed cannot be negative")
    if order not in RECONSTRUCTORS:
        raise ValueError(f"order is {order!r}; it may be 1, 3 or 5")
    grid = Grid.of(box, speeds.shape, boundary)
    if np.size(sources) == 0:
        raise ValueError("sources is empty; give at least one point")
    places = grid.places("sources", sources).reshape(-1, len(box))
    for n in np.flatnonzero(grid.interpolate(speeds, places, 1) == 0):
        raise ValueError(f"sources[{n}] lies in a wall, where the speed is 0")
    squares = " + ".join(f"p{axis + 1}^2" for axis in range(len(box)))
    problem = {
        "name": "formula",
        "domain": box.tolist(),
        "hamiltonian": f"c*sqrt({squares}) - 1",
        "initial": "0",
        "sources": places.tolist(),
    }
    scheme = {
        "reconstructor": RECONSTRUCTORS[order],
        "numerical_hamiltonian": "godunov",
        "driver": "fast-sweeping",
    }
    recipe = Recipe(problem, grid.intervals, boundary, scheme, {"c": speeds}, cross_check="off")
    run = _core.Run(recipe, "travel_time", [], threads)
    with reporter(progress) as report:
        run.advance(np.inf, None, report)
    record = run.conclude()
    # Infinity in the result says so already.
    record["warnings"] = [doubt for doubt in record["warnings"] if doubt["kind"] != "unreached"]
    for message in messages_of(record):
        warn(message)
    return run.read("phi")
