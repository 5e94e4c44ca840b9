"""signed_distance and extend on random grids and shapes, against brute force."""

import hjlab
import numpy as np
import pytest


class RandomGrid:
    """1 to 3 axes, with unequal spacings, some of them periodic."""

    def __init__(self, seed, least_nodes):
        self.random = random = np.random.default_rng(seed)
        self.dimension = dimension = 1 + seed % 3
        self.spacing = random.uniform(0.4, 1, dimension)
        least = least_nodes[dimension - 1]
        self.shape = tuple(np.ceil(least * random.uniform(1, 1.3) / self.spacing).astype(int))
        self.periodic = random.random(dimension) < 0.4
        self.lengths = self.spacing * (np.array(self.shape) - ~self.periodic)
        self.domain = np.stack([0 * self.lengths, self.lengths], -1)
        self.boundary = np.where(self.periodic, "periodic", "outflow").tolist()
        self.points = np.stack(hjlab.nodes(self.domain, self.shape, self.boundary), -1)
        self.cell = self.spacing.max()

    def way(self, a, b):
        return b - a - self.periodic * self.lengths * np.round((b - a) / self.lengths)

    def gap(self, a, b):
        return np.linalg.norm(self.way(a, b), axis=-1)

    def distance(self, phi, **options):
        return hjlab.signed_distance(phi, self.domain, boundary=self.boundary, **options)

    def distance_of_moved(self, phi):
        """Of phi transposed, mirrored and shifted, and then moved back."""
        axes = self.random.permutation(self.dimension)
        mirrored = tuple(np.flatnonzero(self.random.random(self.dimension) < 0.5))
        shifts, every = self.random.integers(99, size=self.dimension) * self.periodic, tuple(axes)
        moved = np.flip(np.roll(phi, shifts[axes], every), mirrored).transpose(axes)
        found = hjlab.signed_distance(
            moved, self.domain[axes], boundary=[self.boundary[k] for k in axes]
        )
        return np.roll(np.flip(found.transpose(np.argsort(axes)), mirrored), -shifts[axes], every)


def midpoints_of_cut_edges(grid, mask):
    found = []
    for axis in range(grid.dimension):
        is_cut = mask != np.roll(mask, -1, axis)
        np.moveaxis(is_cut, axis, 0)[-1] &= grid.periodic[axis]
        found.append(grid.points[is_cut] + np.eye(grid.dimension)[axis] * grid.spacing / 2)
    return np.concatenate(found)


@pytest.mark.parametrize("seed", range(45))
def test_a_mask_has_the_exact_distance_to_its_edge(seed):
    grid = RandomGrid(seed, (30, 12, 4) if seed % 5 else (1.5, 1.5, 1.5))
    mask = grid.random.random(grid.shape) < grid.random.choice([0, 0.02, 0.5, 0.98])
    mask.flat[grid.random.choice(mask.size, 2, replace=False)] = True, False
    found = grid.distance(mask)
    exact = grid.gap(grid.points[..., None, :], midpoints_of_cut_edges(grid, mask)).min(-1)
    assert abs(found - np.where(mask, -exact, exact)).max() < 1e-12
    for inside in (mask, ~mask):
        to_other_kind = grid.gap(grid.points[inside][:, None], grid.points[~inside]).min(-1)
        assert (abs(found[inside]) < to_other_kind).all()
    assert abs(grid.distance_of_moved(mask) - found).max() < 1e-12


def random_balls(grid):
    """Apart from each other and from the faces. Returns a smooth phi, the distance and the feet."""
    balls = []
    for _ in range(60):
        radius = grid.random.uniform(3, grid.lengths.min() / 4.5)
        margin = ~grid.periodic * (radius + 1)
        centre = grid.random.uniform(margin, grid.lengths - margin)
        if all(grid.gap(centre, c) > radius + r + 6 for c, r in balls):
            balls.append((centre, radius))
    ways = np.stack([grid.way(c, grid.points) for c, _ in balls])
    lengths = np.linalg.norm(ways, axis=-1)
    radii = np.reshape([r for _, r in balls], (-1, *[1] * grid.dimension))
    nearest = (lengths - radii).argmin(0)[None]
    exact = np.take_along_axis(lengths - radii, nearest, 0)[0]
    normal = np.take_along_axis(ways / lengths[..., None], nearest[..., None], 0)[0]
    phi = np.take_along_axis((lengths**2 - radii**2) / radii, nearest, 0)[0]
    warp = 2 + np.sin(2 * np.pi * grid.points / grid.lengths + 1).prod(-1)
    return phi * warp, exact, grid.points - exact[..., None] * normal


@pytest.mark.parametrize("seed", range(24))
def test_every_node_finds_the_nearest_of_several_balls(seed):
    grid = RandomGrid(seed, (80, 60, 22))
    phi, exact, _ = random_balls(grid)
    found = grid.distance(phi)
    assert abs(found - exact).max() < 0.02 * grid.cell
    assert abs(grid.distance_of_moved(phi) - found).max() < 1e-6


class Waves:
    """A random trigonometric sum, whose zero set has hollows and necks, and meets the faces."""

    def __init__(self, grid):
        self.numbers = 2 * np.pi * grid.random.integers(-1, 2, (5, grid.dimension)) / grid.lengths
        self.numbers[0] = 2 * np.pi / grid.lengths
        self.numbers = self.numbers[self.numbers.any(1)]
        self.phases = grid.random.uniform(0, 7, len(self.numbers))

    def __call__(self, x):
        return np.cos(x @ self.numbers.T + self.phases).sum(-1)

    def gradient(self, x):
        return -np.sin(x @ self.numbers.T + self.phases) @ self.numbers

    def project(self, x, grid):
        """Onto the zero set. A point outside the box goes to a face, and stays there."""
        inside = np.where(grid.periodic, x, np.clip(x, 0, grid.lengths))
        x, is_free = inside, inside == x
        for _ in range(4):
            slope = self.gradient(x) * is_free
            x = x - slope * (self(x) / (1e-9 + (slope**2).sum(-1)))[..., None]
        return x


def brute_force_distance(grid, waves, nodes):
    """The nearest of a cloud of zeros, and then of ever smaller clouds round the best few."""

    def gaps(node, zeros):
        is_inside = (grid.periodic | ((zeros >= 0) & (zeros <= grid.lengths))).all(-1)
        return np.where(is_inside & (abs(waves(zeros)) < 1e-7), grid.gap(node, zeros), np.inf)

    points = grid.points.reshape(-1, grid.dimension)
    near = points[abs(waves(points)) < np.linalg.norm(waves.gradient(points), axis=-1)]
    cloud = waves.project(near + grid.random.normal(0, 0.5, (4, *near.shape)), grid)
    cloud = cloud[gaps(0, cloud) < np.inf]
    nodes = nodes[:, None]
    best = cloud[np.argpartition(grid.gap(nodes, cloud), 7)[:, :8]]
    for size in 0.7 ** np.arange(12):
        tried = waves.project(best + size * grid.random.normal(size=(8, *best.shape)), grid)
        tried = np.concatenate([best[None], tried])
        best = np.take_along_axis(tried, gaps(nodes, tried).argmin(0)[None, ..., None], 0)[0]
    return gaps(nodes, best).min(-1)


@pytest.mark.parametrize("seed", range(12))
def test_a_smooth_zero_set_agrees_with_brute_force(seed):
    grid = RandomGrid(seed, (40, 36, 20))
    waves = Waves(grid)
    phi = waves(grid.points)
    found = grid.distance(phi)
    assert abs(grid.distance_of_moved(phi) - found).max() < 1e-3
    # The nodes at the medial axis are the hardest. Those beside the zero set look past the faces.
    bend = sum(abs(np.gradient(np.gradient(found, axis=k), axis=k)) for k in range(grid.dimension))
    weights = ((bend + 0.01) * (abs(found) > grid.cell)).ravel()
    chosen = grid.random.choice(phi.size, 60, p=weights / weights.sum())
    exact = brute_force_distance(grid, waves, grid.points.reshape(-1, grid.dimension)[chosen])
    assert abs(abs(found.flat[chosen]) - exact).max() < 0.02 * grid.cell


def test_the_number_of_threads_changes_no_bit():
    grid = RandomGrid(2, (0, 0, 24))
    phi = Waves(grid)(grid.points)
    for given in (phi, phi < 0):
        assert np.array_equal(grid.distance(given, threads=1), grid.distance(given, threads=3))


@pytest.mark.parametrize("seed", range(9))
def test_extend_gives_the_value_at_the_foot(seed):
    grid = RandomGrid(seed, (80, 60, 22))
    phi, _, feet = random_balls(grid)
    field = Waves(grid)
    found = hjlab.extend(field(grid.points), phi, grid.domain, boundary=grid.boundary)
    # A node on the medial axis has two feet.
    assert np.quantile(abs(found - field(feet)), 0.999) < 0.02


def test_extend_is_of_second_order_or_better_and_can_read_one_side_alone():
    errors = []
    for n in (40, 80):
        x, y = hjlab.nodes([(-1, 1)] * 2, n)
        r = np.hypot(x, y)
        found = hjlab.extend(np.sin(2 * x) + y, r**2 - 0.3, [(-1, 1)] * 2)
        exact = np.sin(2 * 0.3**0.5 * x / r) + 0.3**0.5 * y / r
        errors.append(abs(found - exact).max())
    assert errors[1] < 1e-4 and errors[0] > 3.7 * errors[1]
    known = np.ma.masked_invalid(np.where(r**2 < 0.3, np.sin(2 * x) + y, np.nan))
    assert abs(hjlab.extend(known, r**2 < 0.3, [(-1, 1)] * 2) - exact)[r > 0.4].max() < 0.3
    with pytest.raises(ValueError, match="masked on both sides"):
        hjlab.extend(np.ma.masked_where(x > 0, y), r - 0.5, [(-1, 1)] * 2)
    with pytest.raises(ValueError, match="values has the shape"):
        hjlab.extend(y[1:], r - 0.5, [(-1, 1)] * 2)


@pytest.mark.parametrize("seed", range(6))
def test_reinitialize_carries_no_front_across_a_wall(seed):
    random, domain = np.random.default_rng(seed), [(0, 40)] * 2
    x, y = hjlab.nodes(domain, 41)
    # One node thick along each row, so that every path along the grid's lines meets it.
    side = y - np.round(20 + random.choice([-1, 1, random.uniform(-1, 1)]) * (x - 20))
    speed = np.where(side == 0, random.choice([0, 1e-4]), 1.0)
    modifiers = [{"name": "reinitialize", "every": int(random.integers(1, 20))}]
    start = np.hypot(x - 20, y - 8) < 3
    solver = hjlab.Solver(
        "c*hypot(px, py)", start, domain, 120, arrays={"c": speed}, modifiers=modifiers
    )
    solver.advance()
    assert (solver.phi[side >= 0] > 0).all() and (solver.phi[side < -1] < 0).mean() > 0.9


@pytest.mark.parametrize(
    "hamiltonian", ["-cos(px)", "-cos(3*px + py)", "sin(px) - 0.99", "-1/(1 + px^2)"]
)
def test_a_source_between_nodes_gives_no_huge_phi(hamiltonian):
    phi = np.hypot(*hjlab.nodes([(-1, 1)] * 2, (17, 15))) - 0.5
    try:
        solver = hjlab.Solver(hamiltonian, phi, [(-1, 1)] * 2, 0.1, sources=[(-0.4, 0.27)])
    except ValueError as refusal:
        assert "put each source on a node" in str(refusal)
    else:
        assert abs(solver.phi).max() < 2


@pytest.mark.parametrize("side", [-1, 1])
def test_extend_from_one_side_of_a_zero_set_that_passes_through_nodes(side):
    box = [(0, 300), (0, 200)]
    x, y = hjlab.nodes(box, (61, 41))
    radius = np.hypot(x - 150, y - 100)
    along = 50 * (x - 150) / np.maximum(radius, 1)
    known = np.ma.array(along, mask=side * (radius - 50) >= 0)
    # From one side it is of first order: within the change over the diagonal of a cell.
    assert abs(hjlab.extend(known, radius - 50, box) - along)[radius > 20].max() < 5 * 2**0.5
