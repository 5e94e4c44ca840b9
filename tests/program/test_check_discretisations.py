"""`hjlab check` on whole-field schemes in C++. Those in NumPy are in tests/python."""

import json

import pytest
from conftest import FIXTURES


def plugins_checked(lab, name, *arguments):
    done = lab.call("check", name, "--json", "--plugin-path", FIXTURES, *arguments)
    return json.loads(done.stdout)["plugins"]


def named(plugin, status):
    return [check["name"] for check in plugin["checks"] if check["status"] == status]


@pytest.mark.parametrize(
    ("name", "settings", "limit"),
    [
        # The limits of Runge–Kutta DG: Cockburn and Shu (2001).
        ("dg", ["--set", "degree=1"], 0.409),
        ("dg", ["--set", "degree=2"], 0.209),
        ("dg", ["--set", "degree=3"], 0.130),
        ("method-of-lines", [], 1.43),
    ],
)
def test_the_stable_cfl_is_the_known_one(lab, name, settings, limit):
    [plugin] = plugins_checked(lab, name, *settings)
    assert named(plugin, "fail") == []
    assert named(plugin, "skip") == (["diffusion"] if name == "dg" else [])
    [found] = [check for check in plugin["checks"] if check["name"] == "stable cfl"]
    assert found["figures"]["cfl"] == pytest.approx(limit, rel=0.05)


@pytest.mark.parametrize(
    ("name", "failure"), [("planted-cfl", "stable cfl"), ("planted-time", "H of x, t and φ")]
)
def test_a_planted_mistake_is_found(lab, name, failure):
    assert named(plugins_checked(lab, name)[0], "fail") == [failure]


@pytest.mark.parametrize(
    ("name", "skipped"),
    [("lines-only", ["order in 2D"]), ("semi-lagrangian", ["viscosity solution", "diffusion"])],
)
def test_a_refusal_is_no_failure(lab, name, skipped):
    [plugin] = plugins_checked(lab, name)
    assert (named(plugin, "fail"), named(plugin, "skip")) == ([], skipped)


def test_a_manifests_discretisation_is_examined_with_its_own_settings(lab):
    schemes = [{"discretisation": "crweno5", "cfl": 1.2}, "weno5-z"]
    plugins = plugins_checked(lab, lab.write({"problem": "burgers-1d", "schemes": schemes}))
    [plugin] = [plugin for plugin in plugins if plugin["kind"] == "discretisation"]
    assert (plugin["name"], named(plugin, "fail")) == ("crweno5", ["stable cfl"])
