"""All that decides a run, as the compiled code reads it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ._arrays import Array
from ._grid import Boundary
from ._tracing import TracedTerms

# A plugin's name, or a dict with its name and its parameters.
Plugin = str | Mapping[str, Any]


@dataclass(frozen=True)
class Recipe:
    """What is None is the problem's, or the default."""

    problem: Mapping[str, Any]
    intervals: Sequence[int]
    boundary: Boundary
    scheme: Any
    #: What the problem's formulas may read by name.
    arrays: Mapping[str, Array] = field(default_factory=dict)
    terms: TracedTerms | None = None
    modifiers: Sequence[Plugin] = ()
    #: Replaces the problem's initial data.
    phi: Array | None = None
    target: str = ""
    obstacle: str = ""
    arrival_time: bool = False
    tube: bool | None = None
    start: float = 0.0
    end: float | None = None
    steady: float | None = None
    cfl: float | None = None
    #: A fixed step, or 0.
    step: float = 0.0
    max_step: float = math.inf
    #: The steps of the runs that this one goes on from.
    earlier_steps: int = 0
    cross_check: str = "auto"
    judge: str = "auto"
