"""Runs clang-tidy on each source file, unless the same content has already passed."""

import argparse
import hashlib
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from includes import with_project_headers

TIDY = "clang-tidy-16"
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "proxlens-lint"


def fingerprint(source: Path, settings: str) -> str:
    digest = hashlib.sha256(settings.encode())
    for path in with_project_headers(source):
        digest.update(str(path).encode())
        digest.update(path.read_bytes())
    return digest.hexdigest()


def passes(source: Path, build: Path, settings: str) -> bool:
    stamp = CACHE / fingerprint(source, settings)
    if stamp.exists():
        return True
    run = subprocess.run([TIDY, "--quiet", "-p", str(build), str(source)],
                         capture_output=True, text=True, check=False)
    if run.returncode != 0:
        print(run.stdout or run.stderr, flush=True)
        return False
    stamp.touch()
    return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("files", type=Path, nargs="+")
    options = parser.parse_args()

    CACHE.mkdir(parents=True, exist_ok=True)
    version = subprocess.check_output([TIDY, "--version"], text=True).splitlines()[0]
    tool = version + Path(".clang-tidy").read_text(encoding="utf-8")
    entries = json.loads((options.build / "compile_commands.json").read_text(encoding="utf-8"))
    # Without the checkout's path, so that a fresh clone finds the same stamps.
    commands = {Path(entry["file"]).resolve(): entry["command"].replace(os.getcwd(), "")
                for entry in entries}

    def check(source: Path) -> bool:
        return passes(source, options.build, tool + commands.get(source.resolve(), ""))

    sources = [path for path in options.files if path.suffix == ".cpp"]
    with ThreadPoolExecutor(options.jobs) as pool:
        failed = list(pool.map(check, sources)).count(False)
    print(f"clang-tidy: {len(sources) - failed} of {len(sources)} files are clean")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
