"""Adam in the eigenbases of each matrix's gradient covariances: SOAP, by Vyas and others."""
from __future__ import annotations

import torch
from torch import Tensor

WEIGHT_DECAY = 0.02
STEPS_PER_BASIS = 120


class RotatedAdam:
    """For one layer's weights or biases. Under plain Adam the units of the deep layers die."""

    def __init__(self, values: Tensor):
        self.values, self.count = values, 0
        rows, columns = values.flatten(1).shape if values.dim() > 1 else (len(values), 1)
        self.mean, self.square = torch.zeros(rows, columns), torch.zeros(rows, columns)
        self.covariances = [torch.zeros(side, side) for side in (rows, columns)]
        self.bases = [torch.eye(side) for side in (rows, columns)]

    def step(self, rate: float) -> None:
        self.count += 1
        gradient = self.values.grad.reshape(self.mean.shape)
        if self.values.dim() > 1 and self.count % 2:
            for covariance, factor in zip(self.covariances, (gradient, gradient.T)):
                covariance.addmm_(factor, factor.T, beta=0.99)
            if self.count % STEPS_PER_BASIS == 11:
                self.bases = [torch.linalg.eigh(one.double())[1].float()
                              for one in self.covariances]
        left, right = self.bases
        self.mean.lerp_(gradient, 0.05)
        self.square.lerp_((left.T @ gradient @ right) ** 2, 0.02)
        deviation = (self.square / (1 - 0.98 ** self.count)).sqrt() + 1e-8
        move = left @ (left.T @ self.mean @ right / deviation).clamp(-1, 1) @ right.T
        self.values.data.mul_(1 - rate * WEIGHT_DECAY).sub_(rate * move.reshape(self.values.shape))
