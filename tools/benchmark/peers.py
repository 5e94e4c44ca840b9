"""Usage: peers.py [--small] {agreement,reachability,distance,travel-time} [--model FILE.npy]

The time to the answer of hjlab's Python package, beside that of hj_reachability, edt, scikit-fmm or
eikonalfm on the same problem. docs/performance.md has the method.
"""

import argparse
import os
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import hjlab
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

AIR3D_DOMAIN = [(-6, 20), (-10, 10), (0, 2 * np.pi)]
AIR3D_END = 2.8
BOUNDARY = ["away-from-zero", "away-from-zero", "periodic"]
# What hj_reachability calls "very_high" accuracy. Its smoothness indicators are 1/12 of ours.
PEERS_SCHEME = {
    "reconstructor": {"name": "weno5-jp", "epsilon": 12e-6},
    "numerical_hamiltonian": "local-lax-friedrichs",
}
PEERS_CFL = 0.75


def timed(
    solve: Callable[[], Array], repeats: int, clock: Callable[[], float] = time.perf_counter
) -> tuple[float, Array]:
    """The least time, and the answer."""
    best = np.inf
    for _ in range(repeats):
        start = clock()
        answer = solve()
        best = min(best, clock() - start)
    return best, answer


def print_row(label: str, seconds: float, remark: str = "") -> None:
    print(f"  {label:<44}{seconds:8.3f} s   {remark}", flush=True)


def peer_solver(
    system: str, domain: Any, initial: Array, bits: int, obstacle: Array | None = None
) -> Callable[[float], Array]:
    """hj_reachability's tube up to a given time, already compiled."""
    os.environ["JAX_PLATFORMS"] = "cpu"
    import hj_reachability as hj
    import jax
    import jax.numpy as jnp

    jax.config.update("jax_enable_x64", bits == 64)

    class Car(hj.ControlAndDisturbanceAffineDynamics):  # type: ignore[misc]
        def open_loop_dynamics(self, state: Any, time: Any) -> Any:
            return jnp.array([jnp.cos(state[2]), jnp.sin(state[2]), 0.0])

        def control_jacobian(self, state: Any, time: Any) -> Any:
            return jnp.array([[0.0], [0.0], [1.0]])

        def disturbance_jacobian(self, state: Any, time: Any) -> Any:
            return jnp.array([[1.0, 0.0], [0.0, 1.0], [0.0, 0.0]])

    turn, wind = hj.sets.Box(-jnp.ones(1), jnp.ones(1)), hj.sets.Ball(jnp.zeros(2), 0.2)
    dynamics = hj.systems.Air3d() if system == "air3d" else Car("min", "max", turn, wind)
    box = hj.sets.Box(*np.array(domain, float).T)
    grid = hj.Grid.from_lattice_parameters_and_boundary_conditions(
        box, initial.shape, periodic_dims=2
    )
    keys = {} if obstacle is None else {"value_postprocessor": hj.solver.static_obstacle(-obstacle)}
    settings = hj.SolverSettings.with_accuracy(
        "very_high", hamiltonian_postprocessor=hj.solver.backwards_reachable_tube, **keys
    )
    values = jnp.asarray(initial if obstacle is None else np.maximum(initial, -obstacle))

    def solve(end: float) -> Array:
        return np.asarray(hj.step(settings, dynamics, grid, 0.0, values, -end, progress_bar=False))

    assert solve(1e-6).itemsize * 8 == bits
    return solve


def air3d_initial(shape: tuple[int, ...]) -> Array:
    x, y, _ = hjlab.nodes(AIR3D_DOMAIN, shape, BOUNDARY)
    return np.asarray(np.hypot(x, y) - 5)


def air3d_with_dynamics(initial: Array, **options: Any) -> Array:
    game = hjlab.Dynamics(
        lambda x, u, d: [5 * (np.cos(x[2]) - 1) + u * x[1], 5 * np.sin(x[2]) - u * x[0], d - u],
        control=hjlab.Box(-1, 1),
        disturbance=hjlab.Box(-1, 1),
        control_aim="max",
        disturbance_aim="min",
    )
    keys: dict[str, Any] = {"boundary": BOUNDARY, "tube": True, "progress": False, **options}
    return hjlab.solve(game, initial, AIR3D_DOMAIN, AIR3D_END, **keys).phi


def air3d_compiled(shape: tuple[int, ...]) -> Array:
    manifest = {
        "problem": "air3d",
        "schemes": [PEERS_SCHEME],
        "grid": {"resolutions": [[shape[0] - 1, shape[1] - 1, shape[2]]]},
        "time": {"cfl": PEERS_CFL},
    }
    return hjlab.run(manifest, progress=False).runs[0].phi


def comparison(ours: Array, theirs: Array) -> str:
    difference, signs = abs(ours - theirs).max(), np.mean((ours < 0) == (theirs < 0))
    return f"differs by {difference:.1e}, signs agree at {signs:.3%}"


def as_the_peer(x: Array, speeds: list[Any]) -> dict[str, Any]:
    """Its scheme and its time step, which comes from the largest sum over the axes of speed / h.

    hjlab sums the largest along each axis, so at equal cfl its steps are a little shorter.
    """
    spacing = x[:, 1, 1, 1] - x[:, 0, 0, 0]
    rate = np.max(sum(speed / h for speed, h in zip(speeds, spacing, strict=True)))
    return {"scheme": PEERS_SCHEME, "step": PEERS_CFL / rate}


def agreement(is_small: bool) -> None:
    initial = air3d_initial((26, 21, 24) if is_small else (51, 40, 50))
    x, y, angle = nodes = hjlab.nodes(AIR3D_DOMAIN, initial.shape, BOUNDARY)
    same = as_the_peer(nodes, [5 - 5 * np.cos(angle) + abs(y), abs(5 * np.sin(angle)) + abs(x), 2])
    theirs = peer_solver("air3d", AIR3D_DOMAIN, initial, 64)(AIR3D_END)
    print(f"  air3d, {initial.shape}: {comparison(air3d_with_dynamics(initial, **same), theirs)}")

    domain = [(-3, 3), (-3, 3), (-np.pi, np.pi)]
    x, y, angle = nodes = hjlab.nodes(domain, (31, 31, 24) if is_small else (51, 51, 40), BOUNDARY)
    same = as_the_peer(nodes, [abs(np.cos(angle)) + 0.2, abs(np.sin(angle)) + 0.2, 1])
    goal, obstacle = np.hypot(x - 1, y) - 0.6, np.hypot(x + 0.6, y - 0.3) - 0.5
    car = hjlab.Dynamics(
        lambda x, u, d: [np.cos(x[2]) + d[0], np.sin(x[2]) + d[1], u[0]],
        control=hjlab.Box(-1, 1),
        disturbance=hjlab.Ball([0, 0], 0.2),
    )
    keys: dict[str, Any] = {"boundary": BOUNDARY, "tube": True, "obstacle": obstacle, **same}
    ours = hjlab.solve(car, goal, domain, 2.5, progress=False, **keys).phi
    theirs = peer_solver("car", domain, goal, 64, obstacle)(2.5)
    print(f"  a Dubins car with wind and an obstacle, {goal.shape}: {comparison(ours, theirs)}")


def reachability(is_small: bool) -> None:
    shape = (51, 40, 50) if is_small else (81, 64, 80)
    initial = air3d_initial(shape)
    print(f"  air3d on {shape} nodes to t = {AIR3D_END}")
    peers = {}
    for bits in (64, 32):
        solve = peer_solver("air3d", AIR3D_DOMAIN, initial, bits)
        peers[bits] = timed(partial(solve, AIR3D_END), 1)
        print_row(f"hj_reachability, {bits}-bit, cfl {PEERS_CFL}", peers[bits][0])
    with_dynamics = partial(air3d_with_dynamics, initial)
    ways: dict[str, Callable[[], Array]] = {
        "compiled, same scheme and cfl": partial(air3d_compiled, shape),
        "dynamics, same scheme and cfl": partial(with_dynamics, scheme=PEERS_SCHEME, cfl=PEERS_CFL),
        "dynamics, its own defaults": with_dynamics,
    }
    for way, ours in ways.items():
        seconds, phi = timed(ours, 2)
        gains = ", ".join(f"{peer[0] / seconds:.1f}x {bits}-bit" for bits, peer in peers.items())
        print_row(f"hjlab, {way}", seconds, f"{gains}; {comparison(phi, peers[64][1])}")


def race(label: str, ours: Callable[[], Array], peer: str, theirs: Callable[[], Array]) -> Any:
    """In CPU seconds, by turns so that both meet the same load. Returns the two answers."""
    turns = [[timed(solve, 1, time.process_time) for solve in (ours, theirs)] for _ in range(2)]
    own, other = (min(turn[side][0] for turn in turns) for side in (0, 1))
    print_row(label, own, f"{peer} {other:.3f} s; {other / own:.2f}x as fast")
    return turns[0][0][1], turns[0][1][1]


def print_growth(label: str, prepare: Callable[[int], Callable[[], Array]], n: int, d: int) -> None:
    sizes = round(n / 10 ** (1 / d)), n
    small, large = (timed(prepare(size), 3, time.process_time)[0] for size in sizes)
    print_row(f"{label}, {sizes[0]}^{d} to {n}^{d}", large, f"{large / small:.1f} times the cost")


def ball(n: int, dimension: int) -> Array:
    return np.asarray((hjlab.nodes([(-1, 1)] * dimension, n) ** 2).sum(0) - 0.25)


def distance_of(phi: Any, threads: int | None = 1) -> Callable[[], Array]:
    return partial(hjlab.signed_distance, phi, [(-1, 1)] * phi.ndim, threads=threads)


def distance(is_small: bool) -> None:
    import edt
    import skfmm

    for d, n in ((2, 512), (3, 64)) if is_small else ((2, 2048), (3, 200)):
        phi, h = ball(n, d), 2 / (n - 1)
        race(f"mask, {n}^{d}", distance_of(phi < 0), "edt", partial(edt.sdf, phi < 0, parallel=1))
        marched = partial(skfmm.distance, phi, h)
        both = race(f"smooth, {n}^{d}", distance_of(phi), "scikit-fmm", marched)
        ours, theirs = (abs(found - np.sqrt(phi + 0.25) + 0.5).max() / h for found in both)
        print(f"    largest error {ours:.1e} cells; scikit-fmm {theirs:.1e}")
        one, every = (timed(distance_of(phi, threads), 1)[0] for threads in (1, None))
        print_row("the same on all cores, by the wall clock", every, f"{one / every:.1f}x as fast")
        print_growth("smooth", lambda size, d=d: distance_of(ball(size, d)), n, d)  # type: ignore[misc]


def marching(speed: Array, source: Any, h: float = 1) -> Callable[[], Array]:
    """From the node with the index `source`."""
    domain = [(0, h * (n - 1)) for n in speed.shape]
    sources = [h * np.array(source)]
    return partial(hjlab.travel_time, speed, sources, domain, threads=1, progress=False)


def rough_speed(n: int, dimension: int) -> Array:
    """Log-normal with a deviation of 0.5, and smooth over two cells."""
    from scipy.ndimage import gaussian_filter

    noise = gaussian_filter(np.random.default_rng(0).normal(size=(n,) * dimension), 2)
    return np.asarray(np.exp(0.5 * noise / noise.std()))


def race_eikonalfm(label: str, speed: Array, source: Any, exact: Array | None = None) -> None:
    """With no exact answer, errors are against the peer on a grid that is twice as fine."""
    import eikonalfm
    from scipy.ndimage import zoom

    def peer(c: Array, finer: int = 1) -> Array:
        start, spacing = tuple(finer * i for i in source), (1 / finer,) * c.ndim
        factor = eikonalfm.distance(c.shape, spacing, start, indexing="ij")
        return np.asarray(factor * eikonalfm.factored_fast_marching(c, start, spacing, 2))

    both = race(
        f"{label}, {speed.shape}", marching(speed, source), "eikonalfm", lambda: peer(speed)
    )
    if exact is None:
        fine = zoom(speed, [(2 * n - 1) / n for n in speed.shape], order=1)
        exact = peer(fine, 2)[(slice(None, None, 2),) * speed.ndim]
    ours, theirs = (np.nanmean(abs(found - exact)) / np.nanmean(exact) for found in both)
    print(f"    mean error {ours:.2e} of the mean time; eikonalfm {theirs:.2e}")


def travel_time(is_small: bool, model: str | None) -> None:
    for d, n in ((2, 401), (3, 61)) if is_small else ((2, 1001), (3, 151)):
        x, middle = hjlab.nodes([(-1, 1)] * d, n), (n // 2,) * d
        speed = 1 + x[1] / 2
        exact = (n - 1) * np.arccosh(1 + (x**2).sum(0) / (8 * speed))
        # Higher up, the rays leave the box.
        race_eikonalfm("1 + y/2", speed, middle, np.where(x[1] <= 0.7, exact, np.nan))
        race_eikonalfm("rough", rough_speed(n if d == 2 else 2 * n // 3, d), (n // 3,) * d)
        print_growth("rough", lambda size, d=d: marching(rough_speed(size, d), (0,) * d), n, d)  # type: ignore[misc]
    if model:
        speed = np.load(model).astype(float)
        race_eikonalfm(os.path.basename(model), speed, (0, *(n // 2 for n in speed.shape[1:])))


def main() -> None:
    sections = {"agreement": agreement, "reachability": reachability, "distance": distance}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("section", choices=[*sections, "travel-time"])
    parser.add_argument("--small", action="store_true", help="use coarser grids")
    parser.add_argument("--model", help="for travel-time: one more speed, with depth first")
    arguments = parser.parse_args()
    if arguments.section == "travel-time":
        travel_time(arguments.small, arguments.model)
    else:
        sections[arguments.section](arguments.small)


if __name__ == "__main__":
    main()
