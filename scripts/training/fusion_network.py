"""The network that shares a photograph out among its candidates, as core/learned runs it."""
from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

RADII = (1.2, 1.8, 2.6, 3.6, 4.8, 6.3, 8.2)
CELL = 4  # The maps have a value for each square of this many pixels.
# The discs, a streak that is undone as they are, the solver's result, and that of half the scale.
CANDIDATES = len(RADII) + 3
# Sharp, the radii, wider than those, and moved.
CLASSES = len(RADII) + 3
HALF, QUARTER, EIGHTH, SIXTEENTH = 32, 48, 64, 80
GAIN = 50


class Block(nn.Module):  # type: ignore[misc]
    """On the coarse scales the border is repeated, so a small crop looks like a larger picture."""

    def __init__(self, width: int):
        super().__init__()
        mode = "replicate" if width >= EIGHTH else "zeros"
        self.first = nn.Conv2d(width, width, 3, 1, 1, padding_mode=mode)
        self.second = nn.Conv2d(width, width, 3, 1, 1, padding_mode=mode, bias=False)
        self.second.weight.data *= 0.3

    def forward(self, x: Tensor) -> Tensor:
        return self.second(self.first(x).relu_()).add_(x)


def compressed(values: Tensor) -> Tensor:
    """Faint detail then counts nearly as much as strong edges do."""
    values = GAIN * values
    return values * (1 + values.abs()).rsqrt()


def detail_of(picture: Tensor) -> Tensor:
    """Each pixel less the mean of its square of 2 × 2 and the eight squares around that."""
    means = functional.avg_pool2d(functional.avg_pool2d(picture, 2), 3, 1, 1,
                                  count_include_pad=False)
    return picture - functional.interpolate(means, scale_factor=2)


def cells_of(*pictures: Tensor) -> Tensor:
    return functional.pixel_unshuffle(torch.cat(pictures, 1), 2).contiguous(
        memory_format=torch.channels_last)


class Fused(NamedTuple):
    result: Tensor
    mixture: Tensor  # The data plus each change times its share.
    shares: Tensor  # Logits: the data's, and then the candidates'.
    classes: Tensor  # Logits.
    streak: Tensor  # The `elongation` of a movement, in tens of pixels.


class FusionNetwork(nn.Module):  # type: ignore[misc]
    """A U-Net gives the shares. A smaller one sees their mixture, and corrects it."""

    def __init__(self) -> None:
        super().__init__()
        widths = (HALF, QUARTER, EIGHTH, SIXTEENTH)
        self.head = nn.Conv2d(64, HALF, 1)
        self.first = Block(HALF)
        self.downs = nn.ModuleList(nn.Sequential(nn.Conv2d(finer, coarser, 2, 2), Block(coarser))
                                   for finer, coarser in zip(widths, widths[1:]))
        self.bottom = Block(SIXTEENTH)
        self.ups = nn.ModuleList(nn.ConvTranspose2d(coarser, finer, 2, 2)
                                 for finer, coarser in zip(widths[2:0:-1], widths[:1:-1]))
        self.risen = nn.ModuleList([Block(EIGHTH), Block(QUARTER)])
        self.maps = nn.Conv2d(QUARTER, 32, 1)
        self.second_head = nn.Conv2d(16, HALF, 1)
        self.second = Block(HALF)
        self.down = nn.Conv2d(HALF, QUARTER, 2, 2)
        self.middle = Block(QUARTER)
        self.up = nn.ConvTranspose2d(QUARTER, HALF, 2, 2)
        self.last = Block(HALF)
        self.tail = nn.Conv2d(HALF, 16, 1)
        for values in self.tail.parameters():
            nn.init.zeros_(values)

    def forward(self, data: Tensor, changes: Tensor, offered: Tensor, quick: bool = False) -> Fused:
        """`changes` are what the candidates add to the data. `offered` says whether the last three
        are there. Sides are multiples of 16. `quick` runs the layers on 16 bits."""
        layers = torch.autocast(data.device.type, torch.bfloat16, enabled=quick)
        detail, level = detail_of(data), functional.avg_pool2d(data, 2)
        steps = torch.diff(changes[:, :len(RADII)], dim=1, prepend=0 * data)
        flags = offered[..., None, None]
        x = compressed(cells_of(detail, steps, changes[:, -3:],
                                detail_of(data + changes[:, -2:]) * flags[:, 1:]))
        constants = functional.pad(torch.cat([2 * level - 1, (8 * level - 7).relu(),
                                              flags.expand(-1, -1, *level.shape[2:])], 1),
                                   (0, 0, 0, 0, 0, 7))
        with layers:
            skips = [self.first(self.head(torch.cat([x, constants], 1).contiguous(
                memory_format=torch.channels_last)))]
            for down in self.downs:
                skips.append(down(skips[-1]))
            x = self.bottom(skips.pop())
            for up, block in zip(self.ups, self.risen):
                x = block(up(x).add_(skips.pop()))
            maps = self.maps(x)
        shares, classes, streak, _ = maps.float().contiguous().split(
            [CANDIDATES + 1, CLASSES, 2, 29 - CANDIDATES - CLASSES], 1)
        shares = shares - 100 * functional.pad(1 - offered, (len(RADII) + 1, 0))[..., None, None]
        weights = functional.interpolate(shares.softmax(1)[:, 1:], scale_factor=CELL,
                                         mode="bilinear")
        change = (weights * changes).sum(1, keepdim=True)
        mixture = data + change
        seen = cells_of(compressed(change), compressed(detail_of(mixture)), GAIN / 4 * change,
                        GAIN / 4 * detail_of(mixture))
        with layers:
            fine = self.second(self.second_head(seen).add_(skips.pop()))
            fine = self.last(self.up(self.middle(self.down(fine).add_(x))).add_(fine))
            mends = self.tail(fine)
        offset, stretch = functional.pixel_shuffle(mends[:, :8].float(), 2).split(1, 1)
        return Fused(mixture + offset / GAIN + stretch * change / 2, mixture, shares, classes,
                     streak)

    def stored(self) -> list[Tensor]:
        """In the order of use. Weights are [row][column][input][output], and a layer that doubles
        has its bias once for each of the four places."""
        order = [self.head, self.first, self.downs, self.bottom, self.ups[0], self.risen[0],
                 self.ups[1], self.risen[1], self.maps, self.second_head, self.second, self.down,
                 self.middle, self.up, self.last, self.tail]
        tensors = []
        for layer in (one for part in order for one in part.modules() if hasattr(one, "weight")):
            doubles = isinstance(layer, nn.ConvTranspose2d)
            tensors.append(layer.weight.permute((2, 3, 0, 1) if doubles else (2, 3, 1, 0)))
            if layer.bias is not None:
                tensors.append(layer.bias[:, None].expand(-1, 4 if doubles else 1))
        return tensors

    def save(self, path: Path) -> None:
        """As little-endian floats of 16 bits."""
        values = torch.cat([tensor.detach().flatten() for tensor in self.stored()])
        values.cpu().numpy().astype("<f2").tofile(path)

    def load(self, path: Path) -> None:
        values = torch.from_numpy(np.fromfile(path, "<f2").astype(np.float32))
        targets = self.stored()
        with torch.no_grad():
            for target, part in zip(targets, values.split([one.numel() for one in targets])):
                # The four copies of a bias are one value in memory.
                places = 1 if target.dim() == 2 else None
                target[..., :places].copy_(part.view(target.shape)[..., :places])
