"""Spells keyword arguments as the command line's options."""

import contextlib
import json
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from . import _core, _files

Settings = list[tuple[str, str]]

CHOICES = ("psf", "noise", "prior", "constraint", "boundary", "method", "flaws")
PER_CHANNEL = ("psf", "noise", "prior")
SWITCHES = ("keep-saturated", "linear-light", "crop")


def choice(text: str) -> str:
    return text.replace("_", "-")


def names_file(text: str) -> bool:
    name = text.partition(":")[0]
    like_a_path = any(mark in name for mark in "./\\")
    return name in ("file", "sample") or like_a_path or os.path.isfile(text)


def spelt(options: Mapping[str, Any]) -> Settings:
    """Those that are None are left out."""
    settings = []
    for key, value in options.items():
        option = choice(key)
        if option in SWITCHES:
            settings += [(option, "")] if value else []
            continue
        repeated = option in PER_CHANNEL and isinstance(value, (list, tuple))
        for one in value if repeated else [] if value is None else [value]:
            if option in CHOICES and not isinstance(one, str):
                raise ValueError(f"{key} must be spelt as on the command line, not be a "
                                 f"{type(one).__name__}.")
            several = isinstance(one, (list, tuple, np.ndarray))
            text = ",".join(map(str, one)) if several else str(one)
            as_typed = option not in CHOICES or (option == "psf" and names_file(text))
            settings.append((option, text if as_typed else choice(text)))
    return settings


@dataclass
class PictureRequest:
    """A request whose arrays have got names, under which the core asks for them as for files."""

    settings: Settings = field(default_factory=list)
    recipe: str | None = None
    arrays: dict[str, _core.Picture] = field(default_factory=dict)

    @contextlib.contextmanager
    def readable(self) -> Iterator[None]:
        token = _files.given_arrays.set(self.arrays)
        try:
            yield
        finally:
            _files.given_arrays.reset(token)


def picture_request(picture: _core.Picture, axes: str, psf: Any, recipe: Any,
                    options: dict[str, Any]) -> PictureRequest:
    """`axes` are the picture's. An array that has as many takes the same."""
    request = PictureRequest()
    if isinstance(recipe, Mapping):
        request.recipe = json.dumps(dict(recipe))
    elif recipe is not None:
        request.recipe = recipe_text(Path(recipe))
    elif psf is None:
        psf = "auto"

    def named(key: str, value: Any) -> str:
        if isinstance(value, (str, os.PathLike)):
            return os.fspath(value)
        name = f"{key} array {len(request.arrays) + 1}"
        count = np.ndim(value)
        spatial = count <= 2 or (count == 3 and picture.pixels.shape[2] > 1)
        own = axes if count == len(axes) else None
        request.arrays[name] = _files.load(value, f"The {key}", None if spatial else "auto", own)[0]
        return name

    # A list has a PSF for each channel, unless it is one kernel's numbers.
    listed = isinstance(psf, (list, tuple)) and any(
        isinstance(one, (str, os.PathLike)) or np.ndim(one) >= 2 for one in psf)
    psfs = [one if isinstance(one, str) else "file:path=" + named("psf", one)
            for one in (psf if listed else [psf]) if one is not None]
    files = {key: named(key, options[key])
             for key in ("start", "mask") if options.get(key) is not None}
    request.settings = spelt({**options, **files, "psf": psfs})
    return request


def recipe_text(path: Path) -> str:
    """The files that it names count from its folder."""
    def placed(fields: dict[str, Any]) -> dict[str, Any]:
        for key in ("path", "start", "mask", "psf"):
            name = fields.get(key)
            if isinstance(name, str) and name and (path.parent / name).is_file():
                fields[key] = str(path.parent / name)
        return fields

    try:
        return json.dumps(json.loads(path.read_bytes(), object_hook=placed))
    except (OSError, ValueError) as error:
        raise ValueError(f"The recipe '{path}' cannot be used. {error}") from error
