"""What it costs to leave the blur to `auto`."""
import numpy as np
from PIL import Image
from scipy import ndimage

from large import PHOTOGRAPH, whole_run
from scenes import mosaic, save, simulate


def shaken_file(bench, shape, extent):
    """A colour JPEG under a curved path of this many pixels, and its kernel."""
    time = np.linspace(0, 1, 2000)
    path = np.histogram2d(extent * time ** 2, 0.7 * extent * np.sin(2.4 * time), extent + 5,
                          [(-2.5, extent + 2.5)] * 2)[0]
    psf = save(bench, "shake", ndimage.gaussian_filter(path, 0.5))
    blurred = simulate(bench, mosaic(bench, "astronaut", shape), "shaken.npy", psf,
                       "gaussian:sigma=2")
    file = bench.folder / "shaken.jpg"
    Image.fromarray(np.load(blurred).round().clip(0, 255).astype("u1")).save(file, quality=95)
    return file, psf


def automatic(bench):
    """auto beside the same run with the true kernel given, file to file"""
    for shape, extent in (((800, 800), 25), (PHOTOGRAPH, 45)):
        file, psf = shaken_file(bench, shape, extent)
        given, _, _ = whole_run(bench, file, "--noise", "camera", psf=psf)
        seconds, peak, report = whole_run(bench, file, psf="auto")
        print(f"{shape[1]}×{shape[0]}: {seconds:.1f} s against {given:.1f} s; "
              f"{peak / 2 ** 20:.0f} MiB. " + report["summary"])
