"""The PSNR of a blind restoration, which may lie a little to one side of the truth."""
from __future__ import annotations

import numpy as np
from scipy import fft

from scenes import Picture


def aligned_psnr(picture: Picture, truth: Picture, border: int = 20) -> float:
    """With a peak of 1, after the best sub-pixel shift. Both have a last axis of channels."""
    picture, truth = (np.clip(one, 0, 1).astype(np.float32) for one in (picture, truth))
    height, width = truth.shape[:2]
    down, right = fft.fftfreq(height)[:, None], fft.rfftfreq(width)
    window = np.sqrt(np.outer(np.hanning(height), np.hanning(width)))
    found, true = (fft.rfft2((one.mean(2) - one.mean()) * window) for one in (picture, truth))
    cross = found * true.conj() * np.minimum(np.hypot(down, right), 0.02) ** 2
    peak = np.unravel_index(fft.irfft2(cross, (height, width)).argmax(), (height, width))
    nearby = np.arange(-8, 9) / 10
    rows = (peak[0] + height // 2) % height - height // 2 + nearby
    columns = (peak[1] + width // 2) % width - width // 2 + nearby
    cross[:, 0] /= 2
    fine = (np.exp(2j * np.pi * np.outer(rows, down)) @ cross
            @ np.exp(2j * np.pi * np.outer(right, columns))).real
    row, column = np.unravel_index(fine.argmax(), fine.shape)
    phase = np.exp(-2j * np.pi * (rows[row] * down + columns[column] * right)).astype(np.complex64)
    moved = fft.irfft2(fft.rfft2(truth, axes=(0, 1)) * phase[..., None], (height, width), (0, 1))
    error = (picture - moved)[border:-border, border:-border]
    return float(-10 * np.log10(np.mean(error ** 2) + 1e-7))
