"""Reports as a browser and TeX show them. No other test needs either program."""

import re
import subprocess
from contextlib import closing

import pytest
from browser import Browser
from conftest import require_programs
from report_studies import AWKWARD, LABEL, still


def typeset(out):
    """The text of report.pdf, in which nothing may run off the page."""
    require_programs("pdflatex", "pdftotext", "pdfimages")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
    done = subprocess.run(
        [*command, "report"], cwd=out, capture_output=True, errors="replace", check=False
    )
    assert done.returncode == 0, done.stdout[-3000:]
    assert not re.findall("Float too large.*|Overfull.*", done.stdout)
    return subprocess.check_output(["pdftotext", "-layout", "report.pdf", "-"], cwd=out, text=True)


@pytest.fixture
def awkward(lab):
    lab.run(AWKWARD, status=1)
    return lab


def test_chromium_shows_labels_as_text_with_no_error_and_no_request(awkward):
    require_programs("chromium")
    page = awkward.folder / "out" / "report.html"
    with closing(Browser(awkward.folder / "profile")) as browser:
        browser.open(page, width=360)
        text = browser.value("document.body.innerText")
        assert browser.value("document.title") == AWKWARD["name"]
        assert browser.value("document.scripts.length") == 0
        assert browser.value("document.documentElement.scrollWidth") <= 360
        requests = [sent["request"]["url"] for sent in browser.seen("Network.requestWillBeSent")]
        assert [url for url in requests if not url.startswith("data:")] == [page.as_uri()]
        assert browser.seen("Log.entryAdded") + browser.seen("Runtime.exceptionThrown") == []

    good, finer, *_, failed = awkward.results()["runs"]
    assert f"Table 1. {LABEL}, beside A & B (2000)" in text
    assert f"{LABEL} at N = 20 differs from A & B (2000)" in text
    assert f"at N = 40 failed: {failed['message']}" in text
    assert f"20\t{good['errors']['l1']:.2e}\t\t5.00e-01" in text
    assert f"40\t{finer['errors']['l1']:.2e}\t{finer['orders']['l1']:.2f}" in text
    assert awkward.results()["provenance"]["plugins"][0]["sha256"] in text


def test_pdflatex_sets_the_tables_and_figures(awkward):
    text = typeset(awkward.folder / "out").replace(" ", "")
    # TeX draws an underscore as a rule, which leaves no character.
    assert text.count(LABEL.replace("_", "")) >= 3
    assert f"{awkward.results()['runs'][1]['errors']['linf']:.2e}" in text
    assert "[U+4E2D]" in text and "failed" in text


def test_pdflatex_sets_sixty_schemes_each_beside_the_baseline(lab):
    manifest = still("1", [[0, 1]], 8, exact="1 + x*t")
    manifest["schemes"] = [{"label": f"s{n}", "reconstructor": "upwind1"} for n in range(59)]
    manifest["schemes"].insert(30, {"label": "usual", "reconstructor": "weno5-jp"})
    lab.run({**manifest, "outputs": "latex"})
    text = typeset(lab.folder / "out")
    assert all(re.search(rf"^ +usual +s{n}$", text, re.M) for n in range(59))


def test_pdflatex_sets_colour_maps_and_narrow_ranges(lab):
    domain = [[1e6, 1e6 + 1e-3], [-2e-9, 1e-9]]
    lab.run(still("x - 1e6 + 3e5*y", domain, 12, exact="x - 1e6"))
    assert "|error|" in typeset(lab.folder / "out")
    images = subprocess.check_output(["pdfimages", "-list", lab.folder / "out" / "report.pdf"])
    assert re.search(rb"image +13 +13 ", images)
