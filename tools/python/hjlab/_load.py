"""Opening what was saved: a solution's file, or a study's folder."""

from __future__ import annotations

import copy
import json
import re
from pathlib import Path
from typing import Any

import numpy as np

from . import _core
from ._arrays import Array
from ._solution import Solution
from ._stored import read_stored
from ._study import FilePath, Study, run_of
from ._warnings import warn

# The end of the name of a snapshot's file.
SNAPSHOT = re.compile(r"_t-?\d[\d.e+-]*$")


def load(path: FilePath) -> Solution | Study:
    """A file that `Solution.save` wrote, or the folder of a study.

    A study's runs have the fields that its `npy` output saved.
    """
    place = Path(path)
    if place.is_dir() or place.name == "results.json":
        return _load_study(place if place.is_dir() else place.parent)
    with place.open("rb") as file:
        return Solution.of_stored(read_stored(file, str(place)))


def _load_study(folder: Path) -> Study:
    results = json.loads(_core.read_results(str(folder / "results.json")))
    runs = []
    for record, axes in zip(results["runs"], _grid_axes(results, folder), strict=True):
        files = {key: folder / name for key, name in record["files"].items()}
        centres = list(np.load(files["centres"]).T) if "centres" in files else []
        runs.append(run_of(record, _final_fields(files), centres or axes))
    return Study(runs, results)


def _final_fields(files: dict[str, Path]) -> dict[str, Array]:
    saved = {file.stem: file for key, file in files.items() if key.startswith("npy")}
    return {name: np.load(file) for name, file in saved.items() if not SNAPSHOT.search(name)}


def _grid_axes(results: dict[str, Any], folder: Path) -> list[list[Array]]:
    """For each run. They follow from the manifest, and need its plugins but not its schemes."""
    manifest = copy.deepcopy(results["manifest"])
    for part in manifest.get("cases", [manifest]):
        part["schemes"] = [
            {"reconstructor": "upwind1", "boundary": scheme.get("boundary")}
            for scheme in part["schemes"]
        ]
    try:
        return _core.grid_axes(manifest)
    except ValueError as error:
        warn(f"{folder}: the runs have no axes, since {error}")
        return [[] for _ in results["runs"]]
