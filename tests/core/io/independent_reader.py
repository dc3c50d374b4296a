"""Reads pictures with Pillow, tifffile, astropy and NumPy, as a check on our own readers.

Usage: independent_reader.py FOLDER FILE...
For each FILE it writes FOLDER/NAME.values: float64 numbers, of which the first seven are the time
points, planes, depth, height, width, whether it is colour, and the low bits that Pillow dropped.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import tifffile
from astropy.io import fits
from PIL import Image, ImageOps, ImageSequence


def arranged(array, axes):
    """To the axes T, C, Z, Y, X."""
    axes = axes.translate(str.maketrans("SIQ", "CZZ"))
    for name in "TCZYX":
        if name not in axes:
            array, axes = array[None], name + axes
    return array.transpose([axes.index(name) for name in "TCZYX"])


def with_pillow(path):
    picture = Image.open(path)
    start = path.read_bytes()[:26]
    deep_png = picture.format == "PNG" and start[24] == 16
    grey = start[25] in (0, 4) if picture.format == "PNG" else picture.mode in ("1", "L", "I")
    key = picture.info.get("transparency")
    alpha = "A" in picture.mode or key is not None
    if grey and key is not None:  # Pillow does not scale the key as it does the pixels.
        values = np.array(picture if deep_png else picture.convert("L"))
        key *= 1 if deep_png or picture.mode == "1" else 255 // (2 ** start[24] - 1)
        opaque = (values != key) * (65535 if deep_png else 255)
        return arranged(np.stack([values, opaque]), "CYX"), False, 0
    if picture.mode == "I":
        return arranged(np.array(picture), "YX"), False, 0
    if deep_png and key is not None:
        picture.info["transparency"] = tuple(level >> 8 for level in key)
    mode = ("L" if grey else "RGB") + ("A" if alpha else "")
    frames = [np.atleast_3d(ImageOps.exif_transpose(frame).convert(mode))
              for frame in ImageSequence.Iterator(picture)]
    return arranged(np.stack(frames), "ZYXC"), not grey, 8 if deep_png else 0


def lzw(data):
    bits, at, output = "".join(f"{byte:08b}" for byte in data), 0, []
    table, last = [b""] * 258, b""
    while True:
        width = min((len(table) + 1).bit_length(), 12)
        code, at = int(bits[at:at + width], 2), at + width
        if code == 257:
            return b"".join(output)
        if code == 256:
            table, last = [bytes([i]) for i in range(256)] + [b"", b""], b""
            continue
        word = table[code] if code < len(table) else last + last[:1]
        if last:
            table.append(last + word[:1])
        output.append(last := word)


def by_hand(path, page):
    """Debian's tifffile has no codec for packed bits or the floating-point predictor."""
    data = path.read_bytes()
    strips = [data[at:at + size] for at, size in zip(page.dataoffsets, page.databytecounts)]
    raw = b"".join(lzw(strip) if page.compression == 5 else strip for strip in strips)
    rows = np.frombuffer(raw, np.uint8).reshape(page.imagelength, -1)
    count, samples = page.imagewidth * page.samplesperpixel, page.samplesperpixel
    if page.predictor == 3:
        rows = rows.reshape(len(rows), -1, samples).cumsum(axis=1, dtype=np.uint8)
        values = rows.reshape(len(rows), 4, count).transpose(0, 2, 1).copy().view(">f4")
    else:
        bits = np.unpackbits(rows, axis=1)[:, :count * page.bitspersample]
        values = bits.reshape(-1, page.bitspersample) @ 2 ** np.arange(page.bitspersample)[::-1]
    return arranged(values.reshape(len(rows), -1, samples), "YXC")


def with_tifffile(path):
    with tifffile.TiffFile(path) as file:
        page, series = file.pages[0], file.series[0]
        colour = page.photometric == 2
        if page.bitspersample == 12 or page.predictor == 3:
            return by_hand(path, page), colour, 0
        plain = page.photometric in (1, 2) and page.compression not in (5, 7)
        if not plain or page.bitspersample < 8 or page.tags.valueof(274, 1) != 1:
            return with_pillow_pages(path, len(series.pages))
        if any(other.subifds for other in file.pages[1:] if other.keyframe is other):
            return arranged(file.asarray(range(len(file.pages))), "Z" + page.axes), colour, 0
        axes = series.axes.replace("QQQ", "TZC").replace("QQ", "ZC")
        values = arranged(series.asarray(), axes)
        if page.extrasamples == (1,):  # Premultiplied.
            white, alpha = 2.0 ** page.bitspersample - 1, values[:, -1:]
            straight = values[:, :-1] * (white / np.where(alpha > 0, alpha, white))
            values = np.concatenate([np.minimum(np.floor(straight + 0.5), white), alpha], axis=1)
        return values, colour, 0


def with_pillow_pages(path, count):
    picture = Image.open(path)
    grey = picture.mode in ("1", "L", "I;16", "I;16B")
    pages = []
    for index in range(count):
        picture.seek(index)
        page = picture if ";" in picture.mode else picture.convert("L" if grey else "RGB")
        pages.append(np.atleast_3d(page))
    return arranged(np.stack(pages), "ZYXC"), not grey, 0


def with_astropy(path):
    with fits.open(path) as units:
        unit = next(unit for unit in units if unit.is_image and unit.header["NAXIS"] > 0)
        values = unit.data.squeeze() if unit.data.ndim > 3 else unit.data
        usual = "XYS" if values.shape[:-2] == (3,) else "XYZCT"[:values.ndim]
        axes = unit.header.get("PLAXES", usual)[::-1]
        return arranged(values, axes), "S" in axes, 0


def with_numpy(path):
    values = np.load(path)
    if values.ndim > 2 and values.shape[-1] in (3, 4):
        return arranged(values, "TZYXC"[-values.ndim:]), True, 0
    return arranged(values, ["", "X", "YX", "ZYX", "ZCYX", "TZCYX"][values.ndim]), False, 0


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    readers = {".tif": with_tifffile, ".tiff": with_tifffile, ".fits": with_astropy,
               ".gz": with_astropy, ".npy": with_numpy}
    for path in map(Path, sys.argv[2:]):
        values, colour, dropped = readers.get(path.suffix, with_pillow)(path)
        if b">TURNED</proxlens:RowOrder>" in path.read_bytes():  # A FITS frame, saved upright.
            values = values[..., ::-1, :]
        numbers = np.concatenate([[*values.shape, colour, dropped], values.astype(float).ravel()])
        numbers.tofile(Path(sys.argv[1]) / (path.name + ".values"))
