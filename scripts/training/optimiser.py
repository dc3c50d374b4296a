"""Adam in the eigenbases of each tensor's gradient covariances: SOAP, by Vyas and others."""
from __future__ import annotations

import torch
from torch import Tensor

WEIGHT_DECAY = 0.02
STEPS_PER_BASIS = 120


def rotated(tensor: Tensor, bases: list[Tensor]) -> Tensor:
    """Multiplies each axis by its basis."""
    for basis in bases:
        tensor = torch.tensordot(tensor, basis, ([0], [0]))
    return tensor


class RotatedAdam:
    """For one layer's weights or biases. Under plain Adam the units of the deep layers die.

    `axes` is the number of axes that get a basis. Three are much cheaper than two in a wide layer.
    """

    def __init__(self, values: Tensor, axes: int = 2, decay: float = WEIGHT_DECAY):
        self.values, self.decay, self.count = values, decay, 0
        shape = values.flatten(axes - 1).shape if values.dim() >= axes else (values.numel(), 1)
        self.mean, self.square = values.new_zeros(shape), values.new_zeros(shape)
        self.covariances = [values.new_zeros(side, side) for side in shape]
        self.bases = [torch.eye(side, device=values.device) for side in shape]

    def step(self, rate: float) -> None:
        self.count += 1
        gradient = self.values.grad.reshape(self.mean.shape)
        if self.values.dim() > 1 and self.count % 2:
            for axis, covariance in enumerate(self.covariances):
                factor = gradient.movedim(axis, 0).flatten(1)
                covariance.addmm_(factor, factor.T, beta=0.99)
            if self.count % STEPS_PER_BASIS == 11:
                self.bases = [torch.linalg.eigh(one.double())[1].float()
                              for one in self.covariances]
        self.mean.lerp_(gradient, 0.05)
        self.square.lerp_(rotated(gradient, self.bases) ** 2, 0.02)
        deviation = (self.square / (1 - 0.98 ** self.count)).sqrt() + 1e-8
        move = rotated((rotated(self.mean, self.bases) / deviation).clamp(-1, 1),
                       [basis.T for basis in self.bases])
        self.values.data.mul_(1 - rate * self.decay).sub_(rate * move.reshape(self.values.shape))
