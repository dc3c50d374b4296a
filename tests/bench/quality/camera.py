"""Simulated camera JPEGs, given nothing but the file.

The blurs and the camera are not those of scripts/training, which the networks have learnt.
"""
import itertools

import numpy as np
from PIL import Image
from scipy import ndimage, signal

from alignment import aligned_psnr
from bench import read
from shake import BORDER, HARM, gave_up

GAMMA = 2.2
LEAST_GAINS = {"shake": 4, "lights": 2, "defocus": 2.5}
KINDS = [*LEAST_GAINS, "sharp"]
SUBPIXELS = 5


def hand_shake(random):
    velocity = ndimage.gaussian_filter1d(random.standard_normal((2, 3000)), 90)[:, 1000:2000]
    path = velocity.cumsum(1)
    path = (path - path.mean(1)[:, None]) * random.uniform(7, 35) / np.ptp(path, axis=1).max()
    side = 2 * int(abs(path).max()) + 5
    visits = np.histogram2d(*path, SUBPIXELS * side, [(-side / 2, side / 2)] * 2)[0]
    visits = ndimage.gaussian_filter(visits, SUBPIXELS / 2)
    return visits.reshape(side, SUBPIXELS, side, SUBPIXELS).sum((1, 3))


def defocus(random):
    return (random.uniform(2.5, 8.5) - np.hypot(*np.mgrid[-10:11, -10:11])).clip(0, 1)


def at_night(random, light):
    light = 0.3 * light
    for top, left in random.integers(20, np.array(light.shape[:2]) - 20, (8, 2)):
        height, width = random.integers(1, 5, 2)
        light[top:top + height, left:left + width] = (random.uniform(10, 80)
                                                      * random.uniform(0.6, 1, 3))
    return light


def photograph(random, scene, kind, path):
    """Saves the JPEG, and returns its truth."""
    light = (scene / 255) ** GAMMA
    seen = light = at_night(random, light) if kind == "lights" else light
    if kind != "sharp":
        kernel = defocus(random) if kind == "defocus" else hand_shake(random)
        padded = np.pad(light, [(len(kernel) // 2,) * 2] * 2 + [(0, 0)], "reflect")
        seen = signal.fftconvolve(padded, kernel[..., None] / kernel.sum(), "valid").clip(0)
    seen = random.normal(seen, np.sqrt(random.uniform(1e-5, 1.5e-4) * seen + 1e-8))
    stored, truth = (255 * one.clip(0, 1) ** (1 / GAMMA) for one in (seen, light))
    Image.fromarray(stored.round().astype("u1")).save(path, quality=int(random.integers(88, 98)))
    return truth


def simulated(bench):
    """simulated shake, night shots, defocus and sharp pictures, with auto"""
    def measure(seed, case):
        scene, kind = case
        path = bench.folder / f"{scene.stem}_{kind}.jpg"
        truth = photograph(np.random.default_rng(seed), read(scene), kind, path)
        restored, report = bench.deblur(path, path.stem, "auto")
        gain = aligned_psnr(restored, truth, BORDER) - aligned_psnr(read(path), truth, BORDER)
        return (f"{path.stem:28}{gain:+.2f} dB  {report['finding']}",
                (KINDS.index(kind), gain, gave_up(report)))

    scenes = sorted(bench.public("sharp").glob("*.png"))
    kinds, gains, left = bench.each(enumerate(itertools.product(scenes, KINDS)), measure).T
    for index, kind in enumerate(KINDS):
        own = kinds == index
        print(f"{kind}: least gain {gains[own].min():+.2f} dB; "
              f"left as they were: {left[own].sum():.0f} of {own.sum()}")
        if kind in LEAST_GAINS:
            bench.judge(f"Simulated {kind}, mean gain in dB", gains[own].mean(),
                        least=LEAST_GAINS[kind], needs_all_cases=True)
    bench.judge("Simulated pictures harmed", (gains < -HARM).sum(), most=int(0.03 * len(gains)))
