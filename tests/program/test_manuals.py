"""The man page, the completion script and the plugin reference follow the program."""

import json
import re
import subprocess

import pytest
from conftest import FIXTURES, PROGRAM, require_programs


def test_the_man_page_has_every_command_and_option(lab):
    require_programs("groff")
    groff = ["groff", "-man", "-Tascii", "-ww", "-P-cbu", "-rLL=200n"]
    page = lab.call("man-page").stdout
    shown = subprocess.run(groff, input=page, capture_output=True, text=True, check=True)
    assert shown.stderr == ""
    sections = dict(re.findall(r"^   hjlab (\S+)(.*?)(?=^ {0,3}\S)", shown.stdout, re.M | re.S))
    commands = re.findall(r"^  ([a-z-]+) ", lab.call("--help").stdout, re.M)
    assert "run" in commands and list(sections) == commands
    for command in commands:
        for option in re.findall(r"^  (--[a-z-]+)", lab.call(command, "--help").stdout, re.M):
            assert option in sections[command]


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["desc"], ["describe"]),
        (["run", ""], ["a $(b).json", "folder"]),
        (["run", "--d"], ["--dry-run"]),
        (["run", "--out", ""], ["folder"]),
        (["run", "--out", "=", "f"], ["folder"]),
        (["run", "--set", "time.cfl", "=", "1", "--threads", "2", "a"], ["a $(b).json"]),
        (["run", "--threads", ""], []),
        (["build", "--verbose", "a"], ["a.cpp"]),
        (["new", "num"], ["numerical-hamiltonian"]),
        (["new", "problem", "bur"], []),
        (["describe", "ssp-rk5"], ["ssp-rk54"]),
    ],
)
def test_completion(lab, words, expected):
    (lab.folder / "folder").mkdir()
    (lab.folder / "a.cpp").touch()
    (lab.folder / "a $(b).json").touch()
    script = """
        source <("$0" completion)
        COMP_WORDS=("$0" "$@") COMP_CWORD=$#
        _hjlab "$0" "${!#}"
        printf '%s\\n' "${COMPREPLY[@]}"
    """
    offered = subprocess.check_output(
        ["bash", "-c", script, PROGRAM, *words], cwd=lab.folder, text=True
    )
    assert sorted(filter(None, offered.splitlines())) == expected


def test_the_reference_has_every_plugin_and_keeps_text_as_text(lab):
    done = lab.call("reference", "--plugin-path", FIXTURES)
    plugins = json.loads(lab.call("list", "--json").stdout)["plugins"]
    assert {plugin["name"] for plugin in plugins} <= set(re.findall("^### (.*)", done.stdout, re.M))
    assert r"| flag | true or false | false | \|p\| \<b\> \* second line |" in done.stdout
    assert r"| size | number \> 0 | required |" in done.stdout


def test_describe_gives_traits_ranges_and_defaults(lab):
    text = lab.call("describe", "weno5-jp").stdout
    assert re.search(r"order +5\n +halo +3\n", text)
    assert "epsilon (number ≥ 1e-60; default 1e-06)" in text
