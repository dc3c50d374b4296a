"""Restores pictures and stacks."""

import contextlib
import json
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core, _denoiser, _files
from ._arrays import Array, Layout, Trace, from_picture
from ._running import Callback, warn, watching
from ._settings import PictureRequest, picture_request


@dataclass(frozen=True)
class Restoration:
    """What `deblur` returns.

    Attributes:
        image: The restored picture, with the axes and in the units of the input.
        psf: The kernel that was used, which sums to 1. Any channels come first. Of a blur that
            varies it is the middle one.
        psfs: Every kernel of a blur that varies, row by row; otherwise the one.
        trace: The columns of ``--trace``, by their names.
        report: The fields of ``--json``: what was chosen and why, the checks and the warnings.
        recipe: Every setting, with nothing left on auto. `deblur` takes it back as ``recipe=``,
            with any arrays given again.
    """

    image: Array = field(repr=False)
    psf: Array = field(repr=False)
    psfs: list[Array] = field(repr=False)
    trace: Trace = field(repr=False)
    report: dict[str, Any] = field(repr=False)
    recipe: dict[str, Any] = field(repr=False)

    def __repr__(self) -> str:
        shown = ("psf", "noise", "prior", "method", "iterations", "stop_reason")
        return f"Restoration({', '.join(f'{key}={self.report[key]!r}' for key in shown)})"


def sample(name: str) -> NDArray[Any]:
    """One of the pictures of ``proxlens-cli list samples``, such as 'camera' or 'stack'."""
    picture = _core.Picture.sample(name)
    return np.ascontiguousarray(from_picture(picture), picture.dtype)


def kernel_of(values: Array) -> Array:
    return np.squeeze(values, tuple(axis for axis in (0, 1) if values.shape[axis] == 1))


def load_picture(image: Any, channel_axis: int | str | None,
                 options: dict[str, Any]) -> tuple[_core.Picture, Layout]:
    """Takes the option axes for itself where that names each axis of an array."""
    axes = options.get("axes")
    picture, layout = _files.load(image, "The image", channel_axis, axes)
    if axes and layout and layout.axes == axes.upper():
        del options["axes"]
    return picture, layout or Layout.usual(picture)


def request_for(picture: _core.Picture, layout: Layout, psf: Any,
                options: dict[str, Any]) -> PictureRequest:
    return picture_request(picture, layout.axes, psf, options.pop("recipe", None), options)


def deblur(image: Any, psf: Any = None, *, channel_axis: int | str | None = "auto",
           truth: Any = None, callback: Callback | None = None, progress: bool | None = None,
           threads: int | None = None, **options: Any) -> Restoration:
    """Restores a blurred picture or stack, as ``proxlens-cli deblur`` does.

    Args:
        image: An array of up to five axes, a path, or 'sample:NAME'. NaN marks a missing pixel.
        psf: A choice such as 'disk:radius=3', an array or a path, or a list with one for each
            channel. By default it is estimated from the picture.
        channel_axis: As in scikit-image: the axis of the channels, or None where there are none.
            Three channels of a 2-D picture are colours, and are restored together. By default a
            last axis of 3 or 4 holds colours.
        truth: The sharp picture, for the PSNR and SSIM of each iterate.
        callback: Gets an `Iterate` for the start and after each iteration. Returning True stops.
        progress: Whether to show a bar. By default one appears after a second, in a terminal or a
            notebook.
        threads: The most cores to use. The result does not depend on it.
        **options: Those of the command line, with underscores for hyphens: noise, prior,
            constraint, boundary, method, iterations, tolerance, precision, voxel, recipe and so on.
            prior may be a `Denoiser`, and start and mask may be arrays. axes may name each axis of
            an array, as in 'TZCYX'.

    Raises:
        ValueError: For bad input, with the command line's message.
    """
    picture, layout = load_picture(image, channel_axis, options)
    sharp = None
    if truth is not None:
        sharp = _files.load(truth, "The truth", channel_axis, layout.axes)[0]
    with contextlib.ExitStack() as stack:
        if isinstance(prior := options.get("prior"), _denoiser.Denoiser):
            options["prior"] = _denoiser.spelt(prior, picture)
            stack.enter_context(_denoiser.in_use(prior, layout))
        request = request_for(picture, layout, psf, options)
        stack.enter_context(request.readable())
        watch = stack.enter_context(watching(progress, callback, layout.part_from_core, threads))
        restored, kernel, kernels, trace, fields = _core.deblur(
            picture, request.settings, request.recipe, sharp, watch)
    report = json.loads(fields)
    warn(report["warnings"])
    return Restoration(from_picture(restored, layout), kernel_of(kernel),
                       [kernel_of(one) for one in kernels], trace, report, report["recipe"])
