"""ProxLens beside other tools, on the same input: time per iteration and time to the same PSNR."""
import functools
import shutil
import subprocess
import time

import numpy as np
import tifffile
from scipy import ndimage, signal
from skimage import restoration

from bench import MissingData, psnr
from iterations import PLANE, STACK
from pair import pair_seconds
from scenes import mosaic, save, simulate

PEAK = 2550
SIGMA = 2
# The PSNR to reach is scikit-image's after this many iterations.
REFERENCE_ITERATIONS = 16
LADDER = (1, 2, 3, 4, 6, 8, 11, 16, 23, 32, 45, 64)


def with_scikit_image(bench, data, psf, iterations):
    values, kernel = (tifffile.imread(path).astype("f4") for path in (data, psf))
    began = time.perf_counter()
    result = restoration.richardson_lucy(values, kernel, iterations, clip=False)
    return time.perf_counter() - began, result


def timed(output, *command):
    began = time.perf_counter()
    subprocess.run([str(word) for word in command], check=True, capture_output=True)
    return time.perf_counter() - began, tifffile.imread(output)


def with_gmic(bench, data, psf, iterations):
    # G'MIC's Richardson–Lucy takes a Gaussian alone.
    output = bench.folder / "gmic.tif"
    return timed(output, "gmic", data, "deblur_richardsonlucy", f"{SIGMA},{iterations},1",
                 "output", output)


def with_deconwolf(method, bench, data, psf, iterations):
    output = bench.folder / "deconwolf.tif"
    return timed(output, "dw", "--method", method, "--iter", iterations, "--periodic", "--float",
                 "--overwrite", "--out", output, data, psf)


def with_proxlens(options, bench, data, psf, iterations):
    output = bench.folder / "proxlens.tif"
    return timed(output, bench.cli, "deblur", data, "-o", output, "--psf", psf, "--force",
                 "--noise", "poisson", "--boundary", "periodic", *options,
                 *(("--iterations", iterations, "--tolerance", 0) if iterations else ()))


def compare(bench, shape, psf, peers):
    truth = mosaic(bench, "camera", shape) * PEAK / 255
    data = simulate(bench, truth, "peers.tif", psf, "poisson", "--boundary", "periodic")
    kernel = bench.folder / "kernel.tif"
    bench.run("psf", psf, "-o", kernel)
    pair = pair_seconds(shape)
    # The tools treat the frame differently, and the middle does not depend on that.
    middle = tuple(slice(length // 4, -length // 4) for length in shape)

    def run(tool, iterations):
        seconds, result = tool(bench, data, kernel, iterations)
        return seconds, psnr(result[middle], truth[middle], PEAK)

    seconds, goal = min(run(with_scikit_image, REFERENCE_ITERATIONS) for _ in range(2))
    start = psnr(tifffile.imread(data)[middle], truth[middle], PEAK)
    bench.judge("scikit-image's gain, which the others must match, in dB", goal - start, least=0.5)
    print(f"{'':28}{'pairs/iteration':>16}   from {start:.2f} to {goal:.2f} dB")
    print(f"{'scikit-image':28}{seconds / REFERENCE_ITERATIONS / pair:16.1f}   {seconds:.2f} s, "
          f"{REFERENCE_ITERATIONS} iterations", flush=True)
    tools = {name: tool for name, (program, tool) in peers.items() if shutil.which(program)}
    for method in ("richardson-lucy", "auto"):
        tools[f"ProxLens {method}"] = functools.partial(
            with_proxlens, ("--method", method, "--prior", "none", "--start", "flat"))
    for name, tool in tools.items():
        # The first run may plan its transforms. The difference leaves out starting and files.
        short = min(run(tool, 4)[0] for _ in range(2))
        each = (run(tool, 36)[0] - short) / 32
        outcome = "not reached"
        for iterations in LADDER:
            seconds, quality = run(tool, iterations)
            if quality >= goal - 0.02:
                outcome = f"{seconds:.2f} s, {iterations} iterations"
                break
        print(f"{name:28}{each / pair:16.1f}   {outcome}", flush=True)
    seconds, quality = run(functools.partial(with_proxlens, ()), None)
    print(f"ProxLens, choosing its prior and its stop, takes {seconds:.2f} s to {quality:.2f} dB")
    for name in sorted(peers.keys() - tools.keys()):
        print(f"{name}: {peers[name][0]} is not on the PATH")


def plane(bench):
    """peers at 1024², Gaussian blur, Poisson noise"""
    compare(bench, PLANE, f"gaussian:sigma={SIGMA}", {"G'MIC": ("gmic", with_gmic)})


def stack(bench):
    """peers at 64×256×256, a 15³ PSF that is not separable, Poisson noise"""
    # A core in a halo. It peaks at its centre, since deconwolf moves any other peak there.
    squares = (np.mgrid[-7:8, -7:8, -7:8] ** 2).sum(axis=0)
    psf = save(bench, "halo", np.exp(-squares / 2) + 0.05 * np.exp(-squares / 8))
    compare(bench, STACK, psf, {
        f"deconwolf {method}": ("dw", functools.partial(with_deconwolf, method))
        for method in ("rl", "shb")})


def nuclei(shape):
    """Grainy ellipsoids with bright spots, in photons."""
    random = np.random.default_rng(1)
    places = np.indices(shape).T
    scene = np.zeros(shape)
    for middle in random.uniform(0.25, 0.75, (5, 3)) * shape:
        scene += (((places - middle) / random.uniform((5, 14, 14), (8, 26, 26))) ** 2).sum(-1).T < 1
    grain = ndimage.gaussian_filter(random.standard_normal(shape), (1, 2, 2))
    spots = ndimage.gaussian_filter(1.0 * (random.random(shape) < 3e-4), (0.7, 1.2, 1.2))
    return 1500 * scene * (np.exp(0.3 * grain / grain.std()) + 60 * spots) + 20


def widefield(bench):
    """a widefield stack of 32×128×128 with its whole PSF, beside deconwolf with its defaults"""
    if not shutil.which("dw"):
        raise MissingData("deconwolf's dw")
    truth, data, kernel = nuclei((32, 128, 128)), *(bench.folder / f"{name}.tif" for name in "dk")
    bench.run("psf", "born-wolf:na=1.2,wavelength=520,index=1.33,xy=110,z=300,size=95,slices=63",
              "-o", kernel)
    light = signal.fftconvolve(truth - 20, tifffile.imread(kernel), "same").clip(0) + 20
    tifffile.imwrite(data, np.random.default_rng(2).poisson(light).astype("u2"), imagej=True,
                     metadata={"axes": "ZYX"})
    output = bench.folder / "restored.tif"

    def run(*command):
        seconds, result = timed(output, *command)
        return seconds, psnr(result, truth, truth.max())

    ours = bench.cli, "deblur", data, "-o", output, "--psf", kernel, "--force"
    seconds, goal = run(*ours)
    print(f"The data has {psnr(tifffile.imread(data), truth, truth.max()):.2f} dB. ProxLens takes "
          f"{seconds:.1f} s to {goal:.2f} dB")
    # The first run plans its transforms. Where it never gets as far, its best counts.
    best = (0, -np.inf)
    for iterations in (1, 50, 100, 200):
        theirs = run("dw", "--iter", iterations, "--float", "--overwrite", "--out", output, data,
                     kernel)
        print(f"deconwolf takes {theirs[0]:.1f} s to {theirs[1]:.2f} dB in {iterations} iterations")
        if theirs[1] < best[1]:
            break
        best = theirs
        if best[1] >= goal:
            break
    bench.judge("widefield, deconwolf's time over ours", best[0] / seconds, least=3)
