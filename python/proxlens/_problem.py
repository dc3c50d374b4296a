"""Objectives F = f + g, with f smooth and g having a proximal step."""

import functools
import math
import os
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, Layout, doubles, real_array
from ._composite import forgiving, require_gradient, require_prox
from ._deblur import load_picture, request_for
from ._running import warn, watching
from ._settings import Settings, choice, spelt


def paper_problems(experiment: str | None = None) -> list[str]:
    """The names of the problems in the papers' experiments, or in one of them."""
    return _core.paper_problems(experiment and choice(experiment))


def grid_of(shape: Sequence[int]) -> list[int]:
    if not 1 <= len(shape) <= 3 or min(shape) < 0:
        raise ValueError(f"x must have from one to three axes, not the shape {tuple(shape)}.")
    return [1] * (3 - len(shape)) + [int(extent) for extent in shape]


def linear_problem(operator: Any, data: Array, grid: Sequence[int] | None,
                   settings: Settings) -> _core.Problem:
    sparse = hasattr(operator, "tocsr") and hasattr(operator, "nnz")
    if not sparse and not hasattr(operator, "matvec"):
        matrix = real_array(operator, "A")
        if matrix.ndim != 2:
            raise ValueError(f"A must have two axes, not the shape {matrix.shape}.")
        by_columns = matrix.flags.f_contiguous
        entries = np.require(matrix.T if by_columns else matrix, np.float64, ["C", "A"])
        return _core.Problem.from_matrix(entries, by_columns, data,
                                         grid_of(grid or matrix.shape[1:]), settings)
    nonnegative = None
    if sparse:
        operator = operator if operator.format in ("csr", "csc") else operator.tocsr()
        nonnegative = not (real_array(operator.data, "A") < 0).any()
        forward, adjoint = operator.dot, operator.T.dot
    elif hasattr(operator, "rmatvec"):
        forward, adjoint = operator.matvec, operator.rmatvec
    else:
        raise ValueError("A has matvec but no rmatvec, and every method needs that adjoint.")
    extents = getattr(operator, "shape", None) or (data.size, np.size(adjoint(data)))
    rows, columns = map(int, extents)
    grid = grid or getattr(operator, "dims", None) or (columns,)
    if math.prod(grid) != columns:
        raise ValueError(f"A has {columns} columns, but x has {math.prod(grid)} values.")
    try:
        return _core.Problem.from_operator(
            lambda x: doubles(forward(x.ravel()), "The result of matvec", (rows,)),
            lambda y: doubles(adjoint(y.ravel()), "The result of rmatvec", (columns,)),
            rows, nonnegative, data, grid_of(grid), settings)
    except NotImplementedError as error:  # SciPy's operator has the method even where it has none.
        raise ValueError("A has no rmatvec, and every method needs that adjoint.") from error


class Problem:
    """The linear inverse problem of minimising D(Ax; b) + prior(x) under a constraint.

    ``Problem(A, b, prior="l1:weight=0.1")`` is the lasso, ½‖Ax − b‖² + 0.1‖x‖₁. `deblurring`,
    `composite` and `paper` make other problems. In all of them F = f + g: f holds the data term and
    a smooth prior, and g the constraint and any other prior.

    Args:
        A: An array, a SciPy sparse matrix, or an object with matvec and rmatvec, as in SciPy and
            PyLops. It is not copied, so leave it unchanged. Its adjoint is tested.
        b: The data.
        noise: 'gaussian', 'poisson:background=1', 'cauchy:gamma=0.1' and so on.
        prior: As on the command line, with a number for its weight.
        constraint: By default 'none', or 'nonnegative' under Poisson noise.
        shape: The shape of x, where a prior should see it as a picture. By default x is a vector.
        boundary: 'periodic' makes the prior's differences wrap round.
        start: By default 0, or under Poisson noise the flat x that has the data's sum.
        name: What a race calls it.

    Raises:
        ValueError: For sizes that disagree, values that are not finite and a wrong adjoint.
    """

    name: str
    shape: tuple[int, ...]

    def __init__(self, A: Any, b: ArrayLike, noise: str = "gaussian", prior: str = "none",
                 constraint: str | None = None, *, shape: Sequence[int] | None = None,
                 boundary: str | None = None, start: ArrayLike | None = None,
                 name: str = "problem") -> None:
        settings = spelt({"noise": noise, "prior": prior, "constraint": constraint,
                          "boundary": boundary})
        shape = None if shape is None else tuple(map(int, np.atleast_1d(shape)))
        core = linear_problem(A, doubles(b, "b").ravel(), shape, settings)
        self._adopt(core, name, shape=tuple(shape or (core.start().size,)))
        if start is not None:
            first = self._to_core(start, "start")
            if not np.isfinite(first).all():
                raise ValueError("start has values that are NaN or infinite.")
            self._core = core.starting_at(first)

    def _adopt(self, core: _core.Problem, name: str, shape: tuple[int, ...] | None = None,
               layout: Layout | None = None) -> "Problem":
        """x has the axes of the layout, or else the shape, or else those of the core."""
        self._core = core
        self.name = name
        start = core.start()
        self.shape = shape or (layout.part_from_core(start) if layout else np.squeeze(start)).shape
        self._part = layout and layout.of_part(start)
        return self

    @classmethod
    def deblurring(cls, image: Any, psf: Any = None, *, channel_axis: int | str | None = "auto",
                   name: str = "deblurring", progress: bool | None = None,
                   **options: Any) -> "Problem":
        """The objective that `deblur` would minimise, with the same arguments.

        What is on auto is settled now, and never as the learned prior. Under the open boundary x
        is larger than the image, and under Poisson noise it is in counts: `image` turns it into a
        picture.
        """
        picture, layout = load_picture(image, channel_axis, options)
        request = request_for(picture, layout, psf, options)
        with request.readable(), watching(progress) as watch:
            core = _core.Problem.from_picture(picture, request.settings, request.recipe, watch)
        warn(core.warnings)
        return cls.__new__(cls)._adopt(core, name, layout=layout)

    @classmethod
    def composite(cls, f: Callable[[Array], float], gradient: Callable[[Array], ArrayLike],
                  g: Callable[[Array], float] | None = None,
                  prox: Callable[[Array, Any], ArrayLike] | None = None, *, start: ArrayLike,
                  lipschitz: float | None = None, name: str = "problem") -> "Problem":
        """Any f + g, by their functions. A call of f or of its gradient counts as an application.

        Args:
            f, gradient: The smooth term and its gradient.
            g, prox: The other term, which may be infinite, and ``prox(v, step)``, the minimiser of
                g(x) + Σ (x − v)²/(2 step). step is a number or, in a metric, an array. Leave out
                both where F is smooth.
            start: It gives x its shape. Where g is infinite there, its proximal point is taken.
            lipschitz: A Lipschitz constant of the gradient, where you know one.
        """
        if (g is None) != (prox is None):
            raise ValueError("Give both g and its prox, or neither.")
        if not all(callable(one) for one in (f, gradient, g or f, prox or f)):
            raise ValueError("f, gradient, g and prox must be functions.")
        if lipschitz is not None and not 0 < lipschitz < math.inf:
            raise ValueError(f"lipschitz must be a positive number, not {lipschitz}.")
        first = doubles(start, "start")
        shape = first.shape
        if first.size == 0 or not np.isfinite(first).all():
            raise ValueError("start must have values, and none that is NaN or infinite.")

        def number(function: Callable[[Array], float], what: str) -> Callable[[Array], float]:
            return lambda x: doubles(function(x.reshape(shape)), f"The result of {what}", ()).item()

        def slope(x: Array) -> Array:
            return doubles(gradient(x.reshape(shape)), "The result of gradient", shape)

        def step(v: Array, length: Any) -> Array:
            assert prox is not None
            steps = length.reshape(shape) if np.ndim(length) > 0 else length
            return doubles(prox(v.reshape(shape), steps), "The result of prox", shape)

        if g is not None and number(g, "g")(first.copy()) == math.inf:
            first = step(first.copy(), 1.0)
        nonsmooth = g and forgiving(number(g, "g"), step, first)
        core = _core.Problem.from_functions(number(f, "f"), slope, nonsmooth,
                                            step if g else None, first, lipschitz)
        if not math.isfinite(core.smooth(first) + core.nonsmooth(first)):
            raise ValueError("f + g is NaN or infinite at the start.")
        if not np.isfinite(core.gradient(first, False)).all():
            raise ValueError("The gradient is NaN or infinite at the start.")
        require_gradient(number(f, "f"), slope(first.copy()), first)
        if nonsmooth is not None:
            require_prox(nonsmooth, step, first)
        core.reset()
        return cls.__new__(cls)._adopt(core, name, shape=shape)

    @classmethod
    def paper(cls, name: str, seed: int = 1, quick: bool = False,
              images: "str | os.PathLike[str]" = "") -> "Problem":
        """One of the `paper_problems`, such as 'sfbem-sensing' or 'sfbem-deblur:problem=micro'.

        It takes its experiment's parameters, as in 'sfbem-sensing:weight=0.01'. `seed` draws the
        noise, `quick` makes it a quarter of the size, and `images` is a folder of the papers' own.
        """
        names = paper_problems(name)
        if len(names) > 1:
            raise ValueError(f"{name} has several problems. Choose one of {', '.join(names)}.")
        if not isinstance(seed, (int, np.integer)) or not 0 <= seed <= 10**15:
            raise ValueError(f"seed must be a whole number from 0 to 1e+15, not '{seed}'.")
        core = _core.Problem.from_paper(names[0], int(seed), bool(quick), os.fspath(images))
        return cls.__new__(cls)._adopt(core, core.name)

    def _to_core(self, x: ArrayLike, what: str = "x") -> Array:
        values = doubles(x, what, self.shape)
        if self._part is None:
            return values
        return np.ascontiguousarray(self._part.to_core(values.reshape(self.shape)))

    def _from_core(self, values: Array) -> Array:
        return self._part.from_core(values) if self._part else values.reshape(self.shape)

    def _data_from_core(self, values: Array) -> Array:
        return self._part.from_core(values) if self._part else np.atleast_1d(np.squeeze(values))

    @property
    def start(self) -> Array:
        """A copy of the first iterate, which meets the constraint."""
        return self._from_core(self._core.start())

    @functools.cached_property
    def lipschitz(self) -> float:
        """The L of a step 1/L. Under Gaussian noise it is a Lipschitz constant of the gradient.
        Otherwise it is only the greatest curvature of f at the start."""
        return self._core.lipschitz()

    @property
    def applications(self) -> int:
        """Of A and of its adjoint, by the methods below, since your method last began a run."""
        return self._core.applications()

    @property
    def data(self) -> Array:
        """A copy of b, with NaN for pixels that are left out of the fit."""
        return self._data_from_core(self._core.data())

    def objective(self, x: ArrayLike) -> float:
        """F(x), which is infinite outside the constraint."""
        return self.smooth(x) + self.nonsmooth(x)

    def smooth(self, x: ArrayLike) -> float:
        """f(x). Ax is kept, so the gradient at the same x then costs only the adjoint."""
        return self._core.smooth(self._to_core(x))

    def nonsmooth(self, x: ArrayLike) -> float:
        """g(x)."""
        return self._core.nonsmooth(self._to_core(x))

    def gradient(self, x: ArrayLike) -> Array:
        """∇f(x)."""
        return self._from_core(self._core.gradient(self._to_core(x), False))

    def positive_part(self, x: ArrayLike) -> Array:
        """The V of the split ∇f = V − U, from which the scaled methods take their metric x/V."""
        return self._from_core(self._core.gradient(self._to_core(x), True))

    def prox(self, v: ArrayLike, step: ArrayLike, *, tolerance: float = 1e-7,
             iterations: int = 1500) -> Array:
        """The minimiser of g(x) + Σ (x − v)²/(2 step), where step is a number or an array.

        For total variation an inner solver finds it. That starts from its last result, and ends
        after `iterations` or once its duality gap is below `tolerance` times g(v).
        """
        steps = doubles(step, "step") if np.size(step) == 1 else self._to_core(step, "step")
        if not (np.isfinite(steps).all() and steps.min() > 0):
            raise ValueError("step must be positive and finite.")
        values = self._to_core(v, "v")
        result = self._core.prox(values, steps, tolerance, iterations)
        # A bound would turn NaN into a number, and so hide that a method has failed.
        return self._from_core(np.where(np.isnan(values).reshape(result.shape), np.nan, result))

    def project(self, x: ArrayLike) -> Array:
        """The nearest point that meets the constraint."""
        return self._from_core(self._core.project(self._to_core(x)))

    def forward(self, x: ArrayLike) -> Array:
        """Ax."""
        return self._data_from_core(self._core.forward(self._to_core(x)))

    def adjoint(self, y: ArrayLike) -> Array:
        """Aᵀy, for a y of the shape of `data`."""
        shape = self._data_shape
        values = doubles(y, "y", shape).reshape(shape)
        if self._part:
            values = np.ascontiguousarray(self._part.to_core(values))
        return self._from_core(self._core.adjoint(values))

    @functools.cached_property
    def _data_shape(self) -> tuple[int, ...]:
        return self.data.shape

    def image(self, x: ArrayLike) -> Array:
        """For a deblurring problem: x as a picture of the image's size, in the image's units."""
        return self._data_from_core(self._core.picture(self._to_core(x)))

    def __repr__(self) -> str:
        return f"Problem({self.name!r}, x of the shape {self.shape})"
