"""Reads the #include lines of the project's C++ files."""

import re
from pathlib import Path

INCLUDE = re.compile(r'^\s*#\s*include\s*[<"]([^>"]+)[>"]', re.MULTILINE)


def included_names(path: Path) -> list[str]:
    return INCLUDE.findall(path.read_text(encoding="utf-8"))


def with_project_headers(path: Path) -> list[Path]:
    """The file and every project file that it includes, directly or not."""
    found = {path}
    pending = [path]
    while pending:
        for name in included_names(pending.pop()):
            header = Path(name)
            if header not in found and header.is_file():
                found.add(header)
                pending.append(header)
    return sorted(found)
