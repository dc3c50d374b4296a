"""Comparisons up to a shift, since a blind kernel is known no better."""
import numpy as np
from scipy import fft, ndimage, signal

from bench import psnr


def whole_shift(grey, truth):
    window = np.sqrt(np.outer(*(np.hanning(length) for length in grey.shape)))
    ours, theirs = (fft.rfft2((plane - ndimage.uniform_filter(plane, 61)) * window)
                    for plane in (grey, truth))
    peak = np.unravel_index(fft.irfft2(theirs * ours.conj(), grey.shape).argmax(), grey.shape)
    size = np.array(grey.shape)
    return (peak + size // 2) % size - size // 2


def places(shape, shift, border, step=1):
    """The pixels inside the border that the truth covers, and where they lie in the truth."""
    grid = np.mgrid[border:shape[0] - border:step, border:shape[1] - border:step].reshape(2, -1)
    moved = grid + shift[:, None]
    covered = ((moved >= 0) & (moved <= np.array(shape)[:, None] - 1)).all(0)
    return tuple(grid[:, covered]), moved[:, covered]


def best_shift(grey, truth, border):
    """By Gauss-Newton steps on grey(p) = gain · truth(p + shift)."""
    shift = whole_shift(grey, truth).astype(float)
    planes = truth, *np.gradient(truth)
    for _ in range(25):
        ours, theirs = places(grey.shape, shift, border, step=2)
        columns = np.transpose([ndimage.map_coordinates(one, theirs, order=1) for one in planes])
        solution = np.linalg.lstsq(columns, grey[ours], rcond=None)[0]
        step = solution[1:] / solution[0]
        shift += step.clip(-2, 2)
        if abs(step).max() < 0.01:
            break
    return shift


def aligned_psnr(image, truth, border):
    """After the best sub-pixel shift and one gain."""
    image, truth = np.atleast_3d(image.clip(0, 255), truth)
    shift = best_shift(image.mean(2), truth.mean(2), border)
    ours, theirs = places(image.shape[:2], shift, border)
    wanted = np.transpose([ndimage.map_coordinates(plane, theirs, mode="mirror")
                           for plane in np.moveaxis(truth, 2, 0)])
    found = image[ours]
    return psnr(found * np.vdot(found, wanted) / np.vdot(found, found), wanted)


def likeness(kernel, other):
    """The greatest normalised correlation of the smoothed kernels, over shifts and a half turn."""
    first, second = (ndimage.gaussian_filter(np.pad(one, 4), 1) for one in (kernel, other))
    peak = max(signal.correlate(first, turned).max() for turned in (second, np.flip(second)))
    return peak / np.linalg.norm(first) / np.linalg.norm(second)
