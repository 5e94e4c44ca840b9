"""What may include what, and that the framework knows no plugin by its name."""

import json
import re
import subprocess

import pytest
from conftest import BUILD, PROGRAM, SOURCE

FRAMEWORK = SOURCE / "framework"
SDK_HEADERS = [*FRAMEWORK.glob("sdk/*/hjlab/*.hpp"), *FRAMEWORK.glob("formula/hjlab/*.hpp")]


def public(*libraries):
    return {
        f"hjlab/{path.name}" for name in libraries for path in FRAMEWORK.glob(f"{name}/hjlab/*")
    }


def folder_of(library):
    return {str(path.relative_to(FRAMEWORK)) for path in (FRAMEWORK / library).rglob("*.hpp")}


SDK = public("sdk/*", "formula")
KERNEL = SDK | public("kernel")
TRUST = KERNEL | public("trust")
STUDY = TRUST | folder_of("study")
KERNEL_PRIVATE = {name.removeprefix("kernel/") for name in folder_of("kernel")} - KERNEL
# What each folder may include, beside the headers in it. The test for the CPU must be linked
# before the kernel is loaded, so it alone is used from outside.
MAY_INCLUDE = {
    "framework/sdk": SDK,
    "framework/formula": SDK,
    "schemes": SDK,
    "problems": SDK,
    "plugins": SDK,
    "framework/kernel": KERNEL | KERNEL_PRIVATE,
    "framework/trust": TRUST,
    "framework/study": STUDY,
    "framework/verify": STUDY | folder_of("verify"),
    "tools": STUDY | folder_of("verify") | {"loading/cpu.hpp"},
}


def sources(folder):
    found = list((SOURCE / folder).rglob("*.[ch]pp"))
    assert found
    return found


def forbidden_includes(folder, path, text):
    def is_own(name):
        places = [(parent / name).resolve() for parent in path.parents]
        return any(place.exists() and place.is_relative_to(SOURCE / folder) for place in places)

    names = re.findall(r'^#include "(.+)"', text, re.MULTILINE)
    return [
        name
        for name in names
        if not name.endswith(".hpp") or not (name in MAY_INCLUDE[folder] or is_own(name))
    ]


@pytest.mark.parametrize("folder", MAY_INCLUDE)
def test_each_library_includes_only_public_headers_of_those_below_it(folder):
    for path in sources(folder):
        assert forbidden_includes(folder, path, path.read_text()) == [], path


@pytest.mark.parametrize(
    ("folder", "name"),
    [
        ("schemes", "hjlab/run.hpp"),
        ("framework/kernel", "hjlab/safeguards.hpp"),
        ("framework/trust", "study/run/plan.hpp"),
        ("framework/trust", "../kernel/run/solver.hpp"),
        ("framework/study", "run/solver.hpp"),
        ("tools", "grid/tiles.hpp"),
    ],
)
def test_a_forbidden_include_is_noticed(folder, name):
    assert forbidden_includes(folder, SOURCE / folder / "new.cpp", f'#include "{name}"') == [name]


def test_public_headers_need_only_the_standard_library_and_one_another():
    for path in [*SDK_HEADERS, *FRAMEWORK.glob("*/hjlab/*.hpp")]:
        assert not re.search(r'#include (<.*[./]|"(?!hjlab/))', path.read_text()), path


@pytest.fixture(scope="module")
def plugin_names():
    listing = subprocess.check_output([PROGRAM, "list", "--json"])
    names = {plugin["name"] for plugin in json.loads(listing)["plugins"]}
    assert len(names) > 20
    return names


def comparisons_with_names(text, names):
    """Comparisons of a plugin's name with anything fixed, and of anything with a plugin's name."""
    code = re.sub(r"\s+", " ", re.sub(r"//.*", "", text))
    fixed = r'(?:"[^"]*"|no_limiter|default_driver|default_choice::[\w.]+|implied_\w+\([^)]*\))'
    its_name = r"(?:plugin_name\(\)|entry(?:->|\.)name)"
    named = '"(?:' + "|".join(map(re.escape, sorted(names - {"none"}))) + ')"'
    named = rf"(?:{named}|no_limiter|default_driver)"
    patterns = [
        rf"{its_name} ?[!=]= ?{fixed}",
        rf"{fixed} ?[!=]= ?[\w.>-]*{its_name}",
        rf"[!=]= ?{named}",
        rf"{named} ?[!=]=",
        rf"(?:same_name|contains|starts_with|ends_with|compare|find|count)\((?!Kind::)[^;{{]*?{named}\)",
        rf"{its_name}\.(?:starts_with|ends_with|find|compare)",
        r'what\(\)\)? ?[!=]= ?["\w]',
    ]
    return [found for pattern in patterns for found in re.findall(pattern, code)]


def test_the_framework_compares_nothing_with_the_name_of_a_plugin(plugin_names):
    for path in sources("framework"):
        assert comparisons_with_names(path.read_text(), plugin_names) == [], path


@pytest.mark.parametrize(
    "code",
    [
        'face->plugin_name() == "outflow"',
        'name != "sign-preserving"',
        "face->plugin_name() ==\n implied_boundary(Boundary::extrapolate)",
        'same_name(choice.entry->name, "formula")',
        "limiter.entry->name != no_limiter",
        'std::string_view(error.what()) == "interrupted"',
    ],
)
def test_such_a_comparison_is_noticed(plugin_names, code):
    assert comparisons_with_names(code, plugin_names)


def test_the_kernel_names_plugins_only_in_its_table_of_defaults(plugin_names):
    for path in set(sources("framework/kernel")) - {FRAMEWORK / "kernel/hjlab/named.hpp"}:
        code = re.sub(r"//.*", "", path.read_text())
        assert not plugin_names & set(re.findall(r'"([^"\n]*)"', code)), path


def test_the_kernel_knows_no_numerical_method_and_no_file_format():
    for path in (path for path in (FRAMEWORK / "kernel").rglob("*") if path.is_file()):
        assert not re.findall(
            "dirichlet|obstacle|hermite|gauss|json|hdf5|npy", path.read_text().lower()
        ), path
    library = BUILD / "lib" / "libhjlab.so"
    assert not re.search("hdf5|mpi|crypto", subprocess.check_output(["ldd", library], text=True))
    symbols = subprocess.check_output(["nm", "-C", library], text=True)
    assert "hjlab::solve(" in symbols
    assert not re.search(r"nlohmann| H5[A-Z]| U (sigaction|signal)\b", symbols)


def test_the_program_links_no_plugin_and_nothing_heavy():
    needed = subprocess.check_output(["ldd", PROGRAM], text=True)
    assert not re.search("plugins/|gmsh|vtk|catalyst|python", needed)
