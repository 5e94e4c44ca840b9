"""Where tools/demo and tools/test take their compiler from, on machines made of stand-ins."""

import shutil
import subprocess

import pytest
from conftest import SOURCE

UTILITIES = ["bash", "env", "dirname", "grep", "sed", "cmp", "cp", "rm", "mkdir", "touch", "chmod"]
MAKES_ENVIRONMENT = """
    while [[ $1 != --prefix ]]; do shift; done
    mkdir -p "$2"/{conda-meta,bin,include/hwy}
    touch "$2"/{bin/g++,include/hwy/highway.h} && chmod +x "$2/bin/g++"
"""
APT = {"apt-get": "", "dpkg-query": "exit 1"}
CONDA = {"micromamba": MAKES_ENVIRONMENT}
ROOT = {"id": "echo 0"}


class Machine:
    def __init__(self, home, programs):
        self.home = home
        self.own_environment = home / ".cache" / "hjlab" / "conda-environment"
        (home / "bin").mkdir()
        (home / "calls").touch()
        for name in UTILITIES:
            (home / "bin" / name).symlink_to(shutil.which(name))
        for name, body in {"id": "echo 1000", **programs}.items():
            (home / "bin" / name).write_text(f"#!/usr/bin/env bash\necho {name} >>~/calls\n{body}")
            (home / "bin" / name).chmod(0o755)

    def choose(self, **variables):
        """The toolchain and its compiler; nothing, if the choice fails."""
        script = 'source "$0"; choose_toolchain ~/build build; echo "$toolchain"; echo "${CXX:-}"'
        command = ["bash", "-euc", script, SOURCE / "tools" / "toolchain.bash"]
        env = {"HOME": self.home, "PATH": str(self.home / "bin"), **variables}
        done = subprocess.run(command, env=env, capture_output=True, text=True, check=False)
        return done.stdout.splitlines()

    def calls_of(self, program):
        return (self.home / "calls").read_text().split().count(program)

    def configure_with(self, compiler):
        (self.home / "build" / "CMakeFiles").mkdir(parents=True, exist_ok=True)
        cache = self.home / "build" / "CMakeCache.txt"
        cache.write_text(f"CMAKE_CXX_COMPILER:FILEPATH={compiler}\n")
        return cache


@pytest.fixture
def home(tmp_path):
    (tmp_path / "my home").mkdir()
    return tmp_path / "my home"


@pytest.mark.parametrize(
    ("programs", "toolchain", "installs_with_apt"),
    [
        ({**APT, **CONDA, "dpkg-query": "echo installed"}, "packages", False),
        ({**APT, **CONDA, **ROOT}, "packages", True),
        ({**APT, **CONDA, "sudo": '[[ $1 == -n ]] || "$@"'}, "packages", True),
        ({**APT, **CONDA, **ROOT, "apt-get": "exit 100"}, "conda", True),
        ({**APT, **CONDA, "sudo": "exit 1"}, "conda", False),
        ({**APT, "mamba": MAKES_ENVIRONMENT}, "conda", False),
        ({**ROOT, "conda": MAKES_ENVIRONMENT}, "conda", False),
        (APT, "found", False),
        ({}, "found", False),
    ],
)
def test_packages_come_first_and_then_conda(home, programs, toolchain, installs_with_apt):
    machine = Machine(home, programs)
    compiler = f"{machine.own_environment}/bin/g++" if toolchain == "conda" else ""
    assert machine.choose() == [toolchain, compiler]
    assert (machine.calls_of("apt-get") > 0) == installs_with_apt


def test_a_conda_that_is_only_a_shell_function_is_found(home):
    machine = Machine(home, {"elsewhere": MAKES_ENVIRONMENT})
    assert machine.choose(CONDA_EXE=home / "bin" / "elsewhere")[0] == "conda"


def test_the_environment_is_made_once_and_a_build_stays_with_it(home):
    machine = Machine(home, {**APT, **CONDA, "sudo": "exit 1"})
    stale = machine.configure_with("/usr/bin/c++")
    first = machine.choose()
    assert not stale.exists()
    kept = machine.configure_with(first[1])
    assert machine.choose() == first and kept.exists()
    assert machine.calls_of("micromamba") == machine.calls_of("sudo") == 1


def test_an_environment_that_failed_to_install_is_not_used(home):
    machine = Machine(home, {"micromamba": MAKES_ENVIRONMENT + "exit 1"})
    assert machine.choose() == machine.choose() == []
    assert machine.calls_of("micromamba") == 2


def test_an_active_environment_is_used_only_if_it_has_the_libraries(home):
    machine = Machine(home, {**APT, **ROOT})
    (home / "env" / "conda-meta").mkdir(parents=True)
    assert machine.choose(CONDA_PREFIX=home / "env")[0] == "packages"
    subprocess.run(["bash", "-c", MAKES_ENVIRONMENT, "", "--prefix", home / "env"], check=True)
    assert machine.choose(CONDA_PREFIX=home / "env") == ["conda", f"{home}/env/bin/g++"]
