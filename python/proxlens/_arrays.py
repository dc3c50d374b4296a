"""Between the user's arrays and the core's."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core

Array = NDArray[np.float64]
Trace = dict[str, NDArray[Any]]

CORE_AXES = "TCZYX"
# As in a .npy file. S holds the samples of a colour pixel.
GREY_AXES = ("X", "YX", "ZYX", "ZCYX", "TZCYX")
COLOUR_AXES = ("YXS", "ZYXS", "TZYXS")


def real_array(values: Any, what: str) -> NDArray[Any]:
    """The values as they are, unless they are not real numbers. Masked ones become NaN."""
    if np.ma.isMaskedArray(values):  # type: ignore[no-untyped-call]
        values = values.astype(np.result_type(values.dtype, np.float32)).filled(np.nan)
    array = np.asarray(values)
    if array.dtype.kind == "c":
        raise ValueError(f"{what} holds complex numbers. Give its real and imaginary parts as "
                         "values of their own.")
    if array.dtype.kind not in "buif":
        raise ValueError(f"{what} must be an array of numbers, not {type(values).__name__}"
                         + (f" of {array.dtype}." if array.ndim > 0 else "."))
    return array


def doubles(values: Any, what: str, shape: tuple[int, ...] | None = None) -> Array:
    """Contiguous doubles, copied only where they must be. A vector may stand for any shape."""
    array = real_array(values, what)
    if shape is not None and array.shape != shape:
        one_is_flat = min(np.squeeze(array).ndim, sum(extent > 1 for extent in shape)) <= 1
        if array.size != math.prod(shape) or not one_is_flat:
            raise ValueError(f"{what} has the shape {array.shape}, but it must have {shape}.")
    return np.ascontiguousarray(array, np.float64)


@dataclass(frozen=True)
class Layout:
    """What the axes of an array are: one of T, C, Z, Y, X and S for each."""

    axes: str

    @staticmethod
    def of(shape: tuple[int, ...], channel_axis: int | str | None = "auto") -> "Layout":
        count = len(shape)
        if not 1 <= count <= 5:
            raise ValueError(f"The picture has {count} axes, and must have from one to five: "
                             "time, z, channel, y and x.")
        if channel_axis == "auto":
            if count >= 3 and shape[-1] in (3, 4):
                return Layout(COLOUR_AXES[count - 3])
            return Layout("YXC" if count == 3 and shape[-1] == 1 else GREY_AXES[count - 1])
        others = count - (channel_axis is not None)
        if not 1 <= others <= 4:
            raise ValueError(f"The picture has {others} axes beside its channels, and must have "
                             "from one to four: time, z, y and x.")
        axes = list("TZYX"[-others:])
        if channel_axis is not None:
            is_index = isinstance(channel_axis, (int, np.integer))
            if not is_index or not -count <= int(channel_axis) < count:
                raise ValueError(f"channel_axis must be None, or from {-count} to {count - 1}, "
                                 f"not {channel_axis!r}.")
            colour = others == 2 and shape[int(channel_axis)] == 3
            axes.insert(int(channel_axis) % count, "S" if colour else "C")
        return Layout("".join(axes))

    @staticmethod
    def named(axes: str, shape: tuple[int, ...]) -> "Layout | None":
        """That of letters such as 'ZCYX', unless those do not name each axis of the shape once."""
        letters = axes.upper().replace("S", "C")
        known = len(set(letters) & set(CORE_AXES)) == len(letters) == len(shape)
        return Layout(axes.upper()) if known and {"Y", "X"} <= set(letters) else None

    @staticmethod
    def usual(picture: _core.Picture) -> "Layout":
        """The axes that a .npy file of the picture would have, less those of length 1."""
        extents = dict(zip(CORE_AXES, picture.pixels.shape))
        order = "TZ" if picture.colour else "TZC"
        return Layout("".join(axis for axis in order if extents[axis] > 1)
                      + ("YXS" if picture.colour else "YX"))

    def to_core(self, array: NDArray[Any]) -> NDArray[Any]:
        """A view with the core's five axes."""
        own = self.axes.replace("S", "C")
        moved = array.transpose([own.index(axis) for axis in CORE_AXES if axis in own])
        index = tuple(slice(None) if axis in own else None for axis in CORE_AXES)
        view: NDArray[Any] = moved[index]
        return view

    def from_core(self, values: Array) -> Array:
        """A view of the core's array, which may lack its time axis, with these axes."""
        own = self.axes.replace("S", "C")
        values = values if values.ndim == 5 else values[None]
        kept = [axis for axis in CORE_AXES if axis in own]
        index: Any = tuple(slice(None) if axis in own else 0 for axis in CORE_AXES)
        view: Array = values[index]
        return view.transpose([kept.index(axis) for axis in own])

    def holds(self, picture: _core.Picture) -> bool:
        own = self.axes.replace("S", "C")
        return all(extent == 1 or axis in own
                   for axis, extent in zip(CORE_AXES, picture.pixels.shape))

    def of_part(self, values: Array) -> "Layout":
        """That of what the core solves at once: one channel of one time point, or its colours."""
        channels, depth, height = values.shape[:3]
        wanted = "XY" if height > 1 or "Y" in self.axes else "X"
        wanted += "Z" * (depth > 1) + "S" * (channels > 1)
        if set(wanted) <= set(self.axes):
            return Layout("".join(axis for axis in self.axes if axis in wanted))
        return Layout("".join(axis for axis in "ZYXS" if axis in wanted))

    def part_from_core(self, values: Array) -> Array:
        return self.of_part(values).from_core(values)


def to_picture(array: NDArray[Any], layout: Layout) -> _core.Picture:
    """One copy, in which NumPy converts the type, the byte order and the strides."""
    view = layout.to_core(array)
    colour = "S" in layout.axes and view.shape[1] in (3, 4)
    alpha = "S" in layout.axes and view.shape[1] in (2, 4)
    values = view[:, :-1] if alpha else view
    dtype = {"bool": "uint8", "float128": "float64"}.get(array.dtype.name, array.dtype.name)
    picture = _core.Picture.empty(values.shape, dtype, colour, alpha)
    picture.pixels[...] = values
    if picture.alpha is not None:
        picture.alpha[...] = view[:, -1:]
    if array.dtype.kind == "f" and not np.isfinite(values).any():
        raise ValueError("The picture has no finite pixel.")
    return picture


def from_picture(picture: _core.Picture, layout: Layout | None = None) -> Array:
    """With the layout where that can hold it. Only alpha costs a copy."""
    if layout is None or not layout.holds(picture):
        layout = Layout.usual(picture)
    if picture.alpha is None or "S" not in layout.axes:
        return layout.from_core(picture.pixels)
    return layout.from_core(np.concatenate([picture.pixels, picture.alpha], axis=1))
