"""The code of the manual's pages runs, and prints what the pages say."""

import re
import subprocess

import pytest
from conftest import PROGRAM, SOURCE

NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]\d+)?"


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", (SOURCE / page).read_text(), re.M | re.S)


@pytest.mark.filterwarnings("error::hjlab.SolutionWarning")
@pytest.mark.parametrize(
    "page", ["python", "level-sets", "reachability", "python-schemes", "tutorial-whole-field"]
)
def test_a_page(page, lab, monkeypatch, capsys):
    monkeypatch.chdir(lab.folder)
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.setenv("XDG_DATA_HOME", str(lab.folder))
    monkeypatch.setenv("PATH", str(PROGRAM.parent), prepend=":")
    names, compared = {}, 0
    for language, text in blocks(f"docs/{page}.md"):
        if language == "python":
            exec(text, names)
            printed = capsys.readouterr().out
        elif language == "sh" and page.startswith("tutorial"):
            subprocess.run(["bash", "-ec", text], check=True)
        elif language == "json":
            (lab.folder / "study.json").write_text(text)
            lab.run("study.json", "--strict", out=f"out-{len(text)}")
        elif language == "text":
            assert re.sub(NUMBER, "0", printed) == re.sub(NUMBER, "0", text)
            found, expected = (list(map(float, re.findall(NUMBER, s))) for s in (printed, text))
            assert found == pytest.approx(expected, rel=0.02)
            compared += 1
    assert compared > 0


def test_the_first_example_has_at_most_ten_lines():
    first = next(text for language, text in blocks("docs/python.md") if language == "python")
    assert len(first.splitlines()) <= 10
