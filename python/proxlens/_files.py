"""Reads picture files with Python's libraries, since the readers of the programs need Qt."""

import contextvars
import io
import os
from pathlib import Path
from typing import IO, Any
from xml.etree import ElementTree

import numpy as np

from . import _core
from ._arrays import Layout, real_array, to_picture

# The arrays of the call under way, by the names that stand for them in its recipe.
given_arrays: contextvars.ContextVar[dict[str, _core.Picture]] = contextvars.ContextVar("arrays")

NANOMETRES = {"nm": 1, "um": 1e3, "µm": 1e3, "\\u00B5m": 1e3, "micron": 1e3, "mm": 1e6}
ORIENTATION_TAG = 0x0112

Loaded = tuple[_core.Picture, Layout | None]


def load(source: Any, what: str, channel_axis: int | str | None = "auto",
         axes: str | None = None) -> Loaded:
    """An array, a path or sample:NAME as a picture, with its axes where it has any of its own."""
    if isinstance(source, (str, os.PathLike)):
        return read(os.fspath(source))
    array = real_array(source, what)
    # An xarray, as from nd2 or bioio, names its axes.
    dims = "".join(map(str, getattr(source, "dims", "")))
    names = axes or (dims if channel_axis == "auto" else "")
    layout = Layout.named(names, array.shape) or Layout.of(array.shape, channel_axis)
    return to_picture(array, layout), layout


def named_picture(name: str) -> _core.Picture:
    """For the core: a file that a recipe names, or the array that stands under that name."""
    return given_arrays.get({}).get(name) or read(name)[0]


def decoded_picture(contents: bytes) -> _core.Picture:
    """For the core: a sample that is built in."""
    return read_photograph(io.BytesIO(contents))[0]


def read(name: str) -> Loaded:
    if name.startswith("sample:"):
        return _core.Picture.sample(name.removeprefix("sample:")), None
    try:
        with open(name, "rb") as file:
            start = file.read(8)
            file.seek(0)
            if start.startswith(b"\x93NUMPY"):
                return load(np.load(file), "it")
            if start[:4] in (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"):
                return read_tiff(file)
            if start.startswith(b"SIMPLE"):
                return read_fits(file)
            if Path(name).suffix.lower() in (".csv", ".tsv", ".txt", ".dat"):
                return read_table(file.read())
            return read_photograph(file)
    except (OSError, ValueError, EOFError) as error:
        cause = error.strerror if isinstance(error, OSError) and error.strerror else error
        raise ValueError(f"Cannot read '{name}': {str(cause).rstrip('.')}.") from error


def read_photograph(file: IO[bytes]) -> Loaded:
    from PIL import Image, ImageOps, UnidentifiedImageError

    start = file.read(26)
    file.seek(0)
    if start.startswith(b"\x89PNG") and start[24:25] == b"\x10":
        return read_deep_png(file)
    try:
        image: Any = Image.open(file)
    except UnidentifiedImageError:
        raise ValueError("its format is not one that the Python module reads. Read it with its own "
                         "library and give the array, or use proxlens-cli convert") from None
    lossy = image.format in ("JPEG", "MPO", "AVIF") or start[12:16] == b"VP8 "
    described = bool(set(image.getexif()) - {ORIENTATION_TAG})
    image = ImageOps.exif_transpose(image)
    if image.mode == "1":
        image = image.convert("L")
    elif image.mode not in ("L", "LA", "RGB", "RGBA", "F") and not image.mode.startswith("I"):
        image = image.convert("RGBA" if "transparency" in image.info else "RGB")
    array = np.asarray(image)
    layout = Layout("YXS"[:array.ndim])
    picture = to_picture(array, layout)
    picture.metadata.lossy = lossy
    picture.metadata.exif = "Exif" if described else ""  # The core asks only whether there is any.
    return picture, layout


def read_deep_png(file: IO[bytes]) -> Loaded:
    """Pillow would keep only 8 of its 16 bits."""
    import png

    try:
        width, height, rows, facts = png.Reader(file=file).asDirect()
        array = np.array(list(rows), np.uint16).reshape(height, width, facts["planes"])
    except png.Error as error:
        raise ValueError(f"it is damaged ({error})") from error
    if facts["planes"] == 1:
        return load(array[..., 0], "it")
    return to_picture(array, Layout("YXS")), Layout("YXS")


def read_tiff(file: IO[bytes]) -> Loaded:
    import tifffile

    with tifffile.TiffFile(file) as tiff:
        series = tiff.series[0]
        page = series.keyframe
        array = real_array(series.asarray(), "it")
        axes = series.axes
        if page.photometric == tifffile.PHOTOMETRIC.PALETTE and not tiff.is_imagej:
            array, axes = (page.colormap.T[array] >> 8).astype(np.uint8), axes + "S"
        elif page.photometric == tifffile.PHOTOMETRIC.MINISWHITE and array.dtype.kind in "ub":
            array = ~array
        # Pages that nothing describes are slices.
        axes = axes.replace("Q", "Z").replace("I", "Z")
        layout = Layout.named(axes, array.shape) or Layout.of(array.shape)
        picture = to_picture(array, layout)
        metadata = picture.metadata
        metadata.lossy = page.compression in (6, 7)  # JPEG.
        metadata.spacing_x, metadata.spacing_y, metadata.spacing_z = voxel_of(tiff, page)
    return picture, layout


def voxel_of(tiff: Any, page: Any) -> list[float]:
    """In nanometres along x, y and z, as OME or ImageJ states it; 0 where neither does."""
    if tiff.is_ome:
        pixels = ElementTree.fromstring(tiff.ome_metadata).find(".//{*}Pixels")
        stated = {} if pixels is None else pixels.attrib
        return [float(stated.get(f"PhysicalSize{axis}", 0))
                * NANOMETRES.get(stated.get(f"PhysicalSize{axis}Unit", "um"), 0) for axis in "XYZ"]
    described = tiff.imagej_metadata or {}
    unit = NANOMETRES.get(described.get("unit", ""), 0)
    densities = [page.tags.valueof(f"{axis}Resolution", (0, 0)) for axis in "XY"]
    across = [unit * length / count if count else 0 for count, length in densities]
    return [*across, unit * described.get("spacing", 0)]


def read_fits(file: IO[bytes]) -> Loaded:
    from astropy.io import fits

    with fits.open(file, memmap=False) as parts:
        part = next((one for one in parts if one.is_image and one.data is not None), None)
        if part is None:
            raise ValueError("it holds no image")
        array = np.squeeze(part.data)
        colour = array.ndim == 3 and len(array) == 3
        layout = Layout("SYX") if colour else Layout.of(array.shape, None)
        picture = to_picture(array, layout)
        picture.metadata.fits_cards = [card.image for card in part.header.cards]
        picture.metadata.bottom_up = str(part.header.get("ROWORDER")).lower() != "top-down"
    return picture, layout


def read_table(contents: bytes) -> Loaded:
    wide = contents[:2] in (b"\xff\xfe", b"\xfe\xff")
    text = contents.decode("utf-16" if wide else "utf-8-sig", "replace")
    rows = _core.numbers_in_table("\n".join(text.splitlines()))
    # Titles may stand above and below.
    numeric = [index for index, row in enumerate(rows) if None not in row]
    rows = rows[numeric[0]:numeric[-1] + 1] if numeric else []
    if not rows or len(rows) != len(numeric) or len(set(map(len, rows))) > 1:
        raise ValueError("it is not a table of numbers whose rows have one length")
    return load(np.array(rows, float), "it")
