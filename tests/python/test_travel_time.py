"""travel_time and ray on random grids, against closed forms and symmetries."""

import hjlab
import numpy as np
import pytest
from test_distance import RandomGrid

SQUARE = [(-1, 1)] * 2


def times_on(grid, speed, sources, **options):
    speed = np.broadcast_to(speed, grid.shape)
    return hjlab.travel_time(speed, sources, grid.domain, boundary=grid.boundary, **options)


def random_sources(grid, count):
    """Along each axis, a source is on a grid line, midway between two, or anywhere."""
    cells = grid.random.uniform(0, grid.lengths / grid.spacing, (count, grid.dimension))
    kinds = [cells, np.round(cells), np.round(2 * cells) / 2]
    return np.choose(grid.random.integers(3, size=cells.shape), kinds) * grid.spacing


def length(path):
    return np.linalg.norm(np.diff(path, axis=0), axis=1).sum()


@pytest.mark.parametrize("seed", range(60))
def test_a_uniform_medium_is_exact_from_any_source(seed):
    grid = RandomGrid(seed, (30, 20, 9) if seed % 5 else (1.5, 1.5, 1.5))
    speed, (source,) = 10 ** grid.random.uniform(-8, 8), random_sources(grid, 1)
    found = speed * times_on(grid, speed, [source])
    assert abs(found - grid.gap(grid.points, source)).max() < 1e-9


@pytest.mark.parametrize("seed", range(30))
def test_each_of_several_sources_is_factored_out(seed):
    grid = RandomGrid(seed, (60, 30, 12))
    sources = random_sources(grid, 4)
    errors = times_on(grid, 1, sources) - grid.gap(grid.points[..., None, :], sources).min(-1)
    # Where three waves meet, a node may have no neighbour in its own wave.
    assert np.quantile(abs(errors), 0.98) < 1e-9 and abs(errors).max() < 0.25 * grid.cell


def gradient_errors(seed, order, sizes):
    """The mean and the largest error for a speed that is linear in a random direction."""
    random = np.random.default_rng(seed)
    dimension = len(sizes[0])
    slope, place_in_cell = random.normal(size=dimension), random.random(dimension)
    slope *= 0.4 / np.linalg.norm(slope)
    for shape in sizes:
        source = 2 * place_in_cell / (np.array(shape) - 1)
        points = np.stack(hjlab.nodes([(-1, 1)] * dimension, shape), -1)
        speed, squares = 1 + points @ slope, ((points - source) ** 2).sum(-1)
        exact = np.arccosh(1 + 0.08 * squares / (speed * (1 + source @ slope))) / 0.4
        found = hjlab.travel_time(speed, [source], [(-1, 1)] * dimension, order=order)
        # Nearer to the faces, rays leave the box.
        errors = abs(found - exact)[abs(points).max(-1) < 0.8]
        yield np.array([errors.mean(), errors.max()])


@pytest.mark.parametrize("seed", range(9))
def test_a_gradient_is_of_second_order(seed):
    shape = np.array([30, 40, 24][: 1 + seed % 3])
    coarse, fine = gradient_errors(seed, 2, [shape + 1, 3 * shape + 1])
    assert (fine < np.array([0.1, 1]) * (2 / (3 * shape.min())) ** 2).all()
    assert (np.log(coarse / fine) / np.log(3) > [1.7, 1.4]).all()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("order", "least_order", "most"), [(1, 0.6, 5e-2), (3, 2, 1e-6), (5, 3, 1e-8)]
)
def test_the_other_orders_from_a_source_between_nodes(seed, order, least_order, most):
    coarse, fine = gradient_errors(seed, order, [(21, 21), (81, 81)])
    assert fine[1] < most and np.log2(coarse[0] / fine[0]) / 2 > least_order


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("order", [3, 5])
def test_high_orders_are_exact_in_a_uniform_cube(seed, order):
    source = np.random.default_rng(seed).uniform(0, 12, 3)
    points = np.stack(hjlab.nodes([(0, 12)] * 3, 13), -1)
    found = hjlab.travel_time(np.ones((13,) * 3), [source], [(0, 12)] * 3, order=order)
    assert abs(found - np.linalg.norm(points - source, axis=-1)).max() < 1e-6


@pytest.mark.parametrize("seed", range(12))
def test_times_are_reciprocal(seed):
    grid = RandomGrid(seed, (60, 50, 24))
    phases = grid.random.uniform(0, 7, grid.dimension)
    speed = 1 + 0.3 * np.sin(2 * np.pi * grid.points / grid.lengths + phases).prod(-1)
    a, b = (tuple(grid.random.integers(grid.shape)) for _ in range(2))
    there, back = (
        times_on(grid, speed, [grid.points[a]])[b],
        times_on(grid, speed, [grid.points[b]])[a],
    )
    assert abs(there - back) < 0.1 * grid.cell


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.filterwarnings("ignore::hjlab.SolutionWarning")
def test_first_order_is_what_sweeps_give_at_any_contrast(seed):
    """The two share only their discrete equations, so this checks the order of the queue."""
    grid = RandomGrid(seed, (200, 40, 10))
    speed = np.exp(grid.random.normal(0, [0.1, 1, 3, 6][seed % 4], grid.shape))
    sources = random_sources(grid, 3)
    squares = " + ".join(f"p{k + 1}^2" for k in range(grid.dimension))
    scheme = {"reconstructor": "upwind1", "driver": "fast-sweeping"}
    options = {"boundary": grid.boundary, "arrays": {"c": speed}, "sources": sources}
    swept = hjlab.solve(
        f"c*sqrt({squares}) - 1", 0 * speed, grid.domain, 1, scheme=scheme, **options
    )
    assert np.allclose(times_on(grid, speed, sources, order=1), swept.phi, rtol=1e-9, atol=1e-12)


@pytest.mark.parametrize("order", [1, 2])
def test_the_driver_is_the_same_method(order):
    x, y = hjlab.nodes(SQUARE, (31, 41))
    speed = np.where(np.hypot(x - 0.5, y) < 0.2, 0, 1 + y / 2)
    direct = hjlab.travel_time(speed, [(0.01, 0.3)], SQUARE, order=order)
    driven = hjlab.travel_time(speed, [(0.01, 0.3)], SQUARE, order=order, boundary="symmetry")
    assert np.allclose(direct, driven, rtol=1e-11)
    from_faces = hjlab.travel_time(1 + 0 * x, [(0, 0)], SQUARE, order=order, boundary="dirichlet")
    exact = np.minimum(np.hypot(x, y), 1 - np.maximum(abs(x), abs(y)))
    assert abs(from_faces - exact).max() < 0.05


def test_a_front_starts_a_wave_of_second_order_to_both_sides():
    errors = []
    for n in (41, 161):
        r = np.hypot(*hjlab.nodes(SQUARE, n))
        found = hjlab.travel_time(1 + r, front=r**2 - 0.3, domain=SQUARE)
        errors.append(abs(found - abs(np.log((1 + r) / (1 + 0.3**0.5))))[r > 0.2].max())
    assert errors[1] < 2 / 80**2 and errors[0] > 10 * errors[1]
    from_mask = hjlab.travel_time(2.0, front=r < 0.5, domain=SQUARE)
    assert abs(2 * from_mask - abs(r - 0.5)).max() < 1 / 80


def test_masked_entries_are_walls_whatever_lies_under_them():
    x, y = hjlab.nodes(SQUARE, 41)
    wall = abs(x - 0.5) < 0.01
    by_front = hjlab.travel_time(
        1, front=np.ma.array(np.where(wall, -9, x + 0.51), mask=wall), domain=SQUARE
    )
    assert (
        np.isinf(by_front[x > 0.49]).all() and abs(by_front - abs(x + 0.51))[x < 0.49].max() < 1e-9
    )
    speed = np.ma.masked_invalid(np.where(wall, np.nan, 1))
    by_speed = hjlab.travel_time(speed, [(0.01, 0.02)], SQUARE)
    assert np.isinf(by_speed[x > 0.49]).all()
    assert abs(by_speed - np.hypot(x - 0.01, y - 0.02))[x < 0.49].max() < 1e-9


@pytest.mark.parametrize("order", [1, 2])
def test_a_source_beside_a_diagonal_wall_stays_on_its_side(order):
    x, y = hjlab.nodes([(0, 10)] * 2, 11)
    found = hjlab.travel_time(x + y != 9, [(4.3, 4.3)], [(0, 10)] * 2, order=order)
    assert np.array_equal(np.isfinite(found), x + y < 9)


@pytest.mark.parametrize("seed", range(18))
def test_a_ray_in_a_uniform_medium_is_straight(seed):
    grid = RandomGrid(seed, (30, 20, 9))
    source, start = grid.random.uniform(0.3, 0.7, (2, grid.dimension)) * grid.lengths
    source += np.where(grid.periodic, 0.45 * grid.lengths, 0)
    start += np.where(grid.periodic, 0.45 * grid.lengths, 0)
    path = hjlab.ray(times_on(grid, 3, [source]), start, grid.domain, boundary=grid.boundary)
    assert np.allclose(path[0], start) and grid.gap(path[-1], source) < 1e-6
    assert length(path) == pytest.approx(grid.gap(start, source), abs=1e-6)


def test_a_ray_in_a_gradient_is_an_arc_and_one_to_a_front_is_a_normal():
    x, y = hjlab.nodes(SQUARE, 81)
    path = hjlab.ray(hjlab.travel_time(1 + y / 2, [(-0.8, 0)], SQUARE), (0.8, 0), SQUARE)
    assert abs(np.hypot(path[:, 0], path[:, 1] + 2) - np.hypot(0.8, 2)).max() < 1e-3
    path = hjlab.ray(
        hjlab.travel_time(1, front=x**2 + y**2 - 0.25, domain=SQUARE), (0.6, 0.8), SQUARE
    )
    assert abs(path[-1] - (0.3, 0.4)).max() < 5e-3


@pytest.mark.parametrize("seed", range(18))
def test_a_ray_reaches_its_source_through_any_medium_and_enters_no_wall(seed):
    grid = RandomGrid(3 * seed + 1 + seed % 2, (0, 25, 8))
    speed = np.exp(grid.random.normal(0, seed % 3, grid.shape))
    speed[grid.random.random(grid.shape) < 0.2] = 0
    node = tuple(grid.random.integers(grid.shape))
    speed[node] = 1
    times = times_on(grid, speed, [grid.points[node]])
    start = grid.points.reshape(-1, grid.dimension)[np.where(times < np.inf, times, 0).argmax()]
    path = hjlab.ray(times, start, grid.domain, boundary=grid.boundary)
    assert grid.gap(path[-1], grid.points[node]) < 1.5 * grid.cell
    nearest = np.round(path[:-1] / grid.spacing).astype(int) % grid.shape
    assert (speed[tuple(nearest.T)] > 0).all()


def test_a_trajectory_ends_at_a_source_with_its_travel_time():
    domain = [(0, 100), (0, 50)]
    x, z = hjlab.nodes(domain, (51, 26))
    options = {"arrays": {"c": 2 + z / 10}, "sources": [(10, 2)], "snapshots": 4}
    path = hjlab.solve("c*hypot(px, py) - 1", 0 * x, domain, 40, **options).trajectory([90, 2])
    assert path.outcome == "arrived" and np.allclose(path.states[-1], (10, 2))
    assert path.arrival_time == pytest.approx(10 * np.arccosh(1 + 32 / 2.2**2), rel=0.01)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "sources is empty"),
        ({"sources": [(0, 0)], "order": 4}, "1, 2, 3 or 5"),
        ({"front": np.ones((9, 9))}, "no zero set"),
        ({"front": np.eye(8) - 0.5}, "front has the shape"),
        ({"front": np.eye(9) - 0.5, "order": 3}, "order 1 or 2"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        hjlab.travel_time(np.ones((9, 9)), domain=SQUARE, **options)


def test_a_ray_from_where_no_wave_comes_is_refused():
    x, _ = hjlab.nodes(SQUARE, 9)
    with pytest.raises(ValueError, match="no wave reaches"):
        hjlab.ray(hjlab.travel_time(x != 0, [(-1, 0)], SQUARE), (0.6, 0), SQUARE)


@pytest.mark.parametrize("seed", range(6))
def test_many_sources_side_by_side_give_about_the_distance_to_the_nearest(seed):
    grid = RandomGrid(seed, (30, 16, 6))
    sources = grid.points[grid.gap(grid.points, grid.lengths / 2) < grid.lengths.min() / 3]
    exact = grid.gap(grid.points[..., None, :], sources).min(-1)
    assert abs(times_on(grid, 1, sources) - exact).max() < 0.1 * grid.cell


def test_both_orders_reach_the_same_nodes_among_walls_and_thin_cells():
    random = np.random.default_rng(0)
    for trial in range(300):
        shape = random.integers(2, 7, 2 + trial % 2)
        lengths = 10 ** random.uniform(-1, 1, len(shape))
        speed = np.exp(random.normal(0, trial % 3, shape)) * (random.random(shape) < 0.7)
        source = random.random(len(shape))
        speed[tuple(np.round(source * (shape - 1)).astype(int))] = 1
        domain = [(0, side) for side in lengths]
        first, second = (
            hjlab.travel_time(speed, [source * lengths], domain, order=k) for k in (1, 2)
        )
        assert np.array_equal(np.isinf(first), np.isinf(second))
        # Nothing is faster than a straight line at the greatest speed.
        gaps = np.linalg.norm(np.stack(hjlab.nodes(domain, shape), -1) - source * lengths, axis=-1)
        assert (second >= (1 - 1e-9) * gaps / speed.max()).all()
