"""Real camera shake: the pictures of Levin, Weiss, Durand and Freeman (CVPR 2009)."""
import itertools

import numpy as np
from PIL import Image
from scipy import ndimage, optimize

from bench import briefly, psnr

BORDER = 24
CASES = list(itertools.product((1, 2), range(1, 9)))


def psnr_after_best_shift(image, truth):
    """A blind kernel is known only up to a shift, which the result then has too."""
    spline = ndimage.spline_filter(image, mode="nearest")

    def loss(shift):
        moved = ndimage.shift(spline, shift, mode="nearest", prefilter=False)
        return -psnr(moved, truth, border=BORDER)

    start = max(itertools.product(range(-10, 11), repeat=2),
                key=lambda shift: psnr(np.roll(image, shift, (0, 1)), truth, border=BORDER))
    simplex = np.array(start) + [[0, 0], [0.4, 0], [0, 0.4]]
    return -optimize.minimize(loss, start, method="Nelder-Mead",
                              options={"initial_simplex": simplex, "xatol": 0.02,
                                       "fatol": 0.005}).fun


def restore_all(bench, label, psf_of, score):
    def measure(scene, kernel):
        name = f"im{scene}_k{kernel}"
        truth = np.asarray(Image.open(bench.public(f"levin/{name}_sharp.png")), float)
        restored, report = bench.deblur(bench.public(f"levin/{name}_blurred.png"),
                                        f"{label}_{name}", psf_of(kernel))
        figure = score(np.clip(restored, 0, 255), truth)
        return (f"{name}  {figure:.2f} dB  {briefly(report['noise'])}  {briefly(report['prior'])}",
                figure)

    return bench.each(CASES, measure).mean()


def known_kernel(bench):
    """real camera shake, PSF given"""
    mean = restore_all(bench, "levin", lambda kernel: bench.public(f"levin/k{kernel}.npy"),
                       lambda image, truth: psnr(image, truth, border=BORDER))
    bench.judge("Levin, PSF given, mean PSNR in dB", mean, least=34.3, needs_all_cases=True)


def blind(bench):
    """real camera shake, PSF unknown"""
    mean = restore_all(bench, "blind", lambda _: "blind:size=31", psnr_after_best_shift)
    bench.judge("Levin, blind, mean PSNR in dB", mean, least=30, needs_all_cases=True)
