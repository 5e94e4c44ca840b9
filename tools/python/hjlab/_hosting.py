"""Makes a plugin of a Scheme, and holds its members to their contract."""

from __future__ import annotations

import dis
import itertools
import math
import numbers
import sys
import traceback
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from . import _core
from ._arrays import Array
from ._fingerprint import fingerprint
from ._scheme import On, Scheme, Shape, as_numbers

_MEMBERS = ("start", "values", "rate", "step", "max_speed")
_LIBRARIES = ("hjlab", "numpy", "scipy")


class Host:
    """What the compiled code needs to know of an instance."""

    def __init__(self, scheme: Scheme, name: str) -> None:
        kind = type(scheme)
        self.scheme, self.name = scheme, name
        self.members = [
            member
            for member in _MEMBERS
            if member in vars(scheme) or getattr(kind, member) is not getattr(Scheme, member)
        ]
        if not {"rate", "step"} & set(self.members):
            raise TypeError(f"{name} must define rate(self, u, on) or step(self, u, dt, on)")
        self.order = int(self._declared("order", numbers.Integral, "a whole number from 1 to 99"))
        self.cfl = float(self._declared("cfl", numbers.Real, "a positive number"))
        self.is_implicit = bool(scheme.implicit)
        self.attributes = _plain_attributes(scheme)
        file = getattr(sys.modules.get(kind.__module__), "__file__", None)
        self.place = f"Python class {kind.__module__}.{kind.__qualname__}"
        self.place += f" in {_encodable(file)}" if file else ""
        self.digest = fingerprint(scheme)

    def caller(self) -> Caller:
        return Caller(self)

    def _declared(self, name: str, kind: type, allowed: str) -> Any:
        value = getattr(self.scheme, name)
        limit = 100 if name == "order" else math.inf
        if value is not None and not (isinstance(value, kind) and 0 < value < limit):  # type: ignore[operator]
            raise ValueError(f"{self.name}.{name} is {value!r}; give {allowed}")
        return value or 0


def _encodable(text: str) -> str:
    return text.encode(errors="replace").decode()


def _plain_attributes(scheme: Scheme) -> list[tuple[str, bool | int | float | str]]:
    """The public attributes that a manifest can hold. Its keys ignore letter case."""
    found: dict[str, tuple[str, Any]] = {}
    for name, given in vars(scheme).items():
        value = given.item() if isinstance(given, np.generic) else given
        if isinstance(value, str):
            value = _encodable(value)
        elif not (
            (isinstance(value, int) and abs(value) < 2**31)
            or (isinstance(value, float) and math.isfinite(value))
        ):
            continue
        if not name.startswith("_") and name.lower() not in ("name", "sweep"):
            found.setdefault(name.lower(), (name, value))
    return list(found.values())


def with_names(tree: Any, is_taken: Callable[[str], bool]) -> tuple[Any, list[Host]]:
    """A manifest, or a part of one, with a new name in place of each instance."""
    hosts: dict[int, Host] = {}

    def free_name(scheme: Scheme) -> str:
        stem = type(scheme).__name__
        stem += "-python" if is_taken(stem) else ""
        used = {host.name.lower().replace("_", "-") for host in hosts.values()}
        names = itertools.chain([stem], (f"{stem}-{n}" for n in itertools.count(2)))
        return next(n for n in names if not is_taken(n) and n.lower().replace("_", "-") not in used)

    def named(node: Any, depth: int) -> Any:
        if isinstance(node, Scheme):
            if id(node) not in hosts:
                hosts[id(node)] = Host(node, free_name(node))
            return hosts[id(node)].name
        if isinstance(node, type) and issubclass(node, Scheme):
            raise TypeError(f"give an instance of the scheme, as in {node.__name__}()")
        # No scheme lies deeper, and the reader refuses a tree that contains itself.
        if depth < 10 and isinstance(node, Mapping):
            return {key: named(value, depth + 1) for key, value in node.items()}
        if depth < 10 and isinstance(node, list | tuple):
            return [named(item, depth + 1) for item in node]
        return node

    return named(tree, 0), list(hosts.values())


class Caller:
    """Calls the members for the runs on one grid."""

    def __init__(self, host: Host) -> None:
        self._host = host
        self._grid: Shape = ()
        self._unknowns: Shape = ()

    def start(self, view: _core.View) -> Array:
        self._grid = view.grid_shape()
        name = self._host.name
        u = as_numbers(f"the result of {name}.start", self._host.scheme.start(self._on(view)))
        if u.size == 0 or u.ndim == 0:
            raise ValueError(f"{name}.start returned the shape {u.shape}; give an array of values")
        if u.shape != self._grid and "values" not in self._host.members:
            raise TypeError(
                f"{name}.start returned the shape {u.shape}, and the nodes have {self._grid}; "
                "define values(self, u, on), which gives phi on the nodes"
            )
        self._unknowns = u.shape
        _require_finite("start", u)
        return u

    def values(self, u: Array, view: _core.View) -> Array | None:
        """None if the unknowns are phi itself."""
        phi, is_u = self._call("values", self._grid, u, view)
        return None if is_u else phi

    def rate(self, u: Array, view: _core.View) -> Array:
        return self._call("rate", self._unknowns, u, view)[0]

    def step(self, u: Array, dt: float, view: _core.View) -> Array:
        return self._call("step", self._unknowns, u, view, dt)[0]

    def max_speed(self, u: Array, view: _core.View) -> list[float]:
        speeds = self._call("max_speed", (len(self._grid),), u, view)[0]
        return [float(speed) for speed in speeds]

    def _on(self, view: _core.View) -> On:
        return On(view, self._grid, self._grid, self._unknowns)

    def _call(
        self, member: str, shape: Shape, flat: Array, view: _core.View, *dt: float
    ) -> tuple[Array, bool]:
        scheme, title = self._host.scheme, f"{self._host.name}.{member}"
        before = flat.reshape(self._unknowns)
        u = before.copy()
        given = getattr(scheme, member)(u, *dt, self._on(view))
        if u.tobytes() != before.tobytes():
            raise ValueError(f"{title} changed u in place; work on u.copy(), and return the result")
        if kept := [name for name, value in vars(scheme).items() if value is u]:
            raise ValueError(
                f"{title} kept u as self.{kept[0]}. Steps are retried and resumed, and runs share "
                "a scheme, so what must last belongs in the unknowns: see Scheme.start"
            )
        result = as_numbers(f"the result of {title}", given)
        if member == "max_speed" and result.ndim == 0:
            result = np.full(shape, result)
        if result.shape != shape:
            raise ValueError(f"{title} returned the shape {result.shape}; it must be {shape}")
        # Where H reads phi, a step that leaves its domain is taken again, shorter.
        if not (member in ("rate", "step") and view.dependences()[2]):
            _require_finite(member, result, before)
        return result, given is u


def _require_finite(member: str, result: Array, u: Array | None = None) -> None:
    is_finite = np.isfinite(result)
    if not is_finite.all():
        index = [int(i) for i in np.unravel_index(np.argmin(is_finite), result.shape)]
        size = "" if u is None else f", from unknowns of size up to {np.abs(u).max():.3g}"
        raise _core.RunError(
            f"{member}() returned {result[tuple(index)]} at the index {index}, which is not "
            f"finite{size}"
        )


def is_run_failure(error: BaseException) -> bool:
    return isinstance(error, _core.RunError)


def is_interruption(error: BaseException) -> bool:
    return not isinstance(error, Exception)


def is_refusal(error: BaseException) -> bool:
    """A ValueError from a `raise` of the author's. NumPy's, as for unequal shapes, are mistakes."""
    last = error.__traceback__
    while last is not None and last.tb_next is not None:
        last = last.tb_next
    return (
        isinstance(error, ValueError)
        and last is not None
        and _is_authors(last.tb_frame)
        and dis.opname[last.tb_frame.f_code.co_code[last.tb_lasti]] == "RAISE_VARARGS"
    )


def _is_authors(frame: Any) -> bool:
    return str(frame.f_globals.get("__name__")).partition(".")[0] not in _LIBRARIES


def description(error: BaseException) -> str:
    """One line, for where no traceback can go."""
    if is_refusal(error) or is_run_failure(error):
        return _encodable(str(error))
    places = [
        f"{frame.f_code.co_filename}, line {line}, in {frame.f_code.co_name}"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if _is_authors(frame)
    ]
    where = f" (at {'; from '.join(reversed(places[-4:]))})" if places else ""
    return _encodable(f"{type(error).__name__}: {str(error).strip()}{where}")
