"""Fails where an include points up the layers, or where the core knows Qt or files too early."""

import sys
from pathlib import Path
from typing import Optional

from includes import included_names

# From the bottom up: a file may include its own layer and those before it. So there is no cycle.
LAYERS = [
    "core/base", "core/array", "core/image", "core/parameters", "core/metrics", "core/operators",
    "core/psf", "core/learned", "core/model", "core/solvers", "core/estimate", "core/check",
    "core/blind/kernel", "core/blind/scene", "core/blind/search", "core/blind/fusion",
    "core/blind/judge", "core/blind/varying",
    "core/recipe", "core/restore", "core/io", "core/samples", "core/workflow", "core/races",
    "core/experiments", "core/teaching", "python",
    "ui/theme", "ui/viewer", "ui/plots", "ui/typeset", "ui/classwork", "ui/session",
    "ui/workbench", "ui/project", "ui/forms",
    "ui/panels", "ui/photo", "ui/frame", "ui/batch", "ui/tuning", "ui/export", "ui/experiments",
    "ui/races", "ui/teaching", "ui/manual", "ui/window", "app", "tests",
]
FILE_HEADERS = {"cstdio", "filesystem", "fstream"}


def layer_of(name: str) -> Optional[int]:
    return next((i for i, layer in enumerate(LAYERS) if name.startswith(layer + "/")), None)


def faults(name: str) -> list[str]:
    own = layer_of(name)
    if own is None:
        return [f"{name}: its folder is in no layer of scripts/lib/check_layers.py"]
    # core/base has the operating system's calls, and the words for files.
    on_arrays = 0 < own < LAYERS.index("core/io")
    found = []
    for included in included_names(Path(name)):
        if (layer_of(included) or 0) > own:
            found.append(f"{name}: includes {included} from a higher layer")
        if included.startswith("Q") and name.startswith("core/") and LAYERS[own] != "core/io":
            found.append(f"{name}: includes {included}, but in core only core/io may use Qt")
        if included in FILE_HEADERS and on_arrays:
            found.append(f"{name}: includes {included}, but below core/io nothing touches a file")
    return found


if __name__ == "__main__":
    sys.exit("\n".join(fault for name in sys.argv[1:] for fault in faults(name)) or None)
