"""The types that cross into plugins are those on record for this ABI version.

After a change to one of them, raise HJLAB_ABI_VERSION, unless no release has had this version, and

    python3 tests/packaging/test_abi.py
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
SDK = SOURCE / "framework" / "sdk"
GROUPS = ("interfaces", "discretising", "numbers", "authoring")
TYPES = {"structure_type", "class_type", "enumeration_type"}


def entries(folder, prelude):
    """The compiler's debugging entries for the interfaces: depth, tag and attributes."""
    headers = sorted(path for group in GROUPS[:2] for path in (SDK / group / "hjlab").iterdir())
    text = prelude + "".join(f'#include "hjlab/{header.name}"\n' for header in headers)
    flags = ["-g", "-fno-eliminate-unused-debug-types", "-femit-class-debug-always"]
    paths = [f"-I{SDK / group}" for group in GROUPS]
    command = ["g++", "-std=c++20", *flags, *paths, "-xc++", "-c", "-", "-o", folder / "abi.o"]
    subprocess.run(command, input=text, text=True, check=True)
    dump = subprocess.check_output(["readelf", "--debug-dump=info", folder / "abi.o"], text=True)
    found = {}
    for depth, place, tag, body in re.findall(
        r"<(\d+)><(\w+)>: Abbrev Number: \d+ \(DW_TAG_(\w+)\)\n((?:    .*\n)*)", dump
    ):
        attributes = dict(re.findall(r"DW_AT_(\w+)\s*: (?:\(indirect[^)]*\): )?(.*)", body))
        found[place] = (int(depth), tag, attributes)
    return found


def type_name(found, attributes):
    """Without the standard library's own names, which vary with its version."""
    _, tag, its = found.get(
        attributes.get("type", "").strip("<>").removeprefix("0x"), (0, "", {"name": "void"})
    )
    if "name" in its:
        return re.sub(r"std::(allocator|char_traits)<.*|<.*std::.*", "", its["name"])
    return type_name(found, its) + {"pointer_type": "*", "reference_type": "&"}.get(tag, "")


def layout(folder, prelude=""):
    found, scopes, lines = entries(folder, prelude), [], []
    for depth, tag, attributes in found.values():
        scopes[max(depth - 1, 0) :] = [attributes.get("name", "?")]
        name = "::".join(scopes)
        if scopes[0] != "hjlab" or re.search(r"[<?]|::width\d|::detail", "::".join(scopes[:-1])):
            continue
        if tag in TYPES and "byte_size" in attributes and not re.search("[<?]", name):
            lines.append(f"{name} size {attributes['byte_size']}")
        elif (
            tag in ("member", "inheritance")
            and "data_member_location" in attributes
            and "_vptr" not in name
        ):
            lines.append(
                f"{name} at {attributes['data_member_location']} {type_name(found, attributes)}"
            )
        elif tag == "enumerator":
            lines.append(f"{name} = {attributes['const_value']}")
        elif "vtable_elem_location" in attributes:
            slot = re.search(r"constu: (\d+)", attributes["vtable_elem_location"])[1]
            lines.append(
                f"{name} slot {slot} {type_name(found, attributes)} {attributes['linkage_name']}"
            )
    return "\n".join(sorted(set(lines))) + "\n"


def record():
    version = re.search(r"HJLAB_ABI_VERSION (\d+)", (SDK / "interfaces/hjlab/abi.hpp").read_text())[
        1
    ]
    return SOURCE / "tests" / "compatibility" / f"abi-{version}.txt"


def test_the_layout_is_that_on_record(tmp_path):
    assert layout(tmp_path).splitlines() == record().read_text().splitlines()


def test_a_new_member_would_be_seen(tmp_path):
    changed = layout(tmp_path, "#define diffusivity planted, diffusivity\n")
    assert "hjlab::Setup::planted at" in changed and changed != record().read_text()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        sys.exit(record().write_text(layout(Path(temporary))) == 0)
