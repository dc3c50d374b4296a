"""A user's denoiser as the prior."""

import contextlib
import contextvars
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _core
from ._arrays import Array, Layout, doubles


@dataclass(frozen=True)
class Denoiser:
    """A denoiser as the prior of `deblur` (plug and play, by half-quadratic splitting).

    Each round fits the data while it pulls x towards the last denoised picture, and then denoises
    the result. The deviation that the denoiser is told falls from round to round, down to that of
    the picture's noise.

    Args:
        function: ``function(x, sigma)`` returns x without Gaussian noise of the deviation sigma.
            x has the image's axes, for one time point and one channel or set of colours. It is on
            a scale where white is 1, as sigma is, and the open boundary makes it a little larger
            than the image. A ``torch.nn.Module`` gets a tensor of the axes N, C, H and W instead.
        weight: More trusts the denoiser more, and the data less.
        rounds: How often the denoiser is called.
        first: The sigma of the first round.
        white: The level of white. By default it is 255 for 8 bits, 1 for values from 0 to about
            1, and otherwise the greatest value.
    """

    function: Callable[[Any, float], Any]
    weight: float = 0.23
    rounds: int = 8
    first: float = 0.2
    white: float | None = None

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise ValueError("A Denoiser needs a function of x and sigma.")


current: contextvars.ContextVar[tuple[Denoiser, Layout]] = contextvars.ContextVar("denoiser")


def spelt(denoiser: Denoiser, picture: _core.Picture) -> str:
    white = denoiser.white
    if white is None:
        top = float(np.max(picture.pixels, where=np.isfinite(picture.pixels), initial=0))
        white = 255 if picture.dtype == "uint8" else 1 if top == 0 or 0.25 <= top <= 1.5 else top
    return (f"denoiser:weight={denoiser.weight},rounds={denoiser.rounds},first={denoiser.first},"
            f"white={white}")


@contextlib.contextmanager
def in_use(denoiser: Denoiser, layout: Layout) -> Iterator[None]:
    token = current.set((denoiser, layout))
    try:
        yield
    finally:
        current.reset(token)


def with_pytorch(module: Any, x: Array, sigma: float) -> Any:
    import torch

    like = next(module.parameters(), torch.zeros(()))
    with torch.no_grad():
        batch = torch.from_numpy(x if x.shape[1] > 1 else x[:, 0]).to(like)[None]
        return module(batch, sigma).cpu().numpy()


def denoise(x: Array, sigma: float) -> Array:
    """For the core, at the end of each round."""
    if current.get(None) is None:
        raise ValueError(
            "The prior denoiser needs its function: give prior=proxlens.Denoiser(...).")
    denoiser, layout = current.get()
    function = denoiser.function
    what = "The denoiser's result"
    if any(kind.__module__.startswith("torch.nn") for kind in type(function).__mro__):
        result = doubles(np.squeeze(with_pytorch(function, x, sigma)), what, np.squeeze(x).shape)
    else:
        layout = layout.of_part(x)
        own = layout.from_core(x)
        returned = doubles(function(own, sigma), what, own.shape).reshape(own.shape)
        result = np.ascontiguousarray(layout.to_core(returned))
    if not np.isfinite(result).all():
        raise ValueError(f"{what} has values that are NaN or infinite.")
    return result
