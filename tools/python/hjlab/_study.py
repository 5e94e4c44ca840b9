"""Studies: the schemes of a manifest at each of its resolutions."""

from __future__ import annotations

import hashlib
import html
import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from . import _core
from ._arrays import Array, real_array
from ._progress import Progress, reporter
from ._warnings import Doubt, warn

FilePath = str | os.PathLike[str]


@dataclass(frozen=True, eq=False)
class Run:
    """One scheme at one resolution."""

    scheme: str
    resolution: tuple[int, ...]
    #: The entry of the manifest's `cases` that it belongs to, or "".
    case: str
    ok: bool
    #: "l1", "l2" and "linf", where there is a solution to measure against.
    errors: dict[str, float]
    orders: dict[str, float]
    warnings: list[Doubt]
    #: Its whole entry in results.json.
    record: dict[str, Any] = field(repr=False)
    #: The final values of the fields that `run` was asked for.
    fields: dict[str, Array] = field(repr=False)
    #: On a grid, the coordinates along each axis. On triangles, those of each cell's centre.
    axes: list[Array] = field(repr=False)

    @property
    def phi(self) -> Array:
        if "phi" not in self.fields:
            reason = "it was not kept" if self.ok else self.record["message"]
            raise _core.RunError(f"{self.label} has no phi: {reason}")
        return self.fields["phi"]

    @property
    def label(self) -> str:
        return f"{self.case} {self.scheme} at {'x'.join(map(str, self.resolution))}".lstrip()


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """The runs of a manifest, by scheme and then by resolution. It prints as their table."""

    runs: list[Run]
    #: The contents of results.json.
    results: dict[str, Any]

    def __repr__(self) -> str:
        rows = self._table()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return "\n".join([self.results["manifest"]["name"], *lines])

    def _repr_html_(self) -> str:
        heads, *rows = ([html.escape(cell) for cell in row] for row in self._table())
        lines = [f"<tr><th>{'</th><th>'.join(heads)}</th></tr>"]
        lines += [f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in rows]
        caption = f"<caption>{html.escape(self.results['manifest']['name'])}</caption>"
        return f"<table>{caption}{''.join(lines)}</table>"

    def _table(self) -> list[list[str]]:
        errors = ["L1 error", "order", "Linf error", "order"]
        rows = [["scheme", "resolution", *errors, "steps", "seconds", "remarks"]]
        for run in self.runs:
            cells = [f"{run.case} {run.scheme}".strip(), "x".join(map(str, run.resolution))]
            for norm in ("l1", "linf"):
                cells += [_cell(run.errors.get(norm), ".2e"), _cell(run.orders.get(norm), ".2f")]
            cells += [str(run.record["steps"]), _cell(run.record["seconds"], ".3g")]
            rows.append([*cells, "; ".join(dict.fromkeys(_remarks(run) + run.record["notes"]))])
        return rows


def _cell(value: float | None, style: str) -> str:
    return "-" if value is None else format(value, style)


def _remarks(run: Run) -> list[str]:
    failure = [] if run.ok else [f"failed: {run.record['message']}"]
    return failure + [doubt["message"] for doubt in run.warnings]


def run_of(record: dict[str, Any], fields: dict[str, Array], axes: list[Array]) -> Run:
    errors, orders = (
        {norm: value for norm, value in (record.get(key) or {}).items() if isinstance(value, float)}
        for key in ("errors", "orders")
    )
    return Run(
        scheme=record["scheme"],
        resolution=tuple(record["resolution"]),
        case=record.get("case", ""),
        ok=record["status"] == "ok",
        errors=errors,
        orders=orders,
        warnings=record["warnings"],
        record=record,
        fields=fields,
        axes=axes,
    )


def _saved(values: Array, out: FilePath) -> str:
    """An array in memory becomes a file beside the results, so that they can be run again."""
    digest = hashlib.sha256(repr(values.shape).encode() + values.tobytes()).hexdigest()
    path = Path(out, "inputs", digest[:16] + ".npy").absolute()
    path.parent.mkdir(parents=True, exist_ok=True)
    if not path.exists():
        draft = path.with_suffix(f".{os.getpid()}.npy")
        np.save(draft, values)
        draft.rename(path)
    return str(path)


def _with_arrays_read(node: Any, place: str, out: FilePath | None) -> Any:
    if isinstance(node, Mapping):
        return {k: _with_arrays_read(v, f"{place}.{k}".lstrip("."), out) for k, v in node.items()}
    if isinstance(node, list | tuple):
        return [_with_arrays_read(item, f"{place}[{n}]", out) for n, item in enumerate(node)]
    if not isinstance(node, np.ndarray):
        return node
    parent, _, key = place.rpartition(".")
    if key != "initial" and not parent.endswith("arrays"):
        return node.tolist()
    # A mask is True inside, and inside is negative.
    values = real_array(
        place, np.where(node, -1, 1) if key == "initial" and node.dtype == bool else node
    )
    return values.copy() if out is None else _saved(values, out)


def _assignment(key: str, value: Any) -> str:
    def plain(item: Any) -> Any:
        if isinstance(item, np.ndarray | np.generic):
            return item.tolist()
        if isinstance(item, os.PathLike):
            return os.fspath(item)
        raise ValueError(f"overrides[{key!r}]: a manifest cannot hold {item!r}")

    return f"{key}={json.dumps(value, default=plain)}"


def run(
    manifest: FilePath | Mapping[str, Any],
    out: FilePath | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    fields: Sequence[str] = ("phi",),
    resume: bool = False,
    threads: int | None = None,
    plugin_path: Sequence[FilePath] = (),
    progress: Progress = None,
) -> Study:
    """Runs a manifest: a file, or a dict in which arrays may stand for .npy files.

    It writes results.json and the manifest's outputs only if `out` names a folder. `overrides`
    is like --set, as in {"time.end": 0.3}. `fields` are those that each run keeps.

    Bad input raises ValueError. A run that fails does not stop the others: it is warned of, and
    its `ok` is False.
    """
    if resume and out is None:
        raise ValueError("resume needs out=, the folder of the study to go on with")
    is_file = not isinstance(manifest, Mapping)
    with reporter(progress) as report:
        text, messages, solutions = _core.run_study(
            None if is_file else _with_arrays_read(manifest, "", out),
            "study" if isinstance(manifest, Mapping) else os.fspath(manifest),
            [_assignment(key, value) for key, value in (overrides or {}).items()],
            "" if out is None else os.fspath(out),
            resume,
            [fields] if isinstance(fields, str) else list(fields),
            [os.fspath(folder) for folder in plugin_path],
            threads,
            report,
        )
    results = json.loads(text)
    runs = [run_of(entry, *kept) for entry, kept in zip(results["runs"], solutions, strict=True)]
    for message in [*messages, *(f"{run.label}: {text}" for run in runs for text in _remarks(run))]:
        warn(message)
    return Study(runs, results)
