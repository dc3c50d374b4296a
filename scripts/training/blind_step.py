"""One step of the blind estimate, differentiable. core/blind/search/level.cpp does the same."""
from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import torch
from torch import Tensor, fft
from torch.nn import functional

PLANE = (-2, -1)


def total(values: Tensor) -> Tensor:
    return values.sum((1, 2, 3), keepdim=True)


def gradients(picture: Tensor) -> Tensor:
    return torch.cat([picture.roll(-1, axis) - picture for axis in (-1, -2)], 1)


def divergence(field: Tensor) -> Tensor:
    """The adjoint of `gradients`."""
    right, down = field.chunk(2, 1)
    return right.roll(1, -1) - right + down.roll(1, -2) - down


@cache
def laplacian(side: int) -> Tensor:
    along = 2 - 2 * torch.cos(2 * torch.pi * torch.arange(side) / side)
    return along[:, None] + along[:side // 2 + 1]


def transfer(kernel: Tensor, side: int) -> Tensor:
    width = kernel.shape[-1]
    padded = functional.pad(kernel, (0, side - width) * 2)
    return fft.rfft2(padded.roll((-(width // 2),) * 2, PLANE))


def about_origin(periodic: Tensor, width: int) -> Tensor:
    return periodic.roll((width // 2,) * 2, PLANE)[..., :width, :width]


def tapered(picture: Tensor, reach: float) -> Tensor:
    """The gradients, fading to nothing at the border, so that the picture is periodic."""
    side = picture.shape[-1]
    place = torch.arange(side)
    ramp = torch.sin(torch.pi / 2 * (torch.minimum(place, side - 1 - place) / reach).clamp(max=1))
    return gradients(picture) * ramp[:, None] * ramp


def smoothed(kernel: Tensor) -> Tensor:
    return functional.avg_pool2d(kernel, 3, 1, 1)


def fitted_kernel(edges: Tensor, data: Tensor, start: Tensor) -> Tensor:
    """min |k * edges - gradients of the data|² + a little |k|₁ and |k|², for k ≥ 0."""
    side, width = edges.shape[-1], start.shape[-1]
    spectrum = fft.rfft2(edges)
    power = (spectrum.real ** 2 + spectrum.imag ** 2).sum(1, keepdim=True)
    lags = about_origin(fft.irfft2(power), 2 * width - 1)
    energy = lags[..., width - 1:width, width - 1:width] + 1e-6
    target = about_origin(fft.irfft2((spectrum.conj() * data).sum(1, keepdim=True)), width) / energy
    target = target - 0.015 * target.amax(PLANE, keepdim=True)
    small = min((2 * width + 7) // 8 * 8, side)
    normal = transfer(lags / energy, small).real + 0.01

    def applied(values: Tensor, factors: Tensor) -> Tensor:
        return fft.irfft2(factors * fft.rfft2(values, (small, small)))[..., :width, :width]

    with torch.no_grad():
        step = 1 / normal.amax(PLANE, keepdim=True)
        kernel = ahead = start
        for count in range(40):
            kernel, before = (ahead - step * (applied(ahead, normal) - target)).relu_(), kernel
            ahead = kernel + count / (count + 3) * (kernel - before)
    if not edges.requires_grad:
        return kernel

    def solved_on_support(wanted: Tensor) -> Tensor:
        # Pixels that ought to have light join in, or a kernel that lacks them would never learn.
        support = (kernel > 0) | (wanted < 0.25 * wanted.amin(PLANE, keepdim=True))
        solution, residual = torch.zeros_like(wanted), wanted * support
        direction, length = residual, total(residual ** 2)
        for _ in range(10):
            product = (applied(direction, normal.detach()) + 0.02 * direction) * support
            stride = length / (total(direction * product) + 1e-20)
            solution, residual = solution + stride * direction, residual - stride * product
            length, earlier = total(residual ** 2), length
            direction = residual + length / (earlier + 1e-20) * direction
        return solution

    # By the implicit function theorem, dk = A⁻¹ d(b - A k) on the support.
    balance = target - applied(kernel, normal)
    balance.register_hook(solved_on_support)
    return kernel + balance - balance.detach()


def cleaned(kernel: Tensor) -> Tensor:
    """Without its faint specks, and summing to 1."""
    local = smoothed(kernel.detach())
    kernel = kernel - kernel.detach() * (local < 0.03 * local.amax(PLANE, keepdim=True)) + 1e-12
    return kernel / total(kernel)


@dataclass
class Level:
    data: Tensor     # The spectra of the tapered gradients.
    picture: Tensor  # The spectrum of their divergence.
    clipped: Tensor  # The spectrum of the mask.
    weight: Tensor   # Of the Wiener filter's penalty on gradients.
    believed: Tensor | None = None  # The last step's gradients.

    def restorations(self, kernel: Tensor) -> tuple[Tensor, Tensor]:
        """The network's inputs, and the scale by which they were divided."""
        side = self.picture.shape[-2]
        blur, penalty = transfer(kernel, side), laplacian(side)
        power, top = blur.abs() ** 2, blur.conj() * self.picture / penalty.clamp(min=1e-9)
        pull = 0 if self.believed is None else fft.rfft2(divergence(self.believed))
        plain = gradients(fft.irfft2(top / (power + self.weight * penalty)))
        guided = gradients(fft.irfft2((top + 3 * self.weight * pull)
                                      / (power + 3 * self.weight * penalty)))
        scale = 2.5 * plain.abs().mean((1, 2, 3), keepdim=True) + 1e-6
        lamps = 2 * fft.irfft2(blur.conj() * self.clipped)
        return torch.cat([plain / scale, guided / scale, lamps], 1), scale


def predictions(inputs: Tensor, outputs: Tensor) -> tuple[Tensor, Tensor, Tensor]:
    """The sharp gradients, the edges to fit the kernel to, and the last kernel's log error."""
    sharp = inputs[:, 2:4] + outputs[:, :2]
    strength = sharp.detach().abs().sum(1, keepdim=True) + 1e-3
    return (sharp, (sharp + outputs[:, 2:4]) * torch.sigmoid(outputs[:, 4:5]),
            total(strength * outputs[:, 5:]) / total(strength))
