"""Examples for the fusion: a photograph, its candidates, and what the network should make of them.

As a program it stores examples that have a result of ProxLens, which are slow to make.
"""
from __future__ import annotations

import argparse
import functools
import pickle
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from PIL import Image
from scipy import fft
from torch import Tensor

import camera
from fusion_network import CELL, RADII, FusionNetwork
from layered_scenes import (SIDE, LayeredScenes, Photograph, bent, filtered, lens, smooth_field,
                            transfer_of)
from prior_problems import log_uniform, mistaken
from scenes import Picture

Example = dict[str, NDArray[Any]]
SMOOTHING, DAMPING = 0.007, 0.12


def photographs_in(folder: Path, part: str) -> list[Path]:
    paths = sorted(folder.glob(f"CID22/CID22-512/{part}/*.png"))
    return paths + sorted(folder.glob("clic2025/*/*.png")) * (part == "training")


def soft_disc(radius: float) -> Picture:
    """As core/blind/fusion has it."""
    half = int(1.5 * radius) + 3
    distance = np.hypot(*np.mgrid[-half:half + 1, -half:half + 1])
    kernel = 1 - np.tanh((distance - radius) / (0.45 + 0.1 * radius))
    return np.asarray(kernel / kernel.sum(), np.float32)


def wiener_change(kernel: Picture, side: int = SIDE) -> NDArray[np.complex64]:
    """The filter for what undoing this blur adds to a picture, as in core/blind/fusion."""
    transfer = transfer_of(kernel, side)
    y, x = np.indices(kernel.shape) - len(kernel) // 2
    fy, fx = fft.fftfreq(side)[:, None], fft.rfftfreq(side)
    phase = 12 * np.pi ** 2 * ((kernel * x * x).sum() * fx ** 2 + (kernel * y * y).sum() * fy ** 2
                               + 2 * (kernel * x * y).sum() * fx * fy)
    penalty = (SMOOTHING * 4 * (np.sin(np.pi * fy) ** 2 + np.sin(np.pi * fx) ** 2)
               + DAMPING * phase / (1 + phase) ** 2)
    return np.asarray(transfer.conj() / (abs(transfer) ** 2 + penalty) - 1, np.complex64)


@functools.cache
def disc_filters(side: int) -> Picture:
    return np.stack([wiener_change(soft_disc(radius), side).real for radius in RADII])


def disc_changes(data: Picture) -> Picture:
    return np.asarray(fft.irfft2(fft.rfft2(data) * disc_filters(len(data))))


def resized(picture: Picture, side: int) -> Picture:
    """A periodic square."""
    wrapped = Image.fromarray(np.pad(picture.astype(np.float32), 8, "wrap"))
    return np.asarray(wrapped.resize((side, side), Image.Resampling.LANCZOS,
                                     (8, 8, 8 + len(picture), 8 + len(picture))))


def coarser_change(network: FusionNetwork, pictures: list[Picture], offered: Picture,
                   scales: int) -> Picture:
    """What the network adds on this many smaller scales. `pictures` are the data, and the changes
    of the streak and of the solver."""
    side = len(pictures[0])
    if scales == 0:
        return np.zeros((side, side), np.float32)
    data, *others = halves = [resized(one, side // 2) for one in pictures]
    changes = np.stack([*disc_changes(data), *others,
                        coarser_change(network, halves, offered, scales - 1)])
    inputs = (network.head.weight.new_tensor(np.asarray(one, np.float32))[None]
              for one in (data[None], changes, [*offered, scales > 1]))
    with torch.no_grad():
        return resized(network(*inputs, True).result[0, 0].cpu().numpy() - data, side)


def with_coarser(network: FusionNetwork, example: Example, scales: int) -> Example:
    pictures, offered = example["pictures"][:len(RADII) + 4], example["offered"][:2]
    change = coarser_change(network, [pictures[0], *pictures[-2:]], offered, scales)
    return example | {"pictures": np.concatenate([pictures, change[None].astype("f2")]),
                      "offered": np.append(offered, np.float32(scales > 0))}


def estimated(random: np.random.Generator, photograph: Photograph, moving: bool) -> Picture:
    """A kernel as a search finds it: one layer's with errors, a shape fitted to that, or any."""
    blurs = [blur for blur in photograph.blurs if blur.moves or not moving]
    if not blurs or random.random() < 0.1:
        extent = log_uniform(random, 4, 40)
        return (camera.streak(random, extent) if moving and random.random() < 0.6
                else camera.shake(random, extent) if moving or random.random() < 0.6
                else lens(random)(extent / 4))
    blur = blurs[random.integers(len(blurs))]
    kernel = blur.middle()
    if len(kernel) > SIDE - 20:
        return kernel
    if random.random() < 0.4:
        kernel = camera.softened(kernel, photograph.softness + random.uniform(0, 0.4))
    if random.random() < 0.35:
        return bent(kernel, random.normal(0, log_uniform(random, 0.01, 0.12), (2, 2)))
    amount = random.uniform(0.1, 1.2) if random.random() < 0.75 else random.uniform(1, 3)
    return mistaken(random, kernel, amount * min(1, (30 / len(kernel)) ** 0.5))


def solved(random: np.random.Generator, program: Path, photograph: Photograph,
           kernel: Picture) -> Picture:
    """What ProxLens makes of the photograph under this kernel, with the terms of `--psf auto`."""
    with tempfile.TemporaryDirectory() as name:
        data, psf, result = (Path(name) / one for one in ("data.png", "psf.npy", "result.npy"))
        Image.fromarray(np.round(255 * photograph.data).astype(np.uint8)).save(data)
        np.save(psf, kernel)
        prior = "learned" if random.random() < 0.9 else "hs"
        light = ["--linear-light"] * (photograph.linear != (random.random() < 0.2))
        # --stop-at is never reached. It turns the checks off, so the first plan's result is kept.
        subprocess.run([str(program), "deblur", str(data), "--psf", str(psf), "-o", str(result),
                        "--noise", "camera", "--prior", prior, "--boundary", "periodic", *light,
                        "--kind", "photograph", "--iterations", "72", "--stop-at", "100000",
                        "--threads", "1"], check=True, capture_output=True)
        return np.asarray(np.clip(np.load(result) / 255, 0, 1), np.float32)


def example_of(random: np.random.Generator, photograph: Photograph,
               result: Picture | None = None) -> Example:
    """Where the scene is sharp, the data is the target: such places are to stay as they are."""
    data = photograph.data
    moving = any(blur.moves for blur in photograph.blurs)
    offered = random.random() < (0.2 if not moving else 0.7 if result is None else 0.3)
    kernel = estimated(random, photograph, True) if offered else None
    change = 0 * data if kernel is None else filtered(data, wiener_change(kernel))
    if random.random() < 0.25:  # A streak may be offered for a part alone.
        change = change * np.clip(0.7 + 2 * smooth_field(random, 1), 0, 1)
    blurred = np.where(photograph.streak != 0, 1, np.clip(photograph.radius - 0.3, 0, 1))
    cells = np.s_[CELL // 2::CELL, CELL // 2::CELL]
    streak = photograph.streak[cells]
    discs = disc_changes(data)
    return {"pictures": np.stack([data, data + blurred * (photograph.truth - data), *discs, change,
                                  0 * data if result is None else result - data]).astype("f2"),
            "offered": np.array([offered, result is not None], np.float32),
            "labels": np.stack([photograph.radius[cells], streak != 0, streak.real,
                                streak.imag]).astype("f2")}


def cropped(random: np.random.Generator, example: Example, side: int) -> dict[str, Tensor]:
    """A part, mirrored or turned."""
    y, x = random.integers((SIDE - side) // CELL + 1, size=2)
    pictures, labels = (
        torch.from_numpy(example[key])[:, y * step:, x * step:][:, :cut, :cut].float()
        for key, step, cut in (("pictures", CELL, side), ("labels", 1, side // CELL)))
    if random.random() < 0.5:
        pictures, labels = pictures.mT, labels.mT
        labels[2] *= -1
    axes = [axis for axis in (1, 2) if random.random() < 0.5]
    pictures, labels = pictures.flip(axes), labels.flip(axes)
    labels[3] *= (-1) ** len(axes)
    return {"data": pictures[:1], "target": pictures[1:2], "changes": pictures[2:],
            "offered": torch.from_numpy(example["offered"]), "labels": labels}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("photographs", type=Path)
    parser.add_argument("program", type=Path, help="proxlens-cli")
    parser.add_argument("output", type=Path)
    parser.add_argument("--part", default="training", choices=["training", "validation"])
    parser.add_argument("--count", type=int, default=3000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    random = np.random.default_rng(options.seed)
    scenes = LayeredScenes(photographs_in(options.photographs, options.part), random)
    with options.output.open("wb") as file:
        for _ in range(options.count):
            photograph = scenes.draw(shaken=0.7)
            kernel = estimated(random, photograph, False)
            result = solved(random, options.program, photograph, kernel)
            pickle.dump(example_of(random, photograph, result), file)


if __name__ == "__main__":
    main()
