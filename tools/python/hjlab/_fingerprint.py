"""A checksum of what a scheme computes, so that a changed one cannot resume an old study."""

from __future__ import annotations

import hashlib
import inspect
import numbers
from collections.abc import Iterator, Mapping
from types import CodeType, FunctionType
from typing import Any

import numpy as np


def fingerprint(scheme: object) -> str:
    """It covers the public attributes, the class's code, and what that reads in its own module."""
    modules = {kind.__module__ for kind in type(scheme).__mro__} - {"builtins", "hjlab._scheme"}
    checksum = hashlib.sha256()
    for part in _Walk(modules).parts(scheme):
        checksum.update(part + b"\0")
    return checksum.hexdigest()


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


class _Walk:
    def __init__(self, modules: set[str]) -> None:
        self._modules = modules
        # Holding the values keeps their ids from being used again.
        self._seen: dict[int, Any] = {}

    def parts(self, value: Any) -> Iterator[bytes]:
        if value is None or isinstance(value, numbers.Number | str | bytes):
            yield ascii(value).encode()
        elif isinstance(value, np.ndarray) and value.dtype != object:
            yield from (repr(value.shape).encode(), value.tobytes())
        elif isinstance(value, tuple) or id(value) not in self._seen:
            self._seen[id(value)] = value
            yield getattr(value, "__name__", "").encode() if callable(value) else b""
            for item in self._contents(value):
                yield from self.parts(item)

    def _contents(self, value: Any) -> list[Any]:
        if isinstance(value, list | tuple):
            return list(value)
        if isinstance(value, Mapping):
            return list(value.items())
        if isinstance(value, CodeType):
            return [value.co_code, value.co_names, value.co_consts]
        if isinstance(value, property):
            return [value.fget]
        if inspect.ismethod(value) or isinstance(value, staticmethod | classmethod):
            return [value.__func__]
        if isinstance(value, FunctionType):
            return self._of_function(value)
        if isinstance(value, type) and value.__module__ in self._modules:
            members = [item for item in vars(value).items() if not item[0].startswith("__")]
            return [members, value.__bases__]
        if type(value).__module__ in self._modules:
            attributes = getattr(value, "__dict__", {}).items()
            return [type(value), [item for item in attributes if not item[0].startswith("_")]]
        return []

    def _of_function(self, function: FunctionType) -> list[Any]:
        contents = [function.__code__, function.__defaults__, function.__kwdefaults__]
        if function.__module__ in self._modules:
            contents += [function.__globals__.get(name) for name in _names_in(function.__code__)]
            for cell in function.__closure__ or ():
                try:
                    contents.append(cell.cell_contents)
                except ValueError:
                    continue  # It is not yet bound.
        return contents
