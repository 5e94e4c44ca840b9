"""Every manifest in experiments/, at a small size, against the norms of φ in pinned.json.

A pinned value may move only where a change corrects a fault. Some runs amplify rounding, such as
those that take the sign of a derivative that is 0; they are held to ten times what a change of
1e-14 in cfl does to them. To pin new runs, or one whose row you have deleted:

    python3 tests/regression/test_pinned_results.py experiments/NAME.json
"""

import json
import re
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest

sys.path.insert(0, str(Path(__file__).parents[1]))
from conftest import SOURCE, Lab

EXPERIMENTS = SOURCE / "experiments"
PINNED = Path(__file__).with_name("pinned.json")


def shrunk(manifest):
    small = {**manifest, "outputs": ["npy"], "errors": {"cross_check": "off"}}
    small["timing"] = {"repeats": 1}
    if "mesh" in manifest:
        size = manifest["mesh"]["size"]
        is_fine = "example" in manifest["name"]
        small["mesh"] = {"size": f"4 * ({size})" if is_fine else size}
    else:
        small["grid"] = {**manifest.get("grid", {}), "resolutions": [20]}
    if "cases" in manifest:
        small["cases"] = [
            {k: v for k, v in case.items() if k != "grid"} for case in manifest["cases"]
        ]
    return small


def measure(lab, name, nudge=0):
    """For each run: its steps, the mean of |φ|, and the largest |φ|. Nothing, if it blows up."""
    manifest = shrunk(json.loads((EXPERIMENTS / name).read_text()))
    if nudge:
        time = manifest.setdefault("time", {})
        time["cfl"] = f"({time.get('cfl', 0.6)})*(1 + {nudge})"
    done = lab.call("run", lab.write(manifest), "--out", "out", "--threads", 1)
    assert done.returncode in (0, 1), done.stdout + done.stderr
    figures = {}
    for run in lab.results()["runs"]:
        label = " / ".join(filter(None, [run.get("case"), run["scheme"]]))
        figures[label] = []
        assert run["status"] == "ok" or re.search("blown up|no longer finite", run["message"])
        if run["status"] == "ok":
            size = np.abs(np.load(lab.folder / "out" / run["files"]["npy"]))
            figures[label] = [run["steps"], size.mean(), size.max()]
    return figures


@pytest.mark.parametrize(
    "name", sorted(str(path.relative_to(EXPERIMENTS)) for path in EXPERIMENTS.rglob("*.json"))
)
def test_results_have_not_moved(lab, name):
    pinned = json.loads(PINNED.read_text())[name]
    assert measure(lab, name) == {
        label: pytest.approx(row[:3], rel=max(row[3:], default=1e-9))
        for label, row in pinned.items()
    }


def pin(lab, name, earlier):
    """The earlier rows, and new ones. Where rounding alone moves a row, it gets a tolerance."""
    found = measure(lab, name)
    nudged = [measure(lab, name, k * 1e-14) for k in (-3, -1, 1, 2, 5)]
    rows = {}
    for label, figures in found.items():
        moves = [
            np.abs(np.divide(other[label], figures) - 1).max()
            for other in nudged
            if figures and other[label]
        ]
        noise = 10 * max(moves, default=0)
        rows[label] = earlier.get(label, figures)[:3] + (
            [float(f"{noise:.1g}")] if noise > 1e-9 else []
        )
    return rows


if __name__ == "__main__":
    table = json.loads(PINNED.read_text())
    for path in sys.argv[1:]:
        key = str(Path(path).resolve().relative_to(EXPERIMENTS))
        with tempfile.TemporaryDirectory() as folder:
            table[key] = pin(Lab(Path(folder)), key, table.get(key, {}))
    lines = [f"{json.dumps(key)}: {json.dumps(table[key])}" for key in sorted(table)]
    PINNED.write_text("{\n" + ",\n".join(lines) + "\n}\n")
