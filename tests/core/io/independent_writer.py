"""Writes pictures as other programs do into the folder given, for our readers to be tried on."""

import sys
from pathlib import Path

import numpy as np
import tifffile
from astropy.io import fits
from PIL import Image, ImageCms

folder = Path(sys.argv[1])
random = np.random.default_rng(1)


def noise(shape, kind):
    kind = np.dtype(kind)
    return (random.random(shape) * 120 - (0 if kind.kind in "ub" else 60)).astype(kind)


for kind in "u1 i1 u2 i2 u4 i4 u8 i8 f2 f4 f8".split():
    for name, order in (("little", "<"), ("big", ">")):
        np.save(folder / f"{kind}_{name}.npy", noise((5, 7), order + kind))
        tifffile.imwrite(folder / f"{kind}_{name}.tif", noise((5, 7), kind), byteorder=order)
    if kind != "f2":
        fits.writeto(folder / f"{kind}.fits", noise((5, 7), kind))
np.save(folder / "bool.npy", noise((5, 7), "u1") > 60)
np.save(folder / "longdouble.npy", noise((5, 7), np.longdouble))
for shape in [(7,), (2, 5, 7), (5, 7, 3), (5, 7, 4), (2, 5, 7, 3), (3, 2, 5, 7), (2, 3, 2, 5, 7)]:
    name = "x".join(map(str, shape))
    np.save(folder / f"{name}.npy", noise(shape, "f4"))
    np.save(folder / f"{name}_fortran.npy", np.asfortranarray(noise(shape, "f4")))
with open(folder / "version2.npy", "wb") as file:
    np.lib.format.write_array(file, noise((5, 7), "f8"), (2, 0))

ramp = np.arange(40 * 50, dtype="u2").reshape(40, 50) * 32
for name, options in {"raw": {}, "deflate": {"compression": "zlib", "rowsperstrip": 7},
                      "predictor": {"compression": "zlib", "predictor": True},
                      "tiled": {"tile": (16, 32)}, "big_endian": {"byteorder": ">"},
                      "bigtiff": {"bigtiff": True}}.items():
    tifffile.imwrite(folder / f"ramp_{name}.tif", ramp, **options)
tifffile.imwrite(folder / "sparse.tif", iter([ramp[:16, :16], None, None, ramp[16:32, :16]]),
                 shape=(32, 32), dtype="u2", tile=(16, 16))
for name in ("packbits", "tiff_lzw"):
    Image.fromarray(ramp).save(folder / f"ramp_{name}.tif", compression=name)

hyperstack = noise((2, 5, 2, 6, 7), "u2")
tifffile.imwrite(folder / "imagej.tif", hyperstack, imagej=True, resolution=(1 / 0.11, 1 / 0.11),
                 metadata={"unit": "um", "spacing": 0.3})
tifffile.imwrite(folder / "imagej_one_directory.tif", hyperstack, imagej=True, truncate=True)
tifffile.imwrite(folder / "shaped.tif", hyperstack)
tifffile.imwrite(folder / "shaped_axes.tif", hyperstack, metadata={"axes": "CTZYX"})
tifffile.imwrite(folder / "calibrated.ome.tif", hyperstack, metadata={
    "axes": "CZTYX", "PhysicalSizeX": 0.11, "PhysicalSizeY": 0.11, "PhysicalSizeZ": 300,
    "PhysicalSizeZUnit": "nm", "Channel": {"Name": ["DAPI", "GFP"]}})
tifffile.imwrite(folder / "planar.tif", noise((3, 20, 37), "f4"), photometric="rgb",
                 planarconfig="separate", compression="zlib", rowsperstrip=6)
tifffile.imwrite(folder / "rgba_stack.tif", noise((2, 5, 7, 4), "u2"), photometric="rgb")

sky = fits.Header({"CTYPE1": "RA---TAN", "CTYPE2": "DEC--TAN", "CRVAL1": 202.47, "CRVAL2": 47.2})
fits.writeto(folder / "sky.fits", noise((5, 7), "f4"), sky)
fits.writeto(folder / "packed.fits.gz", noise((5, 7), "i2"))
fits.writeto(folder / "radio.fits", noise((1, 1, 5, 7), "f4"))
fits.writeto(folder / "cube[1].fits", noise((4, 5, 7), "f8"))
fits.CompImageHDU(noise((4, 20, 37), "i2"), sky).writeto(folder / "rice.fits")

colour = Image.fromarray(noise((21, 37, 3), "u1"))
profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
for suffix in ("png", "jpg", "tif", "webp"):
    colour.save(folder / f"profile.{suffix}", icc_profile=profile)
    for turn in range(1, 9):
        exif = Image.Exif()
        exif[274] = turn
        colour.save(folder / f"turned{turn}.{suffix}", exif=exif)
for mode in ("1", "L", "RGB"):
    colour.convert(mode).save(folder / f"mode_{mode}.bmp")
    colour.convert(mode).save(folder / f"mode_{mode}.pnm")
colour.convert("P").save(folder / "palette.bmp")
colour.convert("P").save(folder / "palette.tif")
colour.convert("1").save(folder / "fax.tif", compression="group4")
colour.save(folder / "progressive.jpg", progressive=True)
Image.fromarray(noise((5, 7, 4), "u1") + 1).save(folder / "alpha.webp", lossless=True)
Image.fromarray(ramp.astype("i4")).save(folder / "deep.pgm")
(folder / "plain.pgm").write_text("P2\n# made by hand\n3 2\n15\n0 5 15\n3 6 9\n")
(folder / "plain.pbm").write_text("P1 3 2\n011\n1 0 0\n")
