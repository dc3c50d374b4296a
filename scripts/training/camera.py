"""A simulated camera: blur, lamps, noise, clipping, the tone curve and JPEG."""
from __future__ import annotations

import io
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from PIL import Image
from scipy import ndimage, signal

from scenes import Picture

GAMMA = 2.2


def drawn(points: Picture, weights: Picture | None = None) -> Picture:
    """The kernel that a cloud of points (2 × N) leaves on the pixels, about its centroid."""
    weights = np.ones(points.shape[1], np.float32) if weights is None else weights
    points = points - np.average(points, 1, weights)[:, None]
    half = int(np.abs(points).max()) + 3
    side = 2 * half + 1
    whole = np.floor(points + half).astype(int)
    down, right = points + half - whole
    kernel = np.zeros(side * side)
    for row, across in ((0, 1 - down), (1, down)):
        for column, along in ((0, 1 - right), (1, right)):
            kernel += np.bincount((whole[0] + row) * side + whole[1] + column,
                                  weights * across * along, side * side)
    return np.asarray(kernel.reshape(side, side) / kernel.sum(), np.float32)


def shake(random: np.random.Generator, extent: float) -> Picture:
    """The path of a hand, from a gentle arc to a tangle, with pauses."""
    steadiness = np.exp(random.uniform(np.log(8), np.log(90)))
    velocity = ndimage.gaussian_filter1d(random.standard_normal((2, 500)), steadiness, mode="wrap")
    velocity = velocity[:, :400] / velocity.std() + random.normal(0, 0.4, (2, 1))
    path = np.cumsum(velocity, 1)
    pauses = ndimage.gaussian_filter1d(random.standard_normal(400), 25)
    weights = np.exp(pauses / pauses.std() * random.choice([0, 0.4, 0.8]))
    return drawn(path * extent / np.ptp(path, axis=1).max(), weights)


def streak(random: np.random.Generator, extent: float) -> Picture:
    angle = random.uniform(0, np.pi) if random.random() < 0.7 else random.normal(0, 0.05)
    return drawn(np.outer([np.sin(angle), np.cos(angle)], np.linspace(0, extent, 400)))


def disc(random: np.random.Generator, extent: float) -> Picture:
    """Defocus. A real lens may brighten the rim or the middle."""
    half = int(extent / 2) + 2
    distance = np.hypot(*np.mgrid[-half:half + 1, -half:half + 1])
    rim = random.choice([0, random.uniform(-0.6, 0.8)])
    kernel = np.clip(extent / 2 + 0.5 - distance, 0, 1) * (1 + rim * (distance / half) ** 2)
    return np.asarray(kernel / kernel.sum(), np.float32)


def softened(kernel: Picture, deviation: float) -> Picture:
    return np.asarray(ndimage.gaussian_filter(np.pad(kernel, int(2.5 * deviation)), deviation))


def random_kernel(random: np.random.Generator, extent: float) -> tuple[str, Picture]:
    kind = str(random.choice(["shake", "streak", "disc", "soft", "none"],
                             p=[0.67, 0.09, 0.13, 0.04, 0.07]))
    point = np.ones((1, 1), np.float32)
    if kind == "none":
        return kind, point
    if kind == "soft":
        return kind, softened(point, random.uniform(0.7, max(min(extent / 6, 2.5), 0.8)))
    if kind == "disc":
        return kind, disc(random, extent * 0.8)
    kernel = shake(random, extent) if kind == "shake" else streak(random, extent)
    return kind, softened(kernel, random.uniform(0.4, 1.1)) if random.random() < 0.3 else kernel


def with_lamps(random: np.random.Generator, light: Picture) -> Picture:
    """A darker scene with lit signs and small lamps, which may be far brighter than white."""
    lit = light * np.float32(np.exp(random.uniform(np.log(0.03), np.log(0.6))))
    if random.random() < 0.6:
        bright = np.quantile(light, random.uniform(0.88, 0.995))
        gain = np.exp(random.uniform(0, np.log(12))) / (light.max() - bright + 0.02)
        lit += np.maximum(light - bright, 0) * np.float32(gain)
    brightest, largest = random.uniform(np.log(5), np.log(120)), random.choice([1.2, 1.8, 2.8])
    for _ in range(int(np.exp(random.uniform(1, 4.3)))):
        y, x = (random.integers(side) for side in light.shape[:2])
        height, width = np.exp(random.uniform(0, largest, 2)).astype(int)
        lit[y:y + height, x:x + width] = (np.exp(random.uniform(0, brightest))
                                          * random.uniform(0.25, 1, light.shape[2]))
    return np.asarray(lit, np.float32)


def blurred(random: np.random.Generator, light: Picture, kernel: Picture) -> Picture:
    """Sometimes the kernel changes a little from one side to the other, as when a camera rolls."""
    if len(kernel) < 9 or random.random() < 0.75:
        return np.asarray(signal.fftconvolve(light, kernel[..., None], "same", (0, 1)))
    change, middle = random.normal(0, 0.07, (2, 2)), np.full(2, len(kernel) // 2)
    ends = []
    for matrix in (np.eye(2) + change, np.eye(2) - change):
        bent = ndimage.affine_transform(kernel, matrix, middle - matrix @ middle, order=1)
        ends.append(signal.fftconvolve(light, bent[..., None] / bent.sum(), "same", (0, 1)))
    ramp = np.linspace(0, 1, len(light), dtype=np.float32)[:, None, None]
    return np.asarray(ends[0] * ramp + ends[1] * (1 - ramp))


def tone_curve(random: np.random.Generator) -> Callable[[Picture], Picture]:
    """A plain power, or a maker's curve with more contrast and a shoulder before white."""
    if random.random() < 0.55:
        return lambda light: np.asarray(light ** (1 / GAMMA))
    power, shoulder = random.uniform(0.45, 0.65), random.uniform(0.4, 1.6)
    white = float(np.tanh(shoulder * random.uniform(1, 1.6)))
    return lambda light: np.asarray(np.tanh(shoulder * light ** power) / white)


@dataclass
class Exposure:
    """Both pictures hold a file's values, with white at 1."""
    seen: Picture
    sharp: Picture  # Not clipped.
    exponent: float  # The blur acted on about this power of the values.


def photographed(random: np.random.Generator, scene: Picture, kernel: Picture,
                 margin: int, colour: bool = True) -> Exposure:
    """The scene without its margin, which must cover the kernel's half width."""
    encoded = random.random() < 0.7
    lamps = encoded and random.random() < 0.4
    if not colour and not lamps:
        scene = scene @ random.dirichlet([2] * 3).astype(np.float32)[:, None]
    light = scene ** np.float32(GAMMA if encoded else random.choice([1, 1.5, GAMMA]))
    if random.random() < 0.4:
        light = ndimage.gaussian_filter(light, (*[random.uniform(0.4, 1.0)] * 2, 0))
    if lamps:
        light = with_lamps(random, light)
    else:
        light = light * np.float32(random.choice([1, 1, random.uniform(0.4, 1.8)]))
    inside = np.s_[margin:-margin, margin:-margin]
    seen = np.maximum(blurred(random, light, kernel)[inside], 0)
    noise = random.standard_normal(seen.shape, np.float32)
    if random.random() < 0.25:
        noise = 1.5 * ndimage.gaussian_filter(noise, (0.7, 0.7, 0))
    deviation = float(np.exp(random.uniform(np.log(0.001), np.log(0.02))))
    seen += deviation * noise * np.sqrt(seen + 0.003 if encoded else 0.4 * seen + 0.1)
    curve: Callable[[Picture], Picture] = tone_curve(random) if encoded else lambda light: light
    values = np.minimum(curve(np.maximum(seen, 0)), 1)
    if encoded and len(kernel) > 1 and random.random() < 0.25:
        values += random.uniform(0.3, 1) * (values - ndimage.gaussian_filter(values, (1, 1, 0)))
    stored = np.round(255 * np.clip(values, 0, 1)).astype(np.uint8)
    if random.random() < 0.6:
        file = io.BytesIO()
        Image.fromarray(stored.squeeze()).save(file, "JPEG", quality=int(random.integers(78, 99)))
        stored = np.atleast_3d(np.asarray(Image.open(file)))
    return Exposure(stored.astype(np.float32) / 255, curve(light[inside]), GAMMA if encoded else 1)
