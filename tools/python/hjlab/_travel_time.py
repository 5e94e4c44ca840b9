"""Travel times on arrays, and the rays that lead back from them."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, grid_array, require_all
from ._distance import level_set_of, masked_as, require_shape, unmasked
from ._grid import Boundary, Grid, read_domain
from ._progress import Progress, reporter
from ._recipe import Recipe
from ._warnings import messages_of, warn

SCHEMES: dict[int, dict[str, Any]] = {
    1: {"reconstructor": "upwind1", "driver": {"name": "fast-marching", "order": 1}},
    2: {"reconstructor": "upwind1", "driver": "fast-marching"},
    3: {"reconstructor": "weno3-jp", "driver": "fast-sweeping"},
    5: {"reconstructor": "weno5-z", "driver": "fast-sweeping"},
}


def travel_time(
    speed: ArrayLike,
    sources: ArrayLike | None = None,
    domain: ArrayLike | None = None,
    *,
    front: ArrayLike | None = None,
    order: int = 2,
    boundary: Boundary = "outflow",
    threads: int | None = None,
    progress: Progress = None,
) -> Array:
    """The least time from `sources` or a `front` to each node: the solution of speed |grad T| = 1.

    `sources` are points, on or between nodes. `front` is a level-set function or a boolean mask,
    and the time grows from its zero set to both sides. A speed of 0 or a masked entry is a wall,
    and a node that cannot be reached gets infinity. `order` is 1 or 2, or for point sources in a
    smooth speed 3 or 5.
    """
    if domain is None:
        raise TypeError("travel_time() needs a domain")
    if order not in SCHEMES:
        raise ValueError(f"order is {order!r}; it may be 1, 2, 3 or 5")
    box = read_domain(domain)
    phi = np.empty(0)
    if front is not None:
        phi = masked_as(np.nan, front, level_set_of("front", unmasked(front), len(box)))
        speed = np.full(phi.shape, speed) if np.isscalar(speed) else speed
    speeds = grid_array("speed", unmasked(speed), len(box))
    require_all("speed", speeds, speeds >= 0, "a travel speed cannot be negative")
    grid = Grid.of(box, speeds.shape, boundary)
    if front is not None:
        require_shape("front", phi, grid)
        speeds = masked_as(0, front, speeds)

    places = np.empty((0, len(box)))
    if sources is not None and np.size(sources) > 0:
        places = grid.places("sources", sources).reshape(-1, len(box))
    elif front is None:
        raise ValueError("sources is empty; give at least one point, or a front")
    for n in np.flatnonzero(grid.interpolate(speeds, places, 1) == 0):
        raise ValueError(f"sources[{n}] lies in a wall, where the speed is 0")

    if order <= 2 and _needs_no_plugin(boundary):
        spacing, offsets = grid.spacing.tolist(), places - box[:, 0]
        with reporter(progress) as report:
            return _core.travel_time(
                speeds, spacing, grid.periodic, offsets, phi, int(order), threads, report
            )
    if front is not None:
        raise ValueError('a front takes the order 1 or 2, and the boundary "outflow" or "periodic"')
    squares = " + ".join(f"p{axis + 1}^2" for axis in range(len(box)))
    problem = {
        "name": "formula",
        "domain": box.tolist(),
        "hamiltonian": f"c*sqrt({squares}) - 1",
        "initial": "0",
        "sources": places.tolist(),
    }
    scheme = {**SCHEMES[order], "numerical_hamiltonian": "godunov"}
    recipe = Recipe(problem, grid.intervals, boundary, scheme, {"c": speeds}, cross_check="off")
    return _solved_by_run(recipe, threads, progress)


def _needs_no_plugin(boundary: Boundary) -> bool:
    entries = boundary if isinstance(boundary, list | tuple) else [boundary]
    return all(entry in ("outflow", "periodic") for entry in entries)


def _solved_by_run(recipe: Recipe, threads: int | None, progress: Progress) -> Array:
    run = _core.Run(recipe, "travel_time", [], threads)
    with reporter(progress) as report:
        run.advance(np.inf, None, report)
    record = run.conclude()
    # Infinity in the result says so already.
    record["warnings"] = [doubt for doubt in record["warnings"] if doubt["kind"] != "unreached"]
    for message in messages_of(record):
        warn(message)
    return run.read("phi")


def ray(
    times: ArrayLike, start: ArrayLike, domain: ArrayLike, *, boundary: Boundary = "outflow"
) -> Array:
    """The quickest path from the point `start` back to a source or front of `times`.

    Each row is a point, less than a cell from the last. The path goes on past the end of a periodic
    axis, with no jump.
    """
    box = read_domain(domain)
    is_unreached = masked_as(1, times, np.asarray(times) == np.inf)
    finite = grid_array("times", np.where(is_unreached, 0, times), len(box))
    grid = Grid.of(box, finite.shape, boundary)
    point = grid.places("start", start)
    if point.size != len(box):
        raise ValueError("start must be a single point")
    values = np.where(is_unreached, np.inf, finite)
    path = _core.ray(values, grid.spacing.tolist(), grid.periodic, point - box[:, 0])
    return np.asarray(path + box[:, 0])
