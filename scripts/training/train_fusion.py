"""Trains the fusion network. docs/training.md tells how.

A run that was cut short goes on from its checkpoint.
"""
from __future__ import annotations

import argparse
import pickle
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from fusion_examples import Example, cropped, example_of, photographs_in, with_coarser
from fusion_network import CLASSES, RADII, FusionNetwork, Fused
from layered_scenes import SIDE, LayeredScenes
from optimiser import RotatedAdam

Batch = dict[str, Tensor]
DEVICE = torch.device("cuda" if torch.cuda.is_available() else "cpu")
RATE, DECAY = 1e-3, 0.05
HARM = 1.5  # What a loss of a decibel costs, beyond a gain of one.
POOL = 1500
SOLVED_SHARE = 0.3
STEPS_PER_CHECKPOINT = 1000
# From this share of the steps on: the side of the crops, and their number.
STAGES = ((0, 64, 12), (0.3, 96, 7), (0.75, 128, 5))


def stored_examples(path: Path) -> Iterator[Example]:
    with path.open("rb") as file:
        while file.peek(1):
            yield pickle.load(file)


def batch_of(random: np.random.Generator, examples: list[Example], side: int) -> Batch:
    parts = [cropped(random, one, side) for one in examples]
    return {key: torch.stack([one[key] for one in parts]).to(DEVICE) for key in parts[0]}


def log_error(picture: Tensor, target: Tensor) -> Tensor:
    """Decibels, in effect. The root of each block's error keeps a quiet place from being spoilt
    for the sake of a busy one."""
    blocks = functional.avg_pool2d((picture - target).square(), 16)
    return 2 * (blocks + (1.5 / 255) ** 2).sqrt().mean((1, 2, 3)).log().mean()


def harm(picture: Tensor, batch: Batch) -> Tensor:
    """By how much blocks have become worse than the data, as a mean logarithm."""
    after, before = (functional.avg_pool2d((one - batch["target"]).square(), 32, 16)
                     + (2.5 / 255) ** 2 for one in (picture, batch["data"]))
    return (after / before).log().relu().mean()


def loss_of(fused: Fused, batch: Batch) -> Tensor:
    radius, moved, streak = batch["labels"].split([1, 1, 2], 1)
    place = radius.new_tensor(np.interp(radius.cpu(), (0.4, *RADII, 11.5), range(CLASSES - 1)))
    place = torch.where(moved > 0, CLASSES - 1, place)
    wanted = (1 - (place - torch.arange(CLASSES, device=DEVICE)[:, None, None]).abs()).relu()
    # The shares of the discs start from the true radius, and are then left to the error.
    discs = len(RADII) + 1
    guided = -(wanted[:, :discs] * fused.shares[:, :discs].log_softmax(1)).sum(1).mean()
    limited = streak / (streak.norm(dim=1, keepdim=True) / 40).clamp(min=1) / 10
    return (log_error(fused.result, batch["target"]) + HARM * harm(fused.result, batch)
            + 0.2 * (log_error(fused.mixture, batch["target"]) + HARM * harm(fused.mixture, batch))
            + 0.12 * functional.cross_entropy(fused.classes, wanted) + 0.02 * guided
            + 0.2 * (moved * functional.smooth_l1_loss(fused.streak, limited, reduction="none",
                                                       beta=0.2)).mean())


def scores(network: FusionNetwork, held_out: list[Example]) -> str:
    """Mean gains in decibels, by the candidates that were offered."""
    gains: dict[str, list[list[float]]] = {}
    for example in held_out:
        batch = batch_of(np.random.default_rng(0), [with_coarser(network, example, 2)], SIDE)
        with torch.no_grad():
            fused = network(batch["data"], batch["changes"], batch["offered"], True)
        errors = [float((one - batch["target"]).square().mean() + 1e-4) for one in
                  (batch["data"], fused.result, fused.mixture,
                   batch["data"] + batch["changes"][:, -2:-1])]
        kind = ("solved" if example["offered"][1] else "kernel" if example["labels"][1].any()
                else "discs")
        gains.setdefault(kind, []).append([10 * np.log10(errors[0] / one) for one in errors[1:]])
    return "; ".join(f"{kind} " + " ".join(f"{mean:+.2f}" for mean in np.mean(rows, 0))
                     for kind, rows in sorted(gains.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("photographs", type=Path)
    parser.add_argument("solved", type=Path, help="from fusion_examples.py")
    parser.add_argument("held_out", type=Path, help="likewise, of the validation pictures")
    parser.add_argument("output", type=Path)
    parser.add_argument("--steps", type=int, default=36000)
    parser.add_argument("--seed", type=int, default=2)
    options = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(options.seed)
    random = np.random.default_rng(0)
    scenes = LayeredScenes(photographs_in(options.photographs, "validation"), random)
    held_out = [example_of(random, scenes.draw(shaken=0.15)) for _ in range(80)]
    held_out += stored_examples(options.held_out)

    network = FusionNetwork().to(DEVICE, memory_format=torch.channels_last)
    optimisers = [RotatedAdam(values, 3, DECAY if values.dim() > 1 else 0)
                  for values in network.parameters()]
    checkpoint, first = options.output.with_suffix(".checkpoint"), 0
    if checkpoint.exists():
        network, optimisers, first = torch.load(checkpoint, DEVICE, weights_only=False)
    random = np.random.default_rng([options.seed, first])
    scenes = LayeredScenes(photographs_in(options.photographs, "training"), random)

    def completed(example: Example) -> Example:
        return with_coarser(network, example, int(random.choice(3, p=[0.2, 0.45, 0.35])))

    solved = [completed(one) for one in stored_examples(options.solved)]
    pool: list[Example] = []

    began = time.monotonic()
    for step in range(first, options.steps):
        done = step / options.steps
        _, side, count = max(stage for stage in STAGES if stage[0] <= done)
        pool = pool[-POOL:] + [completed(example_of(random, scenes.draw(shaken=0.12)))
                               for _ in range(int(step % 4 > 0) if pool else 200)]
        if solved and step % 2 == 0:
            solved[step // 2 % len(solved)] = completed(solved[step // 2 % len(solved)])
        sources = [solved if solved and random.random() < SOLVED_SHARE else pool
                   for _ in range(count)]
        batch = batch_of(random, [one[random.integers(len(one))] for one in sources], side)
        network.zero_grad()
        loss_of(network(batch["data"], batch["changes"], batch["offered"], True), batch).backward()
        if torch.nn.utils.clip_grad_norm_(network.parameters(), 1).isfinite():
            for optimiser in optimisers:
                optimiser.step(RATE * min((step + 1) / 200, 1 - done))
        if (step + 1) % STEPS_PER_CHECKPOINT == 0 or step + 1 == options.steps:
            print(f"{step + 1} steps, {time.monotonic() - began:.0f} s:", scores(network, held_out),
                  flush=True)
            network.save(options.output)
            torch.save((network, optimisers, step + 1), checkpoint.with_suffix(".new"))
            checkpoint.with_suffix(".new").replace(checkpoint)


if __name__ == "__main__":
    main()
