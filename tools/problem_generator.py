"""Seeded problems whose answers are known without hjlab, and how far its results are from them.

Each family is written in units in which the box is about [-1, 1] on each axis, and is then solved
in random units of length, time and phi.
"""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import hjlab
import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Array = NDArray[np.float64]

# A result is wrong if it is off by more than one of these.
FRONT_CELLS, VOLUME_SHARE, VALUE_SHARE = 2.0, 0.1, 0.05
# A set of fewer cells has no volume to speak of.
LEAST_VOLUME = 20
# The answers and the measurement below are no more accurate than this.
FRONT_NOISE, VALUE_NOISE = 0.05, 1e-3

SCHEMES: list[Any] = [
    "upwind1",
    "eno2",
    "weno3-jp",
    "weno5-jp",
    {"reconstructor": "weno5-z", "limiter": "sign-preserving"},
    {"reconstructor": "weno5-zq", "numerical_hamiltonian": "lax-friedrichs"},
]


@dataclass
class Job:
    """Formulas read X Y Z, PX PY PZ, PXX PXY PYY, T and PHI."""

    wanted: str
    box: list[tuple[float, float]]
    hamiltonian: str
    initial: str | NDArray[Any]
    end: float
    answer: Array
    options: dict[str, Any] = field(default_factory=dict)
    #: Where the answer holds, if not everywhere.
    counted: NDArray[np.bool_] | None = None


@dataclass(frozen=True)
class Outcome:
    seed: int
    family: str
    wanted: str
    #: In cells for a front, and as a share of the range for values.
    error: float
    volume_error: float
    figures: dict[str, float]
    warnings: list[str]

    @property
    def excess(self) -> float:
        if self.wanted == "values":
            return self.error / VALUE_SHARE
        return max(self.error / FRONT_CELLS, self.volume_error / VOLUME_SHARE)

    @property
    def is_wrong(self) -> bool:
        return self.excess > 1

    @property
    def is_bounded(self) -> bool:
        """Whether twice the estimate, of the grid and the box together, bounds the error."""
        name, noise = ("front", FRONT_NOISE) if self.wanted == "front" else ("value", VALUE_NOISE)
        estimate = sum(self.figures.get(f"{part}{name}_error", 0) for part in ("", "box_"))
        return self.error <= 2 * estimate + noise


def between(rng: Generator, least: float, most: float) -> float:
    """Evenly spread in the logarithm."""
    return math.exp(rng.uniform(math.log(least), math.log(most)))


def cube(rng: Generator, dimension: int) -> tuple[list[tuple[float, float]], Array, float]:
    """The box, its nodes with the coordinates on the first axis, and its spacing."""
    count = round(between(rng, *{1: (30, 300), 2: (28, 100), 3: (18, 36)}[dimension]))
    box = [(-1.0, 1.0)] * dimension
    return box, np.array(hjlab.nodes(box, count + 1)), 2 / count


def offsets(x: Array, centre: Array) -> Array:
    return np.asarray((x.T - centre).T)


def distance_to(x: Array, centre: Array) -> Array:
    return np.asarray(np.linalg.norm(offsets(x, centre), axis=0))


def norm_text(terms: list[str]) -> str:
    return "sqrt(" + " + ".join(f"({term})^2" for term in terms) + ")"


def linear_text(row: Array, names: list[str]) -> str:
    return " + ".join(f"({weight})*{name}" for weight, name in zip(row, names, strict=False))


def ball_text(centre: Array, radius: float) -> str:
    return norm_text([f"{x} - ({c})" for x, c in zip("XYZ", centre, strict=False)]) + f" - {radius}"


def directions(dimension: int) -> Array:
    if dimension == 1:
        return np.array([[-1.0], [1.0]])
    if dimension == 2:
        angle = np.linspace(0, 2 * np.pi, 240, endpoint=False)
        return np.stack([np.cos(angle), np.sin(angle)], axis=1)
    height = np.linspace(-1, 1, 600)
    angle, ring = np.arange(600) * np.pi * (3 - np.sqrt(5)), np.sqrt(1 - height**2)
    return np.stack([ring * np.cos(angle), ring * np.sin(angle), height], axis=1)


def growth(rng: Generator) -> Job:
    """A ball grows at an elliptic speed in a wind, by Hopf's formula. It may be as small as a node,
    be a mask, or be cut by the box."""
    dimension = int(rng.choice([1, 2, 2, 2, 2, 3]))
    box, x, h = cube(rng, dimension)
    turn = np.linalg.qr(rng.normal(size=(dimension, dimension)))[0]
    shape = np.diag([1, *rng.uniform(0.35, 1, dimension - 1)]) @ turn
    wind = turn[0] * rng.choice([0, rng.uniform(0, 0.9), rng.uniform(1, 1.6)])
    centre, radius = rng.uniform(-0.5, 0.5, dimension), between(rng, 0.5 * h, 0.4)
    form, end = rng.choice(["formula", "array", "mask"]), rng.uniform(0.2, 0.7)
    if form != "mask" and rng.random() < 0.35:
        centre[0], radius = rng.choice([-1, 1]) * rng.uniform(0.8, 1.1), rng.uniform(0.2, 0.5)
    initial: Any = distance_to(x, centre) - radius
    if form == "mask":
        initial = initial <= max(0, initial.min())
        centre = x[:, initial].mean(axis=1)
        radius = h * (initial.sum() / [2, np.pi, 4 * np.pi / 3][dimension - 1]) ** (1 / dimension)
    normals = directions(dimension)
    reach = radius + end * (np.linalg.norm(normals @ shape.T, axis=1) + normals @ wind)
    points = offsets(x, centre).reshape(dimension, -1).T.astype(np.float32)
    answer = (points @ normals.T.astype(np.float32) - reach.astype(np.float32)).max(axis=1)
    names = ["PX", "PY", "PZ"]
    hamiltonian = norm_text([linear_text(row, names) for row in shape])
    return Job(
        "front",
        box,
        f"{hamiltonian} + {linear_text(wind, names)}",
        ball_text(centre, radius) if form == "formula" else initial,
        end,
        answer.reshape(x.shape[1:]).astype(float),
    )


def transport(rng: Generator) -> Job:
    """An ellipse, which may be thin, is turned or stretched, by characteristics. It may leave the
    box and come back."""
    box, x, h = cube(rng, 2)
    centre = rng.uniform(-0.7, 0.7, 2)
    long, short = rng.uniform(0.15, 0.4), between(rng, 1.5 * h, 0.35)

    def ellipse(at: Array) -> Array:
        u, v = offsets(at, centre)
        return np.asarray(min(long, short) * (np.hypot(u / long, v / short) - 1))

    kind = rng.choice(["rotation", "shear", "vortex"])
    if kind == "rotation":
        end = rng.uniform(0.5, 2 * np.pi)
        cos, sin = np.cos(end), np.sin(end)
        hamiltonian, foot = "X*PY - Y*PX", [cos * x[0] + sin * x[1], cos * x[1] - sin * x[0]]
    elif kind == "shear":
        end, drift = rng.uniform(0.3, 1.5), -centre[1] * rng.uniform(0, 1)
        hamiltonian = f"Y*PX + ({drift})*PY"
        foot = [x[0] - end * x[1] + drift * end**2 / 2, x[1] - drift * end]
    else:
        end, foot = rng.uniform(0.5, 5), list(x)
        flow = "cos(pi*X/2)^2*sin(pi*Y)*PX - cos(pi*Y/2)^2*sin(pi*X)*PY"
        hamiltonian = f"cos(pi*T/{end})*({flow})"
    radii = norm_text([f"(X - ({centre[0]}))/{long}", f"(Y - ({centre[1]}))/{short}"])
    initial = ellipse(x) if rng.random() < 0.6 else f"{min(long, short)}*({radii} - 1)"
    options = {"modifiers": [{"name": "reinitialize", "every": 20}]} if rng.random() < 0.2 else {}
    return Job("front", box, hamiltonian, initial, end, ellipse(np.array(foot)), options)


def wall(rng: Generator) -> Job:
    """A front meets a thin wall, of zero speed or an obstacle, and goes round its end if it has
    one. The shortest paths are straight but for that corner."""
    box, x, h = cube(rng, 2)
    centre, radius = np.array([-0.5, rng.uniform(-0.5, 0)]), rng.uniform(0.12, 0.25)
    end = rng.uniform(0.7, 1.3)
    is_obstacle, is_closed = rng.random() < 0.5, rng.random() < 0.6
    tilt = float(rng.choice([0, 0.4, -0.4])) if is_closed else 0
    across = x[0] + tilt * x[1] - (place := rng.uniform(0.1, 0.3))
    half = h * (between(rng, 0.2, 2) if is_obstacle else between(rng, 0.55, 2))
    top = 2 if is_closed else rng.uniform(0.1, 0.4)
    barrier = np.maximum(abs(across) - half, x[1] - top)
    near, far = np.array([place - half, top]), np.array([place + half, top])
    path = distance_to(x, centre)
    slope = (near[1] - centre[1]) / (near[0] - centre[0])
    is_shaded = (across > -half) & (x[1] - centre[1] < slope * (x[0] - centre[0]))
    rest = np.where((across > half) & (x[1] < top), 2 * half + distance_to(x, far), 0)
    detour = np.linalg.norm(near - centre) + np.where(rest > 0, rest, distance_to(x, near))
    path = np.where(across > 0, 9, path) if is_closed else np.where(is_shaded, detour, path)
    options: dict[str, Any] = {"arrays": {"c": 1.0 * (barrier >= 0)}}
    if is_obstacle:
        options = {"obstacle": f"max(abs(X + ({tilt})*Y - {place}) - {half}, Y - {top})"}
    if rng.random() < 0.25:
        options["modifiers"] = [{"name": "reinitialize", "every": 10}]
    hamiltonian = ("" if is_obstacle else "c*") + "hypot(PX, PY)"
    initial, answer = distance_to(x, centre) - radius, np.minimum(path - radius - end, 1)
    return Job("front", box, hamiltonian, initial, end, answer, options, barrier > h)


def layers(rng: Generator) -> Job:
    """A straight front passes into a slower or faster medium. Its travel times add up."""
    _, (line,), h = cube(rng, 1)
    slow, edge = between(rng, 0.03, 3), line[int(len(line) * rng.uniform(0.3, 0.5))] + h / 2
    start, stop = -1 + rng.uniform(3, 6) * h, rng.uniform(0.3, 0.8)
    end = edge - start + (stop - edge) / slow
    arrays = {"c": np.where(line < edge, 1, slow)}
    initial = abs(line + 1 - 2 * h) - (start + 1 - 2 * h)
    return Job("front", [(-1, 1)], "c*abs(PX)", initial, end, line - stop, {"arrays": arrays})


def braking(rng: Generator) -> Job:
    """A car must stay within a fence, which may be the box's own face. It brakes at once."""
    box, (x, v), _ = cube(rng, 2)
    brake, fence = rng.uniform(0.5, 2), float(rng.choice([1, rng.uniform(0.5, 0.95)]))
    end = rng.uniform(0.5, 1.3) / brake
    time = np.minimum(abs(v) / brake, end)
    answer = fence - np.maximum(abs(x), abs(x + v * time - np.sign(v) * brake * time**2 / 2))
    boundary = rng.choice(["outflow", "outflow", "extrapolate", "away-from-zero"])
    initial = fence - abs(x) if rng.random() < 0.6 else f"{fence} - abs(X)"
    options = {"tube": True, "boundary": str(boundary)}
    return Job("front", box, f"-Y*PX - {brake}*abs(PY)", initial, end, answer, options)


def shrinking(rng: Generator) -> Job:
    """A circle shrinks by its curvature, as r² = r₀² - 2t. The box may cut it."""
    box = [(-1.0, 1.0)] * 2
    x = np.array(hjlab.nodes(box, int(rng.integers(24, 48))))
    centre, radius = rng.uniform(-0.6, 0.6, 2), rng.uniform(0.3, 0.6)
    end = rng.uniform(0.1, 0.4) * radius**2
    bend = "(PXX*PY^2 - 2*PXY*PX*PY + PYY*PX^2)/(PX^2 + PY^2 + 1e-12)"
    answer = np.sqrt(distance_to(x, centre) ** 2 + 2 * end) - radius
    options = {"second_order": bend, "diffusivity": 1}
    return Job("front", box, "0", distance_to(x, centre) - radius, end, answer, options)


def waves(rng: Generator) -> Job:
    """Periodic waves steepen under |p|²/2, by the Hopf-Lax formula and brute force."""
    dimension = int(rng.choice([1, 1, 2, 3]))
    count = round(between(rng, *{1: (20, 200), 2: (20, 80), 3: (16, 32)}[dimension]))
    box, end = [(-1.0, 1.0)] * dimension, between(rng, 0.03, 0.6)
    line, feet = np.linspace(-1, 1, count, endpoint=False), np.linspace(-3, 3, 3001)
    answer, terms = np.zeros(()), []
    for name in "XYZ"[:dimension]:
        number, phase = int(rng.integers(1, 5)), rng.uniform(0, 6)
        terms.append(f"sin({number}*pi*{name} + {phase})/{number * np.pi}")
        at_feet = np.sin(number * np.pi * feet + phase) / (number * np.pi)
        along = (at_feet + (line[:, None] - feet) ** 2 / (2 * end)).min(axis=1)
        answer = np.add.outer(answer, along)
    hamiltonian = " + ".join(f"P{name}^2/2" for name in "XYZ"[:dimension])
    return Job("values", box, hamiltonian, " + ".join(terms), end, answer, {"boundary": "periodic"})


def riemann(rng: Generator) -> Job:
    """A kink under an H that is not convex, by Hopf's formula."""
    box, (x,), _ = cube(rng, 1)
    inner, outer, slope = rng.uniform(0.6, 1.2), rng.uniform(1.7, 2.2), rng.uniform(1.5, 2.2)
    end, sign = rng.uniform(0.3, 1), int(rng.choice([-1, -1, 1]))
    p = np.linspace(-slope, slope, 2001)
    planes = np.outer(x, p) - end * (p**2 - inner**2) * (p**2 - outer**2) / 4
    hamiltonian = f"(PX^2 - {inner**2})*(PX^2 - {outer**2})/4"
    initial = sign * slope * abs(x) if rng.random() < 0.5 else f"{sign * slope}*abs(X)"
    answer = sign * (sign * planes).max(axis=1)
    return Job("values", box, hamiltonian, initial, end, answer, {"boundary": "extrapolate"})


def regulator(rng: Generator) -> Job:
    """A linear system with quadratic costs, by Riccati's equation. Its paths may leave the box."""
    dimension = int(rng.choice([1, 2, 2]))
    box, x, _ = cube(rng, dimension)
    drift = rng.normal(0, 0.6, (dimension, dimension))
    gain, end = between(rng, 0.3, 3), rng.uniform(0.3, 1.2)
    weight = (first := between(rng, 0.2, 1.5)) * (unit := np.eye(dimension))

    def rate(at: Array) -> Array:
        return np.asarray(drift.T @ at + at @ drift - gain * at @ at + unit)

    for _ in range(200):
        weight = weight + end / 200 * rate(weight + end / 400 * rate(weight))
    names = list("XY"[:dimension])
    hamiltonian = " + ".join(
        f"{gain / 2}*P{name}^2 - ({linear_text(row, names)})*P{name} - {name}^2/2"
        for name, row in zip(names, drift, strict=True)
    )
    formula = " + ".join(f"{first / 2}*{name}^2" for name in names)
    initial = first / 2 * (x**2).sum(axis=0) if rng.random() < 0.5 else formula
    answer = np.einsum("i...,ij,j...", x, weight, x) / 2
    return Job("values", box, hamiltonian, initial, end, answer)


def plume(rng: Generator) -> Job:
    """A Gaussian drifts, and may spread, by the heat kernel. It may be narrow, or come from
    beyond a face."""
    dimension = int(rng.choice([1, 1, 2]))
    box, x, h = cube(rng, dimension)
    centre, width = rng.uniform(-0.9, 0.9, dimension), between(rng, 1.5 * h, 0.4)
    end = rng.uniform(0.4, 1.2)
    wind = (rng.uniform(-0.6, 0.6, dimension) - centre) / end
    diffusivity = float(rng.choice([0, min(between(rng, 0.003, 0.1), 100 * h**2)]))
    spread = width**2 + 2 * diffusivity * end
    answer = np.exp(-(distance_to(x, centre + end * wind) ** 2) / (2 * spread))
    answer *= (width**2 / spread) ** (dimension / 2)
    initial: Any = f"exp(-({ball_text(centre, 0)})^2/{2 * width**2})"
    if rng.random() < 0.5:
        initial = np.exp(-(distance_to(x, centre) ** 2) / (2 * width**2))
    laplacian = " + ".join(["PXX", "PYY"][:dimension])
    options = {"second_order": f"{diffusivity}*({laplacian})"} if diffusivity else {}
    return Job("values", box, linear_text(wind, ["PX", "PY"]), initial, end, answer, options)


def option(rng: Generator) -> Job:
    """A call or a put, by the formula of Black and Scholes. The box may end near the strike."""
    strike, volatility = rng.uniform(0.3, 0.85), rng.uniform(0.15, 0.5)
    rate, end = rng.uniform(0, 0.08), rng.uniform(0.3, 2)
    (price,) = hjlab.nodes([(0, 1)], int(rng.integers(30, 90)))
    width, paid = volatility * np.sqrt(end), strike * np.exp(-rate * end)
    upper = np.log(np.maximum(price, 1e-9) / paid) / width + width / 2
    normal = np.vectorize(lambda z: (1 + math.erf(z / math.sqrt(2))) / 2)
    answer, sign = price * normal(upper) - paid * normal(upper - width), rng.choice([-1, 1])
    options = {"second_order": f"{volatility**2 / 2}*X^2*PXX", "diffusivity": volatility**2 / 2}
    payoff = np.maximum(sign * (price - strike), 0)
    answer = answer if sign > 0 else answer - price + paid
    return Job("values", [(0, 1)], f"{rate}*(PHI - X*PX)", payoff, end, answer, options)


def travel(rng: Generator) -> Job:
    """Sweeps find the times from a source where the speed is linear in y, so that rays are arcs of
    circles. They may leave the box."""
    box, x, _ = cube(rng, 2)
    gradient, source = rng.uniform(0.1, 0.93), rng.uniform(-0.9, 0.9, 2)
    speeds = (1 + gradient * x[1]) * (1 + gradient * source[1])
    answer = np.arccosh(1 + (gradient * distance_to(x, source)) ** 2 / (2 * speeds)) / gradient
    scheme = {"reconstructor": rng.choice(["upwind1", "weno3-jp"]), "driver": "fast-sweeping"}
    options = {"scheme": scheme, "sources": [source]}
    return Job("values", box, f"(1 + {gradient}*Y)*hypot(PX, PY) - 1", "0", 1, answer, options)


FAMILIES: list[Callable[[Generator], Job]] = [
    *(growth, transport, wall, waves, riemann, regulator, braking, plume),
    *(growth, transport, layers, shrinking, option, travel),
]


def in_units(job: Job, rng: Generator) -> tuple[list[Any], dict[str, Any]]:
    """The arguments of hjlab.solve. A level-set function has the units of length."""
    length, time = (between(rng, 1e-4, 1e5) if rng.random() < 0.6 else 1 for _ in range(2))
    height = length * (1 if job.wanted == "front" else between(rng, 0.1, 100))
    origin = length * float(rng.choice([0, rng.uniform(-30, 30)]))

    def meaning(found: re.Match[str]) -> str:
        name = found[0].lower()
        if name[0] in "xyz":
            return f"(({name} - ({origin}))/{length})"
        scale = {"t": time, "phi": height}.get(name, height / length ** (len(name) - 1))
        return f"({name}/{scale})"

    def converted(given: Any, unit: float) -> Any:
        if isinstance(given, str):
            return f"{unit}*(" + re.sub(r"\b(PHI|T|[XYZ]|P[XYZ]+)\b", meaning, given) + ")"
        return given if given.dtype == bool else unit * given

    options = {"shape": job.answer.shape, **job.options}
    for key, unit in (("obstacle", height), ("second_order", height / time)):
        if key in options:
            options[key] = converted(options[key], unit)
    if "diffusivity" in options:
        options["diffusivity"] *= length**2 / time
    if "sources" in options:
        options["sources"] = origin + length * np.array(options["sources"])
    if "scheme" not in options and rng.random() < 0.3:
        options["scheme"] = SCHEMES[rng.integers(len(SCHEMES))]
    job.answer = height * job.answer
    hamiltonian, initial = converted(job.hamiltonian, height / time), converted(job.initial, height)
    return [hamiltonian, initial, origin + length * np.array(job.box), time * job.end], options


def refined(values: Array, factor: int) -> Array:
    """Linear interpolation, at the middles of `factor` parts of each cell along each axis."""
    for axis, count in enumerate(values.shape):
        places = (np.arange((count - 1) * factor) + 0.5) / factor
        lower = places.astype(int)
        weight = (places - lower).reshape([-1] + [1] * (values.ndim - axis - 1))
        values = (1 - weight) * values.take(lower, axis) + weight * values.take(lower + 1, axis)
    return values


def front_errors(phi: Array, job: Job) -> tuple[float, float]:
    """The mean gap between the zero sets in cells, and the error of the volume as a share."""
    factor = {1: 64, 2: 4, 3: 3}[phi.ndim]
    sets = [refined(values, factor) < 0 for values in (phi, job.answer)]
    areas = []
    for inside in sets:
        # Crofton's formula, for normals that point every way.
        crossings = sum(np.diff(inside, axis=axis).sum() for axis in range(phi.ndim))
        areas.append(crossings / factor ** (phi.ndim - 1) * [1, np.pi / 4, 2 / 3][phi.ndim - 1])
    if job.counted is not None:
        sets = [inside & (refined(1.0 * job.counted, factor) > 0.999) for inside in sets]
    found, exact, moved = (s.sum() / factor**phi.ndim for s in (*sets, sets[0] ^ sets[1]))
    return moved / max(*areas, 1), abs(found - exact) / max(found, exact, LEAST_VOLUME)


def outcome_of(seed: int, **more: Any) -> Outcome:
    """Solves the problem of this seed with the default safeguards, and with no `judge`."""
    rng, family = np.random.default_rng(seed), FAMILIES[seed % len(FAMILIES)]
    job = family(rng)
    arguments, options = in_units(job, rng)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hjlab.SolutionWarning)
        solution = hjlab.solve(*arguments, **{"threads": 1, **options, **more})
    if job.wanted == "front":
        error, volume_error = front_errors(solution.phi, job)
    else:
        error, volume_error = abs(solution.phi - job.answer).max() / np.ptp(job.answer), 0
    kinds = [doubt["kind"] for doubt in solution.warnings]
    sizes = float(error), float(volume_error)
    return Outcome(seed, family.__name__, job.wanted, *sizes, solution.figures, kinds)
