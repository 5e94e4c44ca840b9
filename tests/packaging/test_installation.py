"""The researcher's loop, from a prefix that was installed and then moved."""

import json
import os
import re
import subprocess

import numpy as np
import pytest
from conftest import BUILD, SOURCE


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installation")
    subprocess.run(["cmake", "--install", BUILD, "--prefix", folder / "first"], check=True)
    return (folder / "first").rename(folder / "moved prefix")


@pytest.fixture
def shell(prefix, tmp_path):
    """Runs commands in an empty folder, as a user who has only the prefix."""
    env = {"PATH": f"{prefix}/bin:{os.environ['PATH']}", "HOME": tmp_path, "OMP_NUM_THREADS": "1"}

    def run(commands):
        done = subprocess.run(
            ["bash", "-ec", commands], cwd=tmp_path, env=env, capture_output=True, text=True
        )
        assert done.returncode == 0, commands + done.stdout + done.stderr
        return done

    return run


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", (SOURCE / "docs" / page).read_text(), re.M | re.S)


def apply_diff(diff, paths):
    old, new = (
        "".join(line[1:] for line in diff.splitlines(keepends=True) if line[0] != other)
        for other in "+-"
    )
    [path] = [path for path in paths if old in path.read_text()]
    path.write_text(path.read_text().replace(old, new, 1))


def errors_in(table):
    return [float(number) for number in re.findall(r"\d\.\d\de-\d\d", table)]


def test_the_tutorial(shell, tmp_path):
    printed = ""
    for language, text in blocks("tutorial.md"):
        if language == "sh":
            printed = shell(text).stdout
        elif language == "diff":
            apply_diff(text, [tmp_path / "mine.cpp", tmp_path / "study.json"])
        else:
            assert errors_in(text) == pytest.approx(errors_in(printed), rel=0.02)
    runs = json.loads((tmp_path / "results/smooth/results.json").read_text())["runs"]
    finest = {run["scheme"]: run for run in runs}
    assert list(finest) == ["weno5-jp", "mine (power=1)", "mine (power=2)"]
    assert finest["mine (power=2)"]["orders"]["l1"] == pytest.approx(5, abs=0.1)
    assert "The exponent in the weights" in (tmp_path / "schema.json").read_text()


def test_the_other_templates_for_grids_build_check_and_run(shell, tmp_path):
    kinds = ["hermite-reconstructor", "numerical-hamiltonian", "integrator", "problem", "output"]
    for kind in kinds:
        built = shell(f"hjlab new {kind} a-{kind}; hjlab build a-{kind}.cpp")
        assert "warning" not in built.stderr
        shell(f"hjlab check a-{kind}")
    scheme = {
        "reconstructor": "a-hermite-reconstructor",
        "numerical_hamiltonian": "a-numerical-hamiltonian",
        "integrator": "a-integrator",
    }
    study = {
        "problem": "a-problem",
        "schemes": [scheme],
        "grid": {"resolutions": [40, 80]},
        "time": {"step_power": "5/3"},
        "outputs": ["a-output"],
    }
    (tmp_path / "study.json").write_text(json.dumps(study))
    shell("hjlab run study.json --out .")
    fine = json.loads((tmp_path / "results.json").read_text())["runs"][1]
    assert fine["orders"]["l1"] == pytest.approx(5, abs=0.1)
    assert fine["errors"]["l1"] < 1e-8
    last_row = (tmp_path / fine["files"]["a-output"]).read_text().split()[-1]
    # The wave's height is exp(-t/2).
    assert json.loads(f"[{last_row}]") == pytest.approx([1, -0.6065, 0.6065], abs=1e-3)


def test_the_templates_of_the_other_kinds_build_check_and_run(shell, tmp_path):
    for kind in ("boundary", "limiter", "modifier", "driver", "discretisation"):
        assert "warning" not in shell(f"hjlab new {kind} a-{kind}; hjlab build a-{kind}.cpp").stderr
        assert "pass" in shell(f"hjlab check a-{kind}").stdout
        assert (
            kind in shell(f"hjlab describe a-{kind}").stdout
            and f"a-{kind}" in shell("hjlab schema").stdout
        )
    problem = {
        "name": "formula",
        "domain": [[0, 1]],
        "hamiltonian": "px",
        "initial": "-x^2 - x",
        "exact": "-(x - t)^2 - (x - t)",
    }
    study = {
        "problem": {
            **problem,
            "boundary": {"lower": "inflow", "upper": "a-boundary"},
            "end_time": 0.3,
        },
        "schemes": [{"reconstructor": "weno5-z", "limiter": "a-limiter", "driver": "a-driver"}],
        "modifiers": ["a-modifier"],
        "outputs": ["npy"],
    }
    (tmp_path / "study.json").write_text(json.dumps(study))
    shell("hjlab run study.json --out .")
    x = np.linspace(0, 1, 81) - 0.3
    assert np.load(next(tmp_path.rglob("phi.npy"))) == pytest.approx(-x * x - x, abs=1e-9)


def test_the_program_of_the_manual_solves_on_its_own_array(shell, prefix, tmp_path):
    pieces = dict(reversed(blocks("api.md")))
    assert len(pieces["cpp"].splitlines()) <= 25
    (tmp_path / "front.cpp").write_text(pieces["cpp"])
    (tmp_path / "CMakeLists.txt").write_text(pieces["cmake"])
    shell(f"cmake -B build -DCMAKE_PREFIX_PATH='{prefix}' && cmake --build build")
    before = set(tmp_path.rglob("*"))
    assert shell("build/front").stdout == pieces["text"] and set(tmp_path.rglob("*")) == before
    with_run = next(text for _, text in blocks("api.md") if "kernel::Run run" in text)
    (tmp_path / "front.cpp").write_text(with_run)
    shell("cmake --build build")
    coarse, fine = shell("build/front").stdout.splitlines()
    assert coarse == fine and fine.endswith(", 0 warnings")


def test_the_template_for_triangles(shell, tmp_path):
    mesh = {"size": 0.4, "refinements": [0, 1]}
    study = {"problem": "burgers-2d", "schemes": ["mine"], "mesh": mesh}
    (tmp_path / "study.json").write_text(json.dumps(study))
    shell("hjlab new triangle-reconstructor mine; hjlab build mine.cpp; hjlab check mine")
    shell("hjlab run study.json --out .")
    fine = json.loads((tmp_path / "results.json").read_text())["runs"][1]
    assert fine["orders"]["l1"] > 3 and fine["errors"]["l1"] < 3e-4


def test_the_cmake_project_of_the_manual(shell, prefix, tmp_path):
    project = next(text for language, text in blocks("install.md") if language == "cmake")
    (tmp_path / "CMakeLists.txt").write_text(project)
    log = shell(
        f"hjlab new problem mine; cmake -B build -DCMAKE_PREFIX_PATH='{prefix}'\n"
        "cmake --build build --verbose"
    ).stdout
    assert "-O3" in log and "-march=native" not in log
    assert "build/mine.so" in shell("hjlab describe mine --plugin-path build").stdout


def test_the_prefix_is_whole_and_needs_no_other_tree(shell, prefix, tmp_path):
    for path in (
        "share/man/man1/hjlab.1",
        "share/bash-completion/completions/hjlab",
        "share/doc/hjlab/plugin-reference.md",
        "share/hjlab/manifest.schema.json",
        "share/hjlab/experiments/demo.json",
    ):
        assert (prefix / path).stat().st_size > 0
    assert all(path.resolve().is_relative_to(prefix) for path in prefix.rglob("*"))
    built = sorted(path.name for path in (BUILD / "lib/hjlab/plugins").glob("*.so"))
    assert sorted(path.name for path in (prefix / "lib/hjlab/plugins").iterdir()) == built

    (tmp_path / "a.cpp").touch()
    command = shell("hjlab build a.cpp --verbose --compiler false || true").stderr
    assert f"-I{prefix}/include" in command and "-march=native" not in command
    texts = [command, *(path.read_text() for path in (prefix / "lib/cmake/hjlab").iterdir())]
    assert not any(f"{tree}/" in text for text in texts for tree in (SOURCE, BUILD))
