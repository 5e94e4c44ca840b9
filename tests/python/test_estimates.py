"""The estimates are near the true errors, the laws see what no grid does, and advice helps."""

import re
import sys

import hjlab
import numpy as np
import pytest
from conftest import SOURCE

sys.path.insert(0, str(SOURCE / "tools"))
from problem_generator import FAMILIES, outcome_of

pytestmark = pytest.mark.filterwarnings("ignore::hjlab.SolutionWarning")

SQUARE = [(-1, 1)] * 2
X, Y = hjlab.nodes(SQUARE, 61)
CELL = 1 / 30
FIGURES = {"front_error", "value_error", "box_front_error", "box_value_error"}


def kinds(solution):
    return [doubt["kind"] for doubt in solution.warnings]


def test_generated_problems_are_warned_of_if_they_are_wrong():
    """tools/campaign measures the rates. These few runs can only show that they are not far off."""
    outcomes = [outcome_of(seed) for seed in range(4 * len(FAMILIES))]
    wrong = [one for one in outcomes if one.is_wrong]
    assert len(wrong) >= 5
    assert sum(bool(one.warnings) != one.is_wrong for one in outcomes) <= 3
    assert all(one.warnings for one in outcomes if one.excess > 3)
    assert np.mean([one.is_bounded for one in outcomes]) >= 0.85


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_the_estimates_of_a_first_order_scheme_are_its_errors(dimension):
    box = [(-1, 1)] * dimension
    x = np.array(hjlab.nodes(box, 49))
    # The scheme's own diffusion, h/2, moves the zero set of x^2 - 1/4 inwards.
    start = (x**2).sum(axis=0) - 0.25
    solution = hjlab.solve("px", start, box, 0.25, scheme="upwind1", boundary="extrapolate")
    exact = start - 0.5 * x[0] + 0.0625
    lift = (solution.phi - exact)[(24,) * dimension]
    assert solution.figures["front_error"] == pytest.approx(lift * 24, rel=0.35)
    wave = hjlab.solve(
        "px", np.sin(np.pi * x[0, :-1]), box, 0.5, scheme="upwind1", boundary="periodic"
    )
    error = abs(wave.phi + np.cos(np.pi * x[0, :-1])).max() / 2
    assert wave.figures["value_error"] == pytest.approx(error, rel=0.15)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_the_figures_have_no_units_and_are_in_the_repr(unit):
    def solved(length):
        start = length * (np.hypot(X + 0.9, Y) - 0.4)
        return hjlab.solve("px", start, np.multiply(SQUARE, length), length, scheme="upwind1")

    solution = solved(unit)
    assert solution.figures == pytest.approx(solved(1).figures, rel=1e-4)
    assert solution.figures.keys() == FIGURES and all(name in repr(solution) for name in FIGURES)


def test_judge_chooses_which_estimate_warns():
    # The front stays inside, while other level sets come in through the faces.
    def turned(**options):
        return hjlab.solve(
            "x*py - y*px", "hypot(x - 0.3, 3*y) - 0.5", SQUARE, 1, shape=61, **options
        )

    assert kinds(turned()) == kinds(turned(judge="front")) == []
    assert "box" in kinds(turned(judge="values"))
    assert turned(cross_check="off").figures == {}
    with pytest.raises(ValueError, match="judge.*front"):
        turned(judge="fronts")


@pytest.mark.parametrize("is_array", [False, True])
def test_a_wave_that_enters_is_warned_of_with_its_face(is_array):
    (x,) = hjlab.nodes([(-1, 1)], 101)
    start = 2 + np.sin(np.pi * x) if is_array else "2 + sin(pi*x)"
    barrier, doubt = hjlab.solve("px", start, [(-1, 1)], 0.5, shape=101).warnings
    assert barrier["kind"] == "barrier" and "above 3" in barrier["message"]
    assert doubt["kind"] == "box" and "beyond x = -1" in doubt["message"]


def test_a_face_through_which_all_leaves_costs_no_run():
    solution = hjlab.solve("hypot(px, py)", np.hypot(X, Y) - 0.3, SQUARE, 0.4)
    # Any run in a larger box would differ at least by rounding.
    assert solution.figures["box_value_error"] == 0 and kinds(solution) == []


def test_the_grid_that_a_warning_names_helps():
    def solved(nodes):
        return hjlab.solve("px", "sin(5*pi*x)", [(-1, 1)], 2, shape=nodes, boundary="periodic")

    (doubt,) = solved(30).warnings
    better = solved(int(re.search(r"grid of (\d+)", doubt["message"])[1]))
    assert abs(better.phi - np.sin(5 * np.pi * better.axes[0])).max() < 0.1
    assert doubt["kind"] == "resolution" and kinds(better) == []


@pytest.mark.parametrize("line", [X - 7 * CELL, X - 8 * CELL, X + Y - 7 * CELL, X - Y - 8 * CELL])
def test_a_wall_one_node_thick_holds_on_the_other_grids_too(line):
    arrays, start = {"c": 1.0 * (abs(line) > CELL / 2)}, np.hypot(X + 0.5, Y) - 0.2
    solution = hjlab.solve("c*hypot(px, py)", start, SQUARE, 1.2, arrays=arrays)
    assert solution.phi[line > CELL / 2].min() > 0
    assert kinds(solution) == [] and solution.figures["front_error"] < 1


@pytest.mark.parametrize(("width", "doubts"), [(0.2, ["cross-check"]), (3, [])])
def test_an_obstacle_between_nodes_is_found(width, doubts):
    wall = f"abs(x - {6.4 * CELL}) - {width * CELL / 2}"
    solution = hjlab.solve("hypot(px, py)", np.hypot(X + 0.5, Y) - 0.2, SQUARE, 1, obstacle=wall)
    assert (solution.phi[X > 0.3].min() < 0) == bool(doubts) and kinds(solution) == doubts


@pytest.mark.parametrize(("wind", "kind"), [(0.9, "lost-seed"), (1.5, "volume")])
def test_a_seed_that_is_smoothed_away_is_warned_of(wind, kind):
    def grown(radius):
        seed = np.hypot(X + 0.5, Y) < radius * CELL
        return hjlab.solve(f"hypot(px, py/3) + {wind}*px", seed, SQUARE, 0.4, scheme="upwind1")

    assert grown(0.5).phi.min() > 0 and kind in kinds(grown(0.5))
    assert grown(0.5).figures["front_error"] > 0.1
    assert grown(4).phi.min() < 0 and kind not in kinds(grown(4))


def test_a_set_that_shrinks_or_leaves_has_lost_no_volume():
    disc = np.hypot(X - 0.2, Y) - 0.5
    for flow in ("-(x*px + y*py)/2", "2*px"):
        assert kinds(hjlab.solve(flow, disc, SQUARE, 1)) == []


@pytest.mark.parametrize(
    "start", [1.0 * (np.hypot(X, Y) < 0.3), np.hypot(X, Y), np.hypot(X - CELL / 2, Y) - CELL / 4]
)
def test_a_front_with_no_inside_is_warned_of(start):
    assert "no-inside" in kinds(hjlab.solve("hypot(px, py)", start, SQUARE, 0.3))
    assert "no-inside" not in kinds(
        hjlab.solve("hypot(px, py)", start, SQUARE, 0.3, judge="values")
    )


def test_a_frozen_extremum_is_warned_of():
    bend = "(pxx*py^2 - 2*pxy*px*py + pyy*px^2) / (px^2 + py^2 + 1e-12)"
    start = np.hypot(X, Y)[::2, ::2] - 0.4
    frozen = hjlab.solve("0", start, SQUARE, 0.15, second_order=bend, diffusivity=1)
    assert frozen.phi.min() < 0 and kinds(frozen)[0] == "slope"
    cured = hjlab.solve("0", start, SQUARE, 0.15, curvature=1)
    assert cured.phi.min() > 0 and kinds(cured) == []


def test_values_that_are_carried_in_pass_no_barrier():
    domain = [(0, 100), (0, 30)]
    gap, speed = hjlab.nodes(domain, (51, 31))
    car = hjlab.Dynamics(["-y", "u"], control=hjlab.Box(-6, 2), control_aim="max")
    solution = hjlab.solve(car, gap - 5, domain, 6, boundary="away-from-zero", tube=True)
    assert abs(solution.phi - (gap - 5 - speed**2 / 12)).max() < 2 and kinds(solution) == []
