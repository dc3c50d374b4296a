"""Runs clang-tidy on each source file, unless the same content has already passed.

Nearly all of clang-tidy's time goes on the libraries' headers, so files are checked in batches that
share one translation unit. A file whose private names clash with a batch's waits for the next.
"""

import argparse
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from includes import with_project_headers

TIDY = "clang-tidy-16"
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "proxlens-lint"
BATCH = 24
# The vector kernels have one text for all targets, so one target is enough.
FLAGS = ["-std=c++20", "-DHWY_COMPILE_ONLY_STATIC", "-ferror-limit=0"]


@dataclass(frozen=True)
class Source:
    path: Path
    flags: tuple[str, ...]
    stamp: Path


def preprocessor_flags(command: str) -> tuple[str, ...]:
    words = shlex.split(command.replace("-isystem ", "-isystem"))
    return tuple(word for word in words if word.startswith(("-D", "-I", "-isystem", "-fPI")))


def commands_by_source(build: Path) -> dict[Path, str]:
    commands = {}
    for entry in json.loads((build / "compile_commands.json").read_text(encoding="utf-8")):
        compiled = Path(entry["file"])
        # A unity file includes the sources of a folder, and its command is theirs.
        members = (re.findall(r'^#include "(.+)"', compiled.read_text(encoding="utf-8"), re.M)
                   if compiled.parent.name == "Unity" else [compiled])
        commands.update({Path(member).resolve(): entry["command"] for member in members})
    return commands


def stamp_of(source: Path, settings: str) -> Path:
    digest = hashlib.sha256(settings.encode())
    for path in with_project_headers(source):
        digest.update(str(path).encode())
        digest.update(path.read_bytes())
    return CACHE / digest.hexdigest()


def tidy(batch: list[Source], *options: str) -> subprocess.CompletedProcess[str]:
    # One value for each macro.
    flags = {flag.partition("=")[0]: flag for source in batch for flag in source.flags}.values()
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as unit:
        for number, source in enumerate(batch):
            unit.write(f'#define main main{number}\n#include "{source.path.resolve()}"\n'
                       "#undef main\n")
        unit.flush()
        return subprocess.run([TIDY, "--quiet", "--config-file=.clang-tidy", *options, unit.name,
                               "--", *FLAGS, *flags], capture_output=True, text=True, check=False)


def blamed(batch: list[Source], output: str) -> list[Source]:
    """The files that the errors lie in, or else the later half."""
    names = {Path(name) for name in re.findall(r"^(\S+):\d+:\d+: error:", output, re.MULTILINE)}
    found = [source for source in batch[1:] if source.path.resolve() in names]
    return found or batch[len(batch) // 2:]


def failures(batch: list[Source]) -> int:
    waiting: list[Source] = []
    # Parsing alone is quick; clang-tidy wants some check to be on.
    while len(batch) > 1 and (run := tidy(batch, "--checks=-*,misc-misplaced-const")).returncode:
        waiting += blamed(batch, run.stdout)
        batch = [source for source in batch if source not in waiting]
    run = tidy(batch)
    if run.returncode == 0:
        for source in batch:
            source.stamp.touch()
    else:
        print(run.stdout or run.stderr, flush=True)
    return (run.returncode != 0) + (failures(waiting) if waiting else 0)


def batches(sources: list[Source]) -> list[list[Source]]:
    groups: defaultdict[Path, list[Source]] = defaultdict(list)
    for source in sources:
        # A file of vector kernels includes itself, and so stands alone.
        alone = "HWY_TARGET_INCLUDE" in source.path.read_text(encoding="utf-8")
        groups[source.path if alone else Path(source.path.parts[0])].append(source)
    return [group[first:first + BATCH]
            for group in groups.values() for first in range(0, len(group), BATCH)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("files", type=Path, nargs="+")
    options = parser.parse_args()

    CACHE.mkdir(parents=True, exist_ok=True)
    version = subprocess.check_output([TIDY, "--version"], text=True).splitlines()[0]
    tool = version + Path(".clang-tidy").read_text(encoding="utf-8")
    commands = commands_by_source(options.build)
    sources = []
    for path in (path for path in options.files if path.suffix == ".cpp"):
        if path.resolve() not in commands:
            sys.exit(f"No target builds {path}, so it cannot be linted.")
        flags = preprocessor_flags(commands[path.resolve()])
        # Without the checkout's path, so that a fresh clone finds the same stamps.
        settings = tool + " ".join(flags).replace(os.getcwd(), "")
        sources.append(Source(path, flags, stamp_of(path, settings)))

    changed = [source for source in sources if not source.stamp.exists()]
    with ThreadPoolExecutor(options.jobs) as pool:
        failed = sum(pool.map(failures, sorted(batches(changed), key=len, reverse=True)))
    print(f"clang-tidy: checked {len(changed)} of {len(sources)} files; {failed} batches failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
