"""Every run of every manifest in experiments/, at a small size, against its pin in pinned.json.

A pin may move only where a change corrects a fault. All pins have one tolerance. A run that blows
up at this size, or amplifies rounding, is pinned with the first of CHANGES that cures that. To pin
new runs, or one whose row you have deleted:

    python3 tests/regression/test_pinned_results.py experiments/NAME.json
"""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest

sys.path.insert(0, str(Path(__file__).parents[1]))
from conftest import FIXTURES, SOURCE, Lab

EXPERIMENTS = SOURCE / "experiments"
PINNED = Path(__file__).with_name("pinned.json")
TOLERANCE = 1e-9  # A share of the largest |φ|.

# An odd resolution or the other centering moves points off the lines of symmetry, where rounding
# decides the sign of a derivative.
CHANGES = [
    {**grid, **end}
    for end in ({}, {"end": 0.5}, {"end": 0.1}, {"end": 0.02}, {"end": 0.004})
    for grid in ({}, {"resolution": 21}, {"centering": "cell"}, {"centering": "node"})
]


def shrunk(manifest, change, nudge):
    small = {**manifest, "outputs": ["npy"], "errors": {"cross_check": "off"}}
    small["timing"] = {"repeats": 1}
    if "mesh" in manifest:
        size = manifest["mesh"]["size"]
        is_fine = "example" in manifest["name"]
        small["mesh"] = {"size": f"4 * ({size})" if is_fine else size, "source": "jittered-lattice"}
    else:
        small["grid"] = {**manifest.get("grid", {}), "resolutions": [change.get("resolution", 20)]}
        if "centering" in change:
            small["grid"]["centering"] = change["centering"]
    if "cases" in manifest:
        small["cases"] = [
            {k: v for k, v in case.items() if k != "grid"} for case in manifest["cases"]
        ]
    if "end" in change:
        for part in [small, *small.get("cases", [])]:
            part["time"] = {**part.get("time", {}), "end": change["end"], "snapshots": []}
    if nudge:
        time = small.get("time", {})
        small["time"] = {**time, "cfl": f"({time.get('cfl', 0.6)})*(1 + {nudge})"}
    return small


def figures_of(phi):
    """The largest |φ|, the means of |φ| and of φ, and two means with weights that have no
    symmetry, which change if φ is shifted, mirrored or transposed."""
    values = phi.ravel()
    n = np.arange(1, values.size + 1)
    weighted = [np.mean(values * ((k * n * n + 7 * n) % 1009 / 504 - 1)) for k in (389, 617)]
    return [np.abs(values).max(), np.abs(values).mean(), values.mean(), *weighted]


def agree(figures, pinned, tolerance=TOLERANCE):
    return np.allclose(figures, pinned, rtol=0, atol=tolerance * pinned[0])


def solutions(lab, name, change, nudge=0):
    """The steps and φ of each run, by label. A run that failed has None."""
    manifest = shrunk(json.loads((EXPERIMENTS / name).read_text()), change, nudge)
    options = ["--out", "out", "--threads", 1, "--plugin-path", FIXTURES]
    done = lab.call("run", lab.write(manifest), *options)
    if change and done.returncode == 2:  # The problem refuses this grid.
        return {}
    assert done.returncode in (0, 1), done.stdout + done.stderr
    return {
        " / ".join(filter(None, [run.get("case"), run["scheme"]])): (
            (run["steps"], lab.array(run=n)) if run["status"] == "ok" else None
        )
        for n, run in enumerate(lab.results()["runs"])
    }


def planted_faults(phi):
    yield -phi
    yield phi + 1e-7 * np.abs(phi).max()
    for axis in range(phi.ndim):
        yield np.roll(phi, 1, axis)


@pytest.mark.parametrize(
    "name", sorted(str(path.relative_to(EXPERIMENTS)) for path in EXPERIMENTS.rglob("*.json"))
)
def test_results_have_not_moved(lab, name):
    pins = json.loads(PINNED.read_text())[name]
    found = {}
    for label, pin in pins.items():
        change = pin.get("change", {})
        if str(change) not in found:
            found[str(change)] = solutions(lab, name, change)
        runs = found[str(change)]
        assert runs.keys() == pins.keys()
        assert runs[label], f"{label} has failed"
        steps, phi = runs[label]
        assert steps == pin["steps"], label
        assert agree(figures_of(phi), pin["figures"]), (label, figures_of(phi))
        for wrong in planted_faults(phi):
            assert not agree(figures_of(wrong), pin["figures"]), f"the pin of {label} is blind"


def is_well_conditioned(run, nudged_runs):
    return run and all(
        other
        and other[0] == run[0]
        and agree(figures_of(other[1]), figures_of(run[1]), TOLERANCE / 100)
        for other in nudged_runs
    )


def new_pins(lab, name, earlier):
    """The earlier pins, and one for each run that has none."""
    pins = {label: earlier.get(label) for label in solutions(lab, name, {})}
    for change in CHANGES:
        if not (found := solutions(lab, name, change)):
            continue
        nudged = [solutions(lab, name, change, k * 1e-14) for k in (-7, -3, -1, 1, 2, 5)]
        for label, run in found.items():
            if not pins[label] and is_well_conditioned(run, [runs[label] for runs in nudged]):
                figures = [float(f"{figure:.13g}") for figure in figures_of(run[1])]
                pins[label] = {"steps": run[0], "figures": figures}
                pins[label] |= {"change": change} if change else {}
        if all(pins.values()):
            return pins
    sys.exit(f"{name}: no change makes these well conditioned: {[k for k in pins if not pins[k]]}")


def text_of(table):
    def rows(pins):
        return ",\n".join(f"  {json.dumps(k)}: {json.dumps(pin)}" for k, pin in pins.items())

    blocks = [f"{json.dumps(name)}: {{\n{rows(table[name])}\n}}" for name in sorted(table)]
    return "{\n" + ",\n".join(blocks) + "\n}\n"


if __name__ == "__main__":
    table = json.loads(PINNED.read_text())
    for path in sys.argv[1:]:
        key = str(Path(path).resolve().relative_to(EXPERIMENTS))
        with tempfile.TemporaryDirectory() as folder:
            table[key] = new_pins(Lab(Path(folder)), key, table.get(key, {}))
        PINNED.write_text(text_of(table))
