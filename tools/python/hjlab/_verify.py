"""Checking a plugin, and comparing it with the baselines."""

from __future__ import annotations

import html
import json
import os
import pickle
import signal
import sys
import tempfile
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NoReturn, TypeVar

import numpy as np

from . import _core
from ._progress import Progress
from ._scheme import Scheme
from ._study import FilePath, Study, _assignment, run
from ._warnings import warn

Subject = Scheme | str | Mapping[str, Any]
T = TypeVar("T")
_COLOURS = {"pass": "#1a7f37", "warn": "#9a6700", "fail": "#cf222e", "skip": "#6e7781"}


@dataclass(frozen=True, eq=False, repr=False)
class Check:
    """What `check` found. It prints as a table."""

    #: The contents of `hjlab check --json`.
    results: dict[str, Any]
    text: str

    @property
    def status(self) -> str:
        """The gravest of the findings: "skip", "pass", "warn" or "fail"."""
        return str(self.results["status"])

    @property
    def findings(self) -> dict[str, dict[str, Any]]:
        """The `status`, `message` and `figures` of each check, by its name."""
        plugins = self.results["plugins"]
        return {found["name"]: found for plugin in plugins for found in plugin["checks"]}

    def __repr__(self) -> str:
        return self.text.rstrip()

    def _repr_html_(self) -> str:
        return "".join(map(_table, self.results["plugins"]))


def _table(plugin: Mapping[str, Any]) -> str:
    cell = '<td style="text-align: left">'
    rows = [
        f'<tr><td style="color: {_COLOURS[found["status"]]}"><b>{found["status"]}</b></td>'
        f"{cell}{html.escape(found['name'])}</td>{cell}{html.escape(found['message'])}</td></tr>"
        for found in plugin["checks"]
    ]
    caption = html.escape(f"{plugin['name']} ({plugin['kind']}): {plugin['status']}")
    return f"<table><caption>{caption}</caption>{''.join(rows)}</table>"


def _answer(work: Callable[[], object], pipe: int, folder: str) -> NoReturn:
    try:
        os.environ["TMPDIR"] = folder
        # A notebook's own streams need threads that a forked process does not have.
        sys.stdout = sys.stderr = os.fdopen(2, "w", buffering=1, closefd=False)
        # Some checks make a scheme blow up on purpose.
        np.seterr(all="ignore")
        warnings.simplefilter("ignore")
        try:
            answer = work()
        except Exception as error:
            answer = error
        with os.fdopen(pipe, "wb") as stream:
            pickle.dump(answer, stream)
    finally:
        os._exit(0)


def _in_own_process(work: Callable[[], T]) -> T:
    """Python's own fork leaves a process with one thread, which the checks can fork again."""
    with tempfile.TemporaryDirectory() as folder:
        reading, writing = os.pipe()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)
            child = os.fork()
        if child == 0:
            _answer(work, writing, folder)
        try:
            os.close(writing)
            with os.fdopen(reading, "rb") as stream:
                answer: T = pickle.load(stream)
        except EOFError:
            raise _core.RunError("a plugin crashed while it was loaded or set up") from None
        finally:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
    if isinstance(answer, Exception):
        raise answer
    return answer


def check(
    scheme: Subject, *, time_limit: float = 300, plugin_path: Sequence[FilePath] = ()
) -> Check:
    """Examines a Scheme or a plugin, as `hjlab check` does.

    scheme: an instance, a plugin's name, a dict of its name and parameters, or a dict such as
        {"discretisation": Mine(), "reconstructor": "weno5-jp"}.
    time_limit: the most seconds that it may take.

    The scheme runs in other processes, so a crash or an endless loop only fails a check.
    """
    if not 0 < time_limit <= 1e6:
        raise ValueError(f"time_limit is {time_limit!r}; give seconds, above 0 and at most 1e6")
    folders = [os.fspath(folder) for folder in plugin_path]
    results, text = _in_own_process(lambda: _core.examine(scheme, folders, time_limit))
    return Check(json.loads(results), text)


def compare(
    scheme: Subject,
    out: FilePath | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    resume: bool = False,
    threads: int | None = None,
    plugin_path: Sequence[FilePath] = (),
    progress: Progress = None,
) -> Study:
    """Runs the standard examples with a Scheme or a plugin beside the baselines.

    `scheme` is as for `check`, and the rest as for `run`. With `out`, it writes report.html and
    LaTeX tables there. Examples that the scheme refuses are left out, with a warning.
    """
    settings = [_assignment(key, value) for key, value in (overrides or {}).items()]
    folders = [os.fspath(folder) for folder in plugin_path]
    text, instances, refusals = _core.comparison(scheme, settings, folders, threads)
    manifest = json.loads(text)
    for case in manifest["cases"]:
        for entry in case["schemes"]:
            plugin = entry["discretisation"]
            entry["discretisation"] = instances.get(plugin["name"], plugin)
    for refusal in refusals:
        warn(refusal)
    return run(
        manifest, out, resume=resume, threads=threads, plugin_path=folders, progress=progress
    )
