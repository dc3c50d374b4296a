"""Periodic grey photographs of scenes with depth and movement, on which the fusion is trained.

A scene has layers that hide each other, each with its own blur. The camera then adds noise,
demosaics, denoises, applies a tone curve, sharpens, resamples and compresses.
"""
from __future__ import annotations

import io
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import fft, ndimage

import camera
from prior_problems import demosaiced, log_uniform
from scenes import Picture, dead_leaves, printed_page

SIDE = 192
FADE = 16
POINT = np.ones((1, 1), np.float32)
SQUARED_FREQUENCY = (fft.fftfreq(SIDE)[:, None] ** 2 + fft.rfftfreq(SIDE) ** 2).astype(np.float32)


def transfer_of(kernel: Picture, side: int = SIDE) -> NDArray[np.complex64]:
    wrapped = np.zeros((side, side), np.float32)
    places = np.arange(len(kernel)) - len(kernel) // 2
    wrapped[np.ix_(places, places)] = kernel
    return np.asarray(fft.rfft2(wrapped), np.complex64)


def filtered(picture: Picture, transfer: NDArray[Any]) -> Picture:
    return np.asarray(fft.irfft2(fft.rfft2(picture) * transfer), np.float32)


def gaussian(deviation: float) -> Picture:
    return np.asarray(np.exp(-2 * (np.pi * deviation) ** 2 * SQUARED_FREQUENCY), np.float32)


def smooth_field(random: np.random.Generator, waves: int) -> Picture:
    """Periodic, with up to this many waves across the picture, and a deviation of 1."""
    spectrum = np.zeros(SQUARED_FREQUENCY.shape, np.complex64)
    rows = np.arange(-waves, waves + 1)
    parts = random.standard_normal((2, len(rows), waves + 1))
    spectrum[rows, :waves + 1] = ((parts[0] + 1j * parts[1])
                                  / (1 + rows[:, None] ** 2 + np.arange(waves + 1) ** 2))
    spectrum[0, 0] = 0
    field = fft.irfft2(spectrum)
    return np.asarray(field / field.std(), np.float32)


def lens(random: np.random.Generator) -> Callable[[float], Picture]:
    """Its kernel for each radius of missed focus: a disc that may be soft, oval or uneven."""
    bell = random.random() < 0.15
    rim = random.choice([0, random.uniform(-0.7, 0.6)])
    softness = random.choice([0, random.uniform(0, 0.12), random.uniform(0, 0.25)])
    oval = np.exp(random.choice([0, random.normal(0, 0.1)]) + 1j * random.uniform(0, np.pi))

    def kernel(radius: float) -> Picture:
        if radius < 0.5:
            return POINT
        half = min(int(1.8 * radius) + 3, SIDE // 2 - 1)
        y, x = np.mgrid[-half:half + 1, -half:half + 1]
        turned = (x + 1j * y) * oval / abs(oval)
        distance = np.hypot(turned.real * abs(oval), turned.imag / abs(oval))
        if bell:
            values = np.exp(-2 * (distance / radius) ** 2)
        else:
            values = ((1 - np.tanh((distance - radius) / (0.36 + 2 * softness * radius)))
                      * (1 + rim * np.minimum(distance / radius, 1) ** 2))
        return np.asarray(values / values.sum(), np.float32)
    return kernel


def bent(kernel: Picture, change: NDArray[Any]) -> Picture:
    kernel = np.pad(kernel, min(len(kernel) // 6, (SIDE - 1 - len(kernel)) // 2))
    matrix, middle = np.eye(2) + change, np.full(2, len(kernel) // 2)
    values = ndimage.affine_transform(kernel, matrix, middle - matrix @ middle, order=1)
    return np.asarray(values / values.sum(), np.float32)


def elongation(kernel: Picture) -> complex:
    """The length of the streak with this kernel's excess of variance, at twice its angle."""
    y, x = np.indices(kernel.shape) - len(kernel) // 2
    excess = complex((kernel * (x + 1j * y) ** 2).sum())
    return complex(excess * np.sqrt(12 / max(abs(excess), 1e-6)))


@dataclass
class LayerBlur:
    """Kernels with their shares of each pixel."""
    kernels: list[Picture]
    shares: list[Any]
    radius: Any = 0.0  # Of missed focus, for each pixel or for all.
    moves: bool = False

    def applied(self, light: Picture) -> Picture:
        return np.asarray(sum(light * share if len(kernel) == 1
                              else filtered(light * share, transfer_of(kernel))
                              for kernel, share in zip(self.kernels, self.shares)), np.float32)

    def middle(self) -> Picture:
        return self.kernels[len(self.kernels) // 2]


def interpolating(place: Picture, count: int) -> list[Picture]:
    """The shares of kernels at equal steps, for places from 0 to 1."""
    return [np.maximum(1 - abs(place * (count - 1) - index), 0) for index in range(count)]


def missed_focus(random: np.random.Generator, kernel_for: Callable[[float], Picture]) -> LayerBlur:
    radius = (log_uniform(random, 1.1, 8) if random.random() < 0.75
              else log_uniform(random, 7, 22))
    if random.random() < 0.65:
        return LayerBlur([kernel_for(radius)], [1], radius)
    # A surface that recedes.
    place = np.clip(0.5 + smooth_field(random, 1) / 3.5, 0, 1)
    radii = np.linspace(max(radius * random.uniform(-0.2, 0.8), radius - 6, 0), radius, 5)
    return LayerBlur([kernel_for(one) for one in radii], interpolating(place, 5),
                     radii[0] + place * (radius - radii[0]))


def movement(random: np.random.Generator, straight: float, wide: bool) -> LayerBlur:
    """A streak, with this chance, or else a shake. Half of them change across the picture."""
    extent = (log_uniform(random, 30, 90) if wide and random.random() < 0.2
              else random.uniform(6, 30) if random.random() < 0.7 else log_uniform(random, 3, 30))
    kernel = (camera.streak if random.random() < straight else camera.shake)(random, extent)
    if len(kernel) >= SIDE:
        return movement(random, straight, wide)
    if random.random() < 0.25:
        kernel = camera.softened(kernel, random.uniform(0.4, 1.6))[:SIDE - 1, :SIDE - 1]
    if random.random() < 0.55 or extent > 45:
        return LayerBlur([kernel], [1], moves=True)
    change = random.normal(0, log_uniform(random, 0.03, 0.2), (2, 2))
    place = np.clip(0.5 + smooth_field(random, 1) / 3.5, 0, 1)
    return LayerBlur([bent(kernel, -change), kernel, bent(kernel, change)],
                     interpolating(place, 3), moves=True)


def outline(random: np.random.Generator) -> Picture:
    """What a nearer layer covers: bodies with smooth or ragged borders, or thin bars."""
    field = smooth_field(random, int(random.choice([1, 1, 2, 3, 8])))
    level = field - random.uniform(-0.7, 1.2)
    if random.random() < 0.1:
        level = random.uniform(0.05, 0.25) - abs(field)
    slope = np.hypot(*np.gradient(field)).mean()
    return np.asarray(np.clip(0.5 + level / slope, 0, 1), np.float32)


def woven(random: np.random.Generator) -> Image.Image:
    """Stripes or checks in perspective, whose few frequencies are easily taken for a wider blur."""
    x, y = np.meshgrid(*[np.linspace(-1, 1, 3 * (SIDE + FADE))] * 2)
    depth = 1 + random.uniform(0, 0.5) * y + 0.05 * np.sin(random.uniform(0, 5) * x)
    waves, levels = log_uniform(random, 4, 25), np.zeros_like(x)
    for angle in random.uniform(0, np.pi, random.integers(1, 4)):
        wave = np.sin(np.pi * waves * (x * np.cos(angle) + y * np.sin(angle)) / depth)
        levels += np.tanh(log_uniform(random, 2, 30) * (wave - random.uniform(-0.6, 0.6)))
    levels = levels * random.uniform(10, 40) + random.uniform(80, 170)
    return Image.fromarray(np.uint8(np.clip(levels + random.normal(0, 4, x.shape), 0, 255)))


def denoised(random: np.random.Generator, tones: Picture, noise: float) -> Picture:
    """As a phone does it: fine detail is dropped where it is no stronger than the noise."""
    smooth = filtered(tones, gaussian(random.uniform(0.8, 2)))
    detail = tones - smooth
    power = ndimage.uniform_filter(detail ** 2, 5, mode="wrap")
    kept = np.maximum(power / (power + (random.uniform(0.7, 2.5) * noise) ** 2 + 1e-12),
                      random.uniform(0, 0.5))
    return np.asarray(smooth + kept * detail, np.float32)


def stored(random: np.random.Generator, tones: Picture) -> Picture:
    levels = np.round(255 * np.clip(tones, 0, 1)).astype(np.uint8)
    if random.random() < 0.55:
        offset, file = random.integers(8, size=2), io.BytesIO()
        Image.fromarray(np.roll(levels, offset, (0, 1))).save(
            file, "JPEG", quality=int(100 - log_uniform(random, 2, 28)))
        levels = np.roll(np.asarray(Image.open(file)), -offset, (0, 1))
    return np.asarray(levels / 255, np.float32)


@dataclass
class Photograph:
    data: Picture
    truth: Picture  # What the camera would have made of a still scene in focus.
    radius: Picture  # Of missed focus.
    streak: NDArray[np.complex64]  # The `elongation` where something moved, and otherwise 0.
    blurs: list[LayerBlur]  # Of the layers that have one.
    noise: float
    softness: float  # The deviation of the blur that the truth has too.
    linear: bool  # The blur acted before the tone curve.


class LayeredScenes:
    def __init__(self, paths: list[Path], random: np.random.Generator):
        self.random = random
        coloured = [Image.open(path).convert("RGB") for path in paths]
        self.photographs: list[Image.Image] = []
        for picture in coloured:
            # Shrinking makes a photograph sharp, as a truth must be.
            picture.thumbnail((1100, 1100), Image.Resampling.LANCZOS)
            self.photographs += [picture.convert("L")] * (2 if max(picture.size) > 600 else 1)
        self.drawn = [printed_page(random).convert("L").reduce(2) for _ in range(14)]
        self.drawn += [dead_leaves(random, coloured).convert("L").reduce(2) for _ in range(8)]
        self.drawn += [woven(random) for _ in range(40)]

    def crop(self) -> Picture:
        """A part of a scene that is in focus. Its opposite edges fade into each other."""
        random, side = self.random, SIDE + FADE
        while True:
            group = self.drawn if random.random() < 0.07 else self.photographs
            scene = group[random.integers(len(group))]
            span = int(log_uniform(random, side, min(*scene.size, 3 * side)))
            left, top = (int(random.integers(length - span + 1)) for length in scene.size)
            picture = np.asarray(scene.resize((side, side), Image.Resampling.LANCZOS,
                                              (left, top, left + span, top + span)), np.float32)
            near, far = (np.square(np.square(picture[step::2] - picture[:-step:2]))
                         [:96].reshape(2, 48, 2, -1).mean((1, 3)) ** 0.25 for step in (1, 4))
            if np.all((near > 0.44 * far) | (far < 3)) and near.max() > 5:
                break
        picture = np.rot90(picture / 255, random.integers(4))[:, ::random.choice([-1, 1])]
        for _ in range(2):
            fade = int(random.integers(2, FADE + 1))
            ramp = (np.arange(fade, dtype=np.float32) + 0.5) / fade
            seam = picture[:, :fade] * ramp + picture[:, SIDE:SIDE + fade] * (1 - ramp)
            picture = np.concatenate([seam, picture[:, fade:SIDE]], 1).T
        if random.random() < 0.15:  # A plain surface with some marks, as on a wall or a label.
            marked = np.clip(4 * smooth_field(random, 2), random.uniform(0.02, 0.2), 1)
            picture = picture.mean() + marked * (picture - picture.mean())
        return np.asarray(picture, np.float32)

    def blurs(self, shaken: float) -> list[LayerBlur]:
        """For each layer, from the farthest on. `shaken` is the chance that the camera moved."""
        random, kernel_for, still = self.random, lens(self.random), LayerBlur([POINT], [1])
        if random.random() < shaken:
            blurs = [movement(random, 0.2, True)]
            if random.random() < 0.4:
                blurs.append(still if random.random() < 0.55 else movement(random, 0.6, False))
        else:
            count = int(random.choice([1, 2, 3], p=[0.27, 0.58, 0.15]))
            blurs = [still if (chance := random.random()) < (0.3 if count > 1 else 0.15)
                     else missed_focus(random, kernel_for) if chance < 0.77
                     else movement(random, 0.85, False) for _ in range(count)]
        return [blurs[index] for index in random.permutation(len(blurs))]

    def draw(self, shaken: float) -> Photograph:
        random, blurs = self.random, self.blurs(shaken)
        linear, lamps = random.random() < 0.8, random.random() < 0.1
        power = np.float32(camera.GAMMA if linear else 1)
        exposure = (log_uniform(random, 0.2, 1) if random.random() < 0.35
                    else random.uniform(0.9, 1.15))
        haze = random.choice([0, random.uniform(0, 0.7)], p=[0.7, 0.3])
        sharp, seen, radius = np.zeros((3, SIDE, SIDE), np.float32)
        streak = np.zeros((SIDE, SIDE), np.complex64)
        for blur in blurs:
            light = (np.float32(exposure) * (self.crop() * np.float32(1 - haze)
                                             + np.float32(0.6 * haze))) ** power
            if lamps and linear:
                light = (light * random.uniform(0, 0.3)
                         + camera.with_lamps(random, light[..., None])[..., 0])
            cover = np.ones_like(light) if not sharp.any() else outline(random)
            sharp = light * cover + sharp * (1 - cover)
            seen = blur.applied(light * cover) + (seen * (1 - blur.applied(cover))
                                                  if seen.any() else 0)
            radius = np.where(cover > 0.5, blur.radius, radius)
            moved = elongation(blur.middle()) + 1e-3 if blur.moves else 0
            streak = np.where(cover > 0.5, moved, streak)
        softness = random.choice([0, random.uniform(0.3, 0.6), random.uniform(0.4, 0.9)])
        data, truth, noise = self.developed(seen, sharp, softness, linear)
        return Photograph(data, truth, radius.astype(np.float32), streak.astype(np.complex64),
                          [blur for blur in blurs if len(blur.middle()) > 1], noise, softness,
                          linear)

    def developed(self, seen: Picture, sharp: Picture, softness: float,
                  linear: bool) -> tuple[Picture, Picture, float]:
        """The file's values, those of the sharp scene without noise, and the noise's deviation."""
        random = self.random
        errors = random.standard_normal((SIDE, SIDE), np.float32)
        if random.random() < 0.4:
            errors = demosaiced(np.stack([errors] * 3)).mean(0)
        if random.random() < 0.4:  # The picture was resampled.
            errors = filtered(errors, gaussian(random.uniform(0.3, 0.9)))
            errors /= errors.std() ** 0.5
        noise = log_uniform(random, 0.15, 3 if random.random() < 0.8 else 8) / 255
        curve = camera.tone_curve(random) if linear else lambda light: light
        seen, sharp = (np.maximum(filtered(one, gaussian(softness)) if softness else one, 0)
                       for one in (seen, sharp))
        seen = seen + 2 * noise * errors * (np.sqrt(seen + 0.002) if linear else 0.5)
        data, truth = (np.minimum(curve(np.maximum(one, 0)), 1) for one in (seen, sharp))
        if random.random() < 0.3:
            data = denoised(random, data, noise)
        if random.random() < 0.45:
            boost = 1 + random.uniform(0, 0.9) * (1 - gaussian(random.uniform(0.7, 1.6)))
            data, truth = filtered(data, boost), filtered(truth, boost)
        return stored(random, data), np.asarray(np.clip(truth, 0, 1), np.float32), noise
