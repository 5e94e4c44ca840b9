"""Usage: instruction_sets.py BUILD_FOLDER

Compiles the files that depend on the instruction set for every x86-64 -march that the build's
compiler knows, whatever this machine's CPU is.
"""

import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tidy import sources_in

ROOT = Path(__file__).resolve().parents[1]
DEPENDENCE = re.compile(
    r"^#\s*(include <(hwy/|\w*intrin\.h)|(el)?if.*(__(AVX|FMA|SSE)|HJLAB_VECTOR_WIDTH))", re.M
)


def call(*command: str) -> subprocess.CompletedProcess[str]:
    environment = {**os.environ, "LC_ALL": "C"}
    return subprocess.run(command, capture_output=True, text=True, env=environment, check=False)


def architectures(compiler: str) -> list[str]:
    """Those with the fewest extensions first. GCC and Clang list them when given a wrong one."""
    preprocess = [compiler, "-dM", "-E", "-xc++", os.devnull]
    _, _, names = call(*preprocess, "-march=?").stderr.partition("are: ")
    macros = {
        name: call(*preprocess, f"-march={name}").stdout.count("\n")
        for name in re.findall(r"[\w-]+", names.partition("\n")[0])
        if name != "native"
    }
    return sorted(filter(macros.get, macros), key=macros.__getitem__)


def dependent_files() -> list[Path]:
    folders = ("framework", "schemes", "problems", "plugins", "tools")
    files = (path for folder in folders for path in (ROOT / folder).rglob("*.[ch]pp"))
    return sorted(path for path in files if DEPENDENCE.search(path.read_text()))


def command_for(path: Path, build: Path) -> list[str]:
    """The compiler and the options of the source that lies nearest to it."""
    commands = {
        source: entry["command"]
        for entry in json.loads((build / "compile_commands.json").read_text())
        for source in sources_in(Path(entry["file"]).resolve(), build)
    }
    nearest = max(commands, key=lambda source: len(os.path.commonpath([source, path])))
    words = shlex.split(commands[nearest])
    return words[: words.index("-o")]


def failures_of(path: Path, build: Path, names: list[str]) -> int:
    """Where several architectures give the same text, the one with the fewest extensions serves."""
    command = command_for(path, build)
    source = ["-xc++", "-include", str(path), os.devnull]
    seen = set()
    failures = 0
    for name in names:
        options = [*command, f"-march={name}", "-O0", *source]
        done = call(*options, "-E", "-P")
        if done.returncode == 0 and done.stdout not in seen:
            seen.add(done.stdout)
            done = call(*options, "-S", "-o", "-")
        if done.returncode != 0:
            print(f"{path} does not compile with -march={name}:\n{done.stderr}", flush=True)
            failures += 1
    return failures


def main(build: Path) -> int:
    if os.uname().machine != "x86_64":
        print("The compiler is not one for x86-64, so no instruction sets are tried")
        return 0
    files = dependent_files()
    names = architectures(command_for(files[0], build)[0])
    if missing := {"x86-64", "haswell", "skylake-avx512", "sapphirerapids"} - set(names):
        sys.exit(f"The compiler does not list -march={', '.join(sorted(missing))}")
    with ThreadPoolExecutor(int(os.environ.get("HJLAB_JOBS", os.cpu_count() or 1))) as pool:
        failures = sum(pool.map(lambda path: failures_of(path, build, names), files))
    print(f"{len(files)} files compiled for {len(names)} architectures, with {failures} errors")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
