"""Tests that a user's functions belong together, and allows for round-off in them."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ._arrays import Array

Value = Callable[[Array], float]
Prox = Callable[[Array, Any], Array]


def forgiving(g: Value, prox: Prox, start: Array) -> Value:
    """g, but finite where x lies outside its domain only by round-off, as a projection may."""
    def value(x: Array) -> float:
        found = g(x.copy())
        if found < math.inf:
            return found
        inside = prox(x.copy(), 1e-15).reshape(x.shape)
        if not np.linalg.norm(inside - x) <= 1e-12 * np.linalg.norm(x):
            return found
        nearby = g(inside + 1e-12 * (start.reshape(x.shape) - inside))
        return nearby if nearby < math.inf else 0.0

    return value


def require_gradient(f: Value, gradient: Array, x: Array) -> None:
    """Raises ValueError unless some central difference of f along the gradient agrees with it."""
    slope = float(np.linalg.norm(gradient))
    level = abs(f(x.copy()))
    found = []
    for share in (1e-5, 1e-3, 1e-7, 1e-9):
        length = share * max(float(np.linalg.norm(x)), 1)
        if not slope * length > 1e-6 * level:  # Round-off would hide it.
            continue
        step = gradient.reshape(x.shape) * (length / slope)
        with np.errstate(all="ignore"):
            found.append((f(x + step) - f(x - step)) / (2 * length))
        if not math.isfinite(found[-1]) or abs(found[-1] - slope) <= 0.1 * slope:
            return
    if found:
        raise ValueError(f"gradient is not that of f: along it, f has the slope {found[0]:.4g} at "
                         f"the start, and not {slope:.4g}.")


def require_prox(g: Value, prox: Prox, x: Array) -> None:
    """Raises ValueError where a very short step does worse than staying put."""
    short = 1e-6
    v = prox(x + np.random.default_rng(0).standard_normal(x.shape), 1.0)
    moved = prox(v.copy(), short)
    staying = g(v)
    if g(moved) + np.sum((moved - v) ** 2) / (2 * short) > staying + 1 + abs(staying):
        raise ValueError("prox is not that of g: prox(v, step) must minimise "
                         "g(x) + Σ (x − v)²/(2 step), and so depend on the step.")
