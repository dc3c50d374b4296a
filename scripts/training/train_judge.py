"""Fits the judge to the examples that judge_examples.py has recorded.

From a rival's evidence it predicts the gain in decibels, and the chance that there is a gain.
"""
from __future__ import annotations

import argparse
import json
from dataclasses import dataclass
from pathlib import Path

import torch
from torch import Tensor, nn
from torch.nn import functional

INPUTS = 67
HIDDEN = 32
MEMBERS = 6
STEPS = 1200
WEIGHT_DECAY = 1
# In standard deviations. Noise keeps the judge from knowing the photographs by heart.
SHARED_NOISE, OWN_NOISE = 0.3, 0.1
# A sharp picture can lose any number of decibels, and one loss is as bad as another.
WORST_GAIN, BEST_GAIN = -4.0, 10.0


@dataclass
class Examples:
    """By photograph and then by rival, padded to the most rivals that any has."""
    evidence: Tensor
    gains: Tensor
    present: Tensor

    def some(self, which: Tensor) -> Examples:
        return Examples(self.evidence[which], self.gains[which], self.present[which])


def read(paths: list[Path]) -> Examples:
    shots = [json.loads(line)["rivals"] for path in paths for line in path.read_text().splitlines()]

    def padded(field: str) -> Tensor:
        return nn.utils.rnn.pad_sequence(
            [torch.tensor([rival[field] for rival in shot]) for shot in shots if shot], True)

    evidence = padded("evidence")
    return Examples(evidence, padded("gain"), evidence.abs().sum(2) > 0)


def loss(opinions: Tensor, examples: Examples) -> Tensor:
    present = examples.present
    gain, wanted = opinions[..., 0], examples.gains.clamp(WORST_GAIN, BEST_GAIN)
    error = (gain - wanted) * present
    # The choice rests on the differences between the better rivals of one photograph.
    weights = torch.softmax((torch.maximum(wanted, gain.detach()) / 2)
                            .masked_fill(~present, -torch.inf), 1)
    relative = error - (error * weights).sum(1, keepdim=True)
    ranking = (weights * (relative ** 2 + 0.1).sqrt()).sum(1).mean()
    chance = functional.binary_cross_entropy_with_logits(opinions[..., 1][present],
                                                         (wanted[present] > 0).float())
    return (error[present] ** 2 + 1).sqrt().mean() + 2 * ranking + 2 * chance


def untrained_member() -> nn.Sequential:
    """core/learned/judge_network.cpp runs the same."""
    return nn.Sequential(nn.Linear(INPUTS, HIDDEN), nn.ReLU(), nn.Linear(HIDDEN, HIDDEN), nn.ReLU(),
                         nn.Linear(HIDDEN, 2))


def fitted(examples: Examples) -> nn.Module:
    """One member of the committee. It takes the evidence as it is, with no scaling."""
    known = examples.evidence[examples.present]
    mean, deviation = known.mean(0), known.std(0) + 1e-3
    network = untrained_member()
    first = network[0]
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=WEIGHT_DECAY)
    for count in range(STEPS):
        optimiser.param_groups[0]["lr"] = 5e-3 * (1 - count / STEPS)
        batch = examples.some(torch.randint(len(examples.gains), (48,)))
        noise = (SHARED_NOISE * torch.randn_like(batch.evidence[:, :1])
                 + OWN_NOISE * torch.randn_like(batch.evidence))
        scaled = (batch.evidence - mean) / deviation + noise
        optimiser.zero_grad()
        loss(network(scaled), batch).backward()
        optimiser.step()
    first.weight.data /= deviation
    first.bias.data -= first.weight.data @ mean
    return network.requires_grad_(False)


def report(committee: list[nn.Module], examples: Examples) -> None:
    """What the committee's choices gain on examples that it has not seen."""
    opinions = torch.stack([member(examples.evidence) for member in committee])
    promised, best = opinions[..., 0].mean(0).masked_fill(~examples.present, -torch.inf).max(1)
    chance, gained = (values.gather(1, best[:, None])[:, 0]
                      for values in (opinions[..., 1].sigmoid().mean(0), examples.gains))
    print(f"the best rival gains {examples.gains.amax(1).relu().mean():.2f} dB")
    for least in (0.5, 0.6, 0.7, 0.8, 0.9):
        taken = (chance >= least) & (promised >= 0.3)
        print(f"from a chance of {least}: takes {taken.float().mean():.0%}, "
              f"gains {(gained.clamp(min=WORST_GAIN) * taken).mean():.2f} dB, "
              f"harms {((gained < -1) & taken).float().mean():.1%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("examples", type=Path, nargs="+")
    options = parser.parse_args()
    torch.set_num_threads(1)
    torch.manual_seed(1)
    examples = read(options.examples)
    spare = torch.arange(len(examples.gains)) % 4 == 0
    report([fitted(examples.some(~spare)) for _ in range(2)], examples.some(spare))
    weights = [values.flatten() for _ in range(MEMBERS) for values in fitted(examples).parameters()]
    torch.cat(weights).numpy().tofile(options.output)


if __name__ == "__main__":
    main()
