"""Hamilton-Jacobi equations, phi_t + H(x, t, phi, grad phi) = 0: an array in, an array out."""

from . import _cpu  # noqa: I001  It must run before the compiled code is loaded.
from ._core import version as _version
from ._distance import extend, signed_distance
from ._dynamics import Ball, Box, Dynamics
from ._grid import nodes
from ._load import load
from ._scheme import On, Scheme
from ._solution import Solution, Trajectory
from ._solver import Solver, solve
from ._study import Run, Study, run
from ._travel_time import ray, travel_time
from ._verify import Check, check, compare
from ._warnings import SolutionWarning
from ._core import RunError

del _cpu
__version__ = _version()
__all__ = [
    "Ball",
    "Box",
    "Check",
    "Dynamics",
    "On",
    "Run",
    "RunError",
    "Scheme",
    "Solution",
    "SolutionWarning",
    "Solver",
    "Study",
    "Trajectory",
    "check",
    "compare",
    "extend",
    "load",
    "nodes",
    "ray",
    "run",
    "signed_distance",
    "solve",
    "travel_time",
]
