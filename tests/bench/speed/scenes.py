"""The benchmark's inputs, made from the product's samples, and the runs on them."""
import numpy as np
from scipy import ndimage


def save(bench, name, values):
    path = bench.folder / f"{name}.npy"
    np.save(path, values)
    return path


def mosaic(bench, sample, shape):
    """A sample, mirrored out to a shape. A stack's slices are shifted copies."""
    values = bench.pixels(f"sample:{sample}", sample)
    height, width = shape[-2:]
    padding = [(0, max(0, height - values.shape[0])), (0, max(0, width - values.shape[1]))]
    plane = np.pad(values, padding + [(0, 0)] * (values.ndim - 2), "symmetric")[:height, :width]
    if len(shape) == 2:
        return plane
    return np.stack([np.roll(plane, 2 * z, axis=0) for z in range(shape[0])])


def lumpy_psf(bench, shape):
    """A PSF with no zeros and no structure, so that it is not separable."""
    values = ndimage.gaussian_filter(np.random.default_rng(1).random(shape) ** 8, 1)
    return save(bench, "lumpy" + "x".join(map(str, shape)), values / values.sum())


def simulate(bench, truth, name, psf, noise, *options):
    path = bench.folder / name
    bench.run("simulate", save(bench, f"{path.stem}-truth", truth), "-o", path, "--psf", psf,
              "--noise", noise, "--seed", 1, *options)
    return path


def trace(bench, data, *options):
    """The trace of one run, by column name."""
    path = bench.folder / "trace.csv"
    bench.run("deblur", data, "-o", bench.folder / "out.npy", "--trace", path, *options)
    return np.genfromtxt(path, delimiter=",", names=True)
