"""Trains the edge network inside the coarse-to-fine estimate that it will serve.

An episode follows a few simulated photographs from the coarsest scale to the finest, with the
kernels that the network itself finds, so it learns to mend its own mistakes.
"""
from __future__ import annotations

import argparse
import copy
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from scipy import ndimage
from torch import Tensor, fft, nn
from torch.nn import functional

import blind_step as step
from camera import GAMMA, photographed, random_kernel
from edge_network import EdgeNetwork
from optimiser import RotatedAdam
from scenes import Scenes

WINDOWS = [7, 11, 15, 21, 29, 41]
CROPS = [80, 96, 96, 128, 160, 192]
BATCH = 5
# Faster where the processor has instructions for it, and far slower where it has none.
HALF_PRECISION = "avx512_bf16" in Path("/proc/cpuinfo").read_text()


def resampled(kernel: Tensor, zoom: float, width: int) -> Tensor:
    """About the centre, with a triangle filter."""
    old = torch.arange(kernel.shape[-1]) - kernel.shape[-1] // 2
    new = torch.arange(width) - width // 2
    weights = (1 - (new[:, None] - old * zoom).abs() / max(zoom, 1)).relu()
    return weights @ kernel @ weights.T


def centred(kernel: Tensor) -> Tensor:
    """With the middle of its extent, as far as that is known, at the centre."""
    place = torch.arange(kernel.shape[-1]) - kernel.shape[-1] // 2
    mass = kernel.sqrt() / step.total(kernel.sqrt())
    down, right = step.total(mass * place[:, None]), step.total(mass * place)
    return torch.stack([one.roll((-round(float(y)), -round(float(x))), step.PLANE)
                        for one, y, x in zip(kernel, down, right)])


def aligned(spectrum: Tensor, correlation: Tensor) -> Tensor:
    """The picture of `spectrum`, moved by the sub-pixel place of the correlation's peak."""
    side, every = correlation.shape[-1], torch.arange(len(correlation))
    peak = correlation.flatten(1).argmax(1)
    y, x = peak // side, peak % side

    def offset(down: int, right: int) -> Tensor:
        low, middle, high = (correlation[every, 0, (y + sign * down) % side,
                                         (x + sign * right) % side] for sign in (-1, 0, 1))
        return ((high - low) / (4 * middle - 2 * low - 2 * high + 1e-20))[:, None, None, None]

    def phase(whole: Tensor, part: Tensor, frequencies: Tensor) -> Tensor:
        return torch.exp(-2j * torch.pi * (whole[:, None, None, None] + part) * frequencies)

    return (spectrum * phase(y, offset(1, 0), fft.fftfreq(side)[:, None])
            * phase(x, offset(0, 1), fft.rfftfreq(side)))


def kernel_error(kernel: Tensor, truth: Tensor) -> Tensor:
    """Relative, up to a shift, and weighted as a photograph's spectrum is."""
    side = (kernel.shape[-1] + 15) // 8 * 8
    found, true = step.transfer(kernel, side), step.transfer(truth, side)
    weight = 1 / (step.laplacian(side) + 0.3) / (1 + step.laplacian(side) / 4)
    true = aligned(true, fft.irfft2(found.detach() * true.conj() * weight))
    return step.total(weight * (found - true).abs() ** 2) / step.total(weight * true.abs() ** 2)


def spoilt(truth: Tensor) -> Tensor:
    """Kernels as another estimate might leave them: uneven, thickened, or with a bright spot."""
    def chance(share: float) -> Tensor:
        return torch.rand(len(truth), 1, 1, 1) * (torch.rand(len(truth), 1, 1, 1) < share)

    unevenness = step.smoothed(step.smoothed(torch.randn_like(truth)))
    kernel = truth * torch.exp(6 * chance(0.7) * unevenness)
    kernel = step.cleaned(kernel.lerp(step.smoothed(kernel), chance(0.4)))
    return step.cleaned(kernel.lerp(step.cleaned(kernel ** 6 * 1e6), chance(0.3)))


@dataclass
class Example:
    pictures: Tensor  # The blurred grey picture, the sharp one, and where the first is clipped.
    kernel: Tensor
    noise: float     # As a share of the picture's deviation.
    mismatch: float  # The log of the power that the pictures are off the light of the blur.


def example(scenes: Scenes, side: int, window: int) -> Example:
    random = scenes.random
    extent = max((window - 4) * random.uniform(0.1, 1) ** 0.5, 2.5)
    kernel = random_kernel(random, extent)[1]
    margin = len(kernel) // 2 + 1
    scene = scenes.crop(side + 2 * margin, side + 2 * margin)
    shot = photographed(random, scene, kernel, margin, colour=False)
    # The estimate does not know the light of the blur, so it often works in the other.
    power = shot.exponent if random.random() < 0.55 else float(random.choice([1, GAMMA]))
    seen, sharp = (shot.seen ** power).mean(2), np.minimum(shot.sharp ** power, 4).mean(2)
    checks = seen[::2, ::2] - seen[1::2, ::2] - seen[::2, 1::2] + seen[1::2, 1::2]
    noise = np.median(np.abs(checks)) / 2 / 0.6745
    clipped = ndimage.maximum_filter(shot.seen.max(2) > 0.96, 2)
    return Example(torch.tensor(np.stack([seen, sharp, clipped]), dtype=torch.float32),
                   torch.tensor(kernel)[None], float(noise / (seen.std() + 1e-6)),
                   float(np.log(power / shot.exponent)))


def episode(scenes: Scenes, network: EdgeNetwork) -> Iterator[tuple[Tensor, list[float]]]:
    """Yields each step's loss, and at the finest scale its figures."""
    random = scenes.random
    finest = int(random.choice([1, 2, 3, 4, 5], p=[0.1, 0.2, 0.3, 0.3, 0.1]))
    side = int(random.choice([256, 320, 384]))
    examples = [example(scenes, side, WINDOWS[finest]) for _ in range(BATCH)]
    pictures = torch.stack([one.pictures for one in examples])
    noise = torch.tensor([one.noise for one in examples])[:, None, None, None]
    mismatch = torch.tensor([one.mismatch for one in examples])[:, None, None, None]
    kernel = functional.pad(torch.ones(BATCH, 1, 1, 1), (3,) * 4)
    # Some start late, from no blur or from nearly the truth, as the rivals of a real search do.
    first = int(random.integers(max(finest - 2, 1), finest + 1)) if random.random() < 0.55 else 0
    informed = first > 0 and random.random() < 0.6
    for index, window in list(enumerate(WINDOWS))[first:finest + 1]:
        size = round(side * 0.5 ** ((finest - index) / 2) / 8) * 8
        zoom, crop = size / side, min(CROPS[index], size)
        top, left = random.integers(size - crop + 1, size=2)
        soft, crisp = (functional.interpolate(part, size, mode=mode, antialias=True)
                       [..., top:top + crop, left:left + crop]
                       for part, mode in ((pictures[:, ::2], "bilinear"),
                                          (pictures[:, 1:2], "bicubic")))
        truth = torch.stack([resampled(one.kernel, zoom, window + 6) for one in examples])
        truth /= step.total(truth)
        field = step.tapered(soft[:, :1], 0.6 * window)
        true_field = fft.rfft2(step.tapered(crisp, 0.6 * window))
        weight = (0.003 + (2.5 * zoom * noise) ** 2) * torch.exp(0.4 * torch.randn_like(noise))
        level = step.Level(fft.rfft2(field), fft.rfft2(step.divergence(field)),
                           fft.rfft2(soft[:, 1:]), weight)
        kernel = step.cleaned(resampled(kernel, 2 ** 0.5 if index > first else 1, window))
        if informed and index == first:
            kernel = spoilt(resampled(centred(truth), 1, window))
        for _ in range(4 if index == 0 else random.integers(2, 4)):
            inputs, scale = level.restorations(kernel)
            with torch.autocast("cpu", torch.bfloat16, enabled=HALF_PRECISION):
                outputs = network(inputs)
            sharp, edges, log_error = step.predictions(inputs, outputs.float())
            match = (fft.rfft2(inputs[:, 2:4]) * true_field.conj()).sum(1, keepdim=True)
            wanted = fft.irfft2(aligned(true_field, fft.irfft2(match))) / scale
            fitted = step.cleaned(step.fitted_kernel(edges, level.data / scale, kernel))
            error = kernel_error(fitted, truth)
            # The logarithm refines good kernels, and the plain term keeps hard cases in view.
            kernel_loss = torch.log(error + 0.01) + 3 * error
            # Errors of low frequency weigh more in a picture than in its gradients.
            missed = 0.3 * (sharp - wanted) ** 2 + step.smoothed(sharp - wanted) ** 2
            picture_loss = torch.log((missed.sum(1) + 0.01).sqrt().mean((1, 2)))
            wrong_light = 0.12 * mismatch ** 2 * (1 - truth.amax(step.PLANE, keepdim=True))
            earlier = (kernel_error(kernel, truth) + wrong_light).clamp(max=2)
            error_loss = functional.smooth_l1_loss(log_error, torch.log(earlier + 0.01))
            figures = [float(one.detach().mean())
                       for one in (torch.log(error + 0.004), picture_loss, error_loss)]
            yield (kernel_loss.mean() + 3 * picture_loss.mean() + 1.5 * error_loss,
                   figures if index == finest else [])
            level.believed, kernel = sharp.detach() * scale, fitted.detach()
        kernel = centred(kernel)


def save(network: EdgeNetwork, path: Path) -> None:
    """Each layer's weights and then its biases, as one vector of little-endian floats."""
    torch.cat([values.detach().flatten() for values in network.parameters()]).numpy().tofile(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", type=Path, help="where the packages of scenes.txt are unpacked")
    parser.add_argument("output", type=Path)
    parser.add_argument("--steps", type=int, default=50000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--start", type=Path, help="weights to go on from")
    options = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(options.seed)
    scenes = Scenes(options.scenes, np.random.default_rng(options.seed))
    network = EdgeNetwork()
    if options.start:
        nn.utils.vector_to_parameters(torch.tensor(np.fromfile(options.start, "<f4")),
                                      network.parameters())
    network = network.to(memory_format=torch.channels_last)
    average = copy.deepcopy(network)
    optimisers = [RotatedAdam(values) for values in network.parameters()]
    episodes = [episode(scenes, network) for _ in range(16)]
    figures, began = [], time.monotonic()
    for count in range(1, options.steps + 1):
        which = scenes.random.integers(len(episodes))
        while (taken := next(episodes[which], None)) is None:
            episodes[which] = episode(scenes, network)
        figures += [taken[1]] if taken[1] else []
        rate = 1e-3 * min(count / 200, 1.02 - count / options.steps)
        network.zero_grad()
        taken[0].backward()
        if nn.utils.clip_grad_norm_(network.parameters(), 1).isfinite():
            for optimiser in optimisers:
                optimiser.step(rate)
        for slow, fast in zip(average.parameters(), network.parameters()):
            slow.data.lerp_(fast.data, 0.01)
        if count % 500 == 0:
            print(count, f"{time.monotonic() - began:.0f} s", np.mean(figures, 0), flush=True)
            figures.clear()
            save(average, options.output)


if __name__ == "__main__":
    main()
