"""Drives the built program as a user would."""

import importlib.util
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

SOURCE = Path(__file__).resolve().parents[1]
BUILD = Path(os.environ.get("HJLAB_BUILD_DIR", SOURCE / "build"))
PROGRAM = BUILD / "bin" / "hjlab"
FIXTURES = BUILD / "tests" / "fixtures"
sys.path.insert(0, str(BUILD / "python"))


def require(what, is_present):
    """Skips a test for want of something optional, and leaves its name for tools/test to list.

    Where tools/test has installed every package, nothing may be absent, and the test fails.
    """
    if is_present:
        return
    if os.environ.get("HJLAB_SKIP_NOTHING"):
        pytest.fail(f"{what} is not installed")
    if record := os.environ.get("HJLAB_ABSENT"):
        with open(record, "a") as names:
            print(what, file=names)
    pytest.skip(f"{what} is not installed")


def require_programs(*names):
    for name in names:
        require(name, shutil.which(name))


def require_module(name):
    require(f"Python's {name}", importlib.util.find_spec(name))
    return importlib.import_module(name)


class Lab:
    """An empty working folder with the program at hand."""

    def __init__(self, folder):
        self.folder = folder

    def call(self, *arguments, launcher=(), env=None, timeout=300, **options):
        return subprocess.run(
            [*launcher, PROGRAM, *map(str, arguments)],
            cwd=self.folder,
            env={**os.environ, **(env or {})},
            capture_output=True,
            text=True,
            timeout=timeout,
            check=False,
            **options,
        )

    def write(self, manifest, name="study.json"):
        (self.folder / name).write_text(json.dumps(manifest))
        return name

    def run(self, manifest, *arguments, out="out", status=0, **options):
        """Runs a manifest (a dict or a path) and checks the exit status."""
        path = self.write(manifest) if isinstance(manifest, dict) else manifest
        done = self.call("run", path, "--out", out, *arguments, **options)
        assert done.returncode == status, done.stdout + done.stderr
        return done

    def start(self, manifest, *arguments, out="out", launcher=(), env=None, **options):
        """A study in the background, in a process group of its own."""
        return subprocess.Popen(
            [*launcher, PROGRAM, "run", manifest, "--out", out, *map(str, arguments)],
            cwd=self.folder,
            env={**os.environ, **(env or {})},
            start_new_session=True,
            **{"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, **options},
        )

    def wait_for(self, path, study):
        while not (self.folder / path).exists():
            assert study.poll() is None, f"the study ended before {path} appeared"
            time.sleep(0.001)

    def results(self, out="out"):
        return json.loads((self.folder / out / "results.json").read_text())

    def array(self, out="out", run=0, key="npy"):
        return np.load(self.folder / out / self.results(out)["runs"][run]["files"][key])


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path)
