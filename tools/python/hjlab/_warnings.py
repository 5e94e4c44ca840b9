"""A run's doubts, as Python warnings."""

import inspect
import os
import warnings
from collections.abc import Mapping
from typing import Any, TypedDict


class Doubt(TypedDict):
    """An entry of `warnings`, as in results.json."""

    kind: str
    message: str


class SolutionWarning(UserWarning):
    """A reason to doubt a result. It says what was seen, where, and what to try."""


def warn(message: str) -> None:
    """Points at the user's line, however deep in the package the doubt arose."""
    package = os.path.dirname(__file__) + os.sep
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, SolutionWarning, stacklevel=level)


def messages_of(record: Mapping[str, Any]) -> list[str]:
    """What a run's record has to tell: its warnings, then its notes."""
    return [*(doubt["message"] for doubt in record["warnings"]), *record.get("notes", [])]


def errors_text(record: Mapping[str, Any] | None) -> str:
    """The estimates of a run that has concluded, and how many doubts it has, for a repr."""
    if record is None:
        return ""
    parts = [f"{name} {size:.2g}" for name, size in record["figures"].items() if "_error" in name]
    parts += [f"warning: {doubt['kind']}" for doubt in record["warnings"]]
    return "; " + ", ".join(parts) if parts else ""
