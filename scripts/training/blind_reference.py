"""Writes what PyTorch makes of small inputs to the networks of `--psf auto`, for their tests."""
from __future__ import annotations

import argparse
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

import edge_network
import fusion_network
import train_judge


def load(network: nn.Module, path: Path) -> None:
    values = torch.from_numpy(np.fromfile(path, "<f4"))
    assert len(values) == sum(one.numel() for one in network.parameters())
    nn.utils.vector_to_parameters(values, network.parameters())


def edges(weights: Path) -> list[Tensor]:
    """The input and the output, on a plane whose sides are no multiple of a Winograd patch."""
    network = edge_network.EdgeNetwork()
    load(network, weights)
    inputs = torch.randn(1, edge_network.INPUTS, 20, 36)
    return [inputs, network(inputs)]


def judge(weights: Path) -> list[Tensor]:
    """For each of a few candidates the evidence, the gain and the chance."""
    members = nn.ModuleList(train_judge.untrained_member() for _ in range(train_judge.MEMBERS))
    load(members, weights)
    evidence = 0.2 * torch.randn(8, train_judge.INPUTS)
    opinions = torch.stack([member(evidence) for member in members])
    gain, chance = opinions[..., :1].mean(0), opinions[..., 1:].sigmoid().mean(0)
    return [torch.cat([evidence, gain, chance], 1)]


def fusion(weights: Path) -> list[Tensor]:
    """The data, the candidates' changes, and then the three maps and the final change."""
    network = fusion_network.FusionNetwork()
    network.load(weights)
    data = torch.rand(1, 1, 32, 48).cumsum(3).remainder(5) / 5
    changes = 0.02 * torch.randn(1, fusion_network.CANDIDATES, 32, 48)
    changes[:, -3] = 0
    fused = network(data, changes, torch.tensor([[0.0, 1, 1]]))
    return [data, changes, fused.shares.softmax(1)[:, 1:], fused.classes.softmax(1),
            10 * fused.streak, fused.result - data]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("weights", type=Path, help="the folder of the networks")
    parser.add_argument("output", type=Path, help="the folder for an NPY file of each")
    options = parser.parse_args()
    torch.manual_seed(1)
    torch.set_grad_enabled(False)
    for name, reference in (("edges", edges), ("judge", judge), ("fusion", fusion)):
        values = torch.cat([one.flatten() for one in reference(options.weights / f"{name}.bin")])
        np.save(options.output / f"{name}.npy", values.numpy()[None])


if __name__ == "__main__":
    main()
