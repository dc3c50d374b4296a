"""The network that predicts sharp edges. core/learned/edge_network.cpp runs the same."""
from __future__ import annotations

import torch
from torch import Tensor, nn
from torch.nn import functional

INPUTS = 5   # Two gradient fields, and where the picture is clipped.
OUTPUTS = 6  # A correction to the gradients, one to the edges, their gate, and the doubt.
FINE, COARSE = 32, 48


class EdgeNetwork(nn.Module):  # type: ignore[misc]
    """A small U-Net that works at a half and a quarter of the resolution."""

    def __init__(self) -> None:
        super().__init__()
        shapes = [(4 * INPUTS, FINE, 3), (FINE, FINE, 3), (4 * FINE, COARSE, 1),
                  *[(COARSE, COARSE, 3)] * 4, (COARSE, 4 * FINE, 1), (FINE, FINE, 3),
                  (FINE, 4 * OUTPUTS, 3)]
        self.layers = nn.ModuleList(nn.Conv2d(ins, outs, side, padding=side // 2)
                                    for ins, outs, side in shapes)
        for index, layer in enumerate(self.layers):
            nn.init.kaiming_normal_(layer.weight)
            nn.init.zeros_(layer.bias)
            layer.weight.data *= {4: 0.3, 6: 0.3, 7: 0.4, 9: 0.03}.get(index, 0.9)

    def forward(self, inputs: Tensor) -> Tensor:
        def layer(index: int, values: Tensor) -> Tensor:
            return self.layers[index](values.contiguous(memory_format=torch.channels_last))

        fine = layer(1, layer(0, functional.pixel_unshuffle(inputs, 2)).relu_())
        coarse = layer(2, functional.pixel_unshuffle(fine.relu(), 2))
        for first in (3, 5):
            coarse = coarse + layer(first + 1, layer(first, coarse.relu()).relu_())
        fine = fine + functional.pixel_shuffle(layer(7, coarse), 2)
        fine = fine + layer(8, fine.relu()).relu_()
        return functional.pixel_shuffle(layer(9, fine), 2)
