"""The best that PyProximal and deepinv do on a periodic deblurring problem, on one thread.

Arguments: DATA.npy PSF.npy tv|poisson WEIGHT TARGET. It prints, as JSON, the processor time that
each method takes to an objective of at most TARGET. The operators are written for speed: real
transforms by FFTW or PyTorch, in single precision. Each method gets the best of a range of steps,
and neither that search nor measuring the objective is timed.
"""
import json
import sys
import time

import deepinv
import numpy as np
import pyfftw
import pylops
import pyproximal
import torch
from pyproximal.optimization.primal import ADMM, ProximalGradient
from pyproximal.optimization.primaldual import PrimalDual

DELTA = 1
BACKGROUND = 10
MOST_ITERATIONS = 1000

torch.set_num_threads(1)
DATA = np.load(sys.argv[1]).astype("f4")
SHAPE = DATA.shape
POISSON = sys.argv[3] == "poisson"
WEIGHT, TARGET = map(float, sys.argv[4:6])
PSF = np.load(sys.argv[2])
PADDED = np.pad(PSF, [(0, whole - part) for whole, part in zip(SHAPE, PSF.shape)])
TRANSFER = np.fft.rfft2(np.roll(PADDED, [-(side // 2) for side in PSF.shape], (0, 1)))
TRANSFER_32 = TRANSFER.astype("c8")
ADJOINT_32 = TRANSFER_32.conj()
LAPLACIAN = (4 - 2 * np.cos(2 * np.pi * np.fft.fftfreq(SHAPE[0]))[:, None]
             - 2 * np.cos(2 * np.pi * np.fft.rfftfreq(SHAPE[1]))).astype("f4")
FORWARD = pyfftw.builders.rfft2(DATA.copy(), planner_effort="FFTW_MEASURE", threads=1)
INVERSE = pyfftw.builders.irfft2(TRANSFER_32.copy(), SHAPE, planner_effort="FFTW_MEASURE",
                                 threads=1)


def filtered(x, factors):
    return INVERSE(FORWARD(x.reshape(SHAPE)) * factors).copy()


def differences(x):
    x = x.reshape(SHAPE)
    field = np.empty((2, *SHAPE), x.dtype)
    for axis in (0, 1):
        np.subtract(np.roll(x, -1, axis), x, out=field[axis])
    return field


def differences_adjoint(field, roll=np.roll):
    down, across = field
    return roll(down, 1, 0) - down + roll(across, 1, 1) - across


def objective(x):
    x = np.asarray(x, float).reshape(SHAPE)
    blurred = np.fft.irfft2(np.fft.rfft2(x) * TRANSFER, SHAPE)
    squares = np.sum(differences(x) ** 2, axis=0)
    if not POISSON:
        return np.sum((blurred - DATA) ** 2) / 2 + WEIGHT * np.sqrt(squares).sum()
    mean = blurred + BACKGROUND
    divergence = np.sum(DATA * np.log(np.maximum(DATA, 1e-30) / mean) + mean - DATA)
    return divergence + WEIGHT * np.sqrt(squares + DELTA**2).sum()


class Proximable(pyproximal.ProxOperator):
    """A term with the given proximal step or gradient, whose value no method here needs."""

    def __init__(self, prox=None, grad=None):
        super().__init__(None, grad is not None)
        self.prox, self.grad = prox, grad

    def __call__(self, x):
        return 0.0


class GroupNorm(pyproximal.L21):
    """The library's, without its copies."""

    def proxdual(self, x, tau):
        field = x.reshape(2, -1)
        return (field * (WEIGHT / np.maximum(np.sqrt(field[0]**2 + field[1]**2), WEIGHT))).ravel()

    def prox(self, x, tau):
        field, cut = x.reshape(2, -1), float(tau * WEIGHT)
        return (field * (1 - cut / np.maximum(np.sqrt(field[0]**2 + field[1]**2), cut))).ravel()


def primal_dual(step, iterations, follow):
    inverse = 1 / (1 + step * np.abs(TRANSFER_32) ** 2)
    back = step * filtered(DATA, ADJOINT_32).ravel()
    gradient = pylops.FunctionOperator(lambda x: differences(x).ravel(),
                                       lambda w: differences_adjoint(w.reshape(2, *SHAPE)).ravel(),
                                       2 * DATA.size, DATA.size, dtype="float32")
    PrimalDual(Proximable(lambda v, _: filtered(v + back, inverse).ravel()), GroupNorm(2, WEIGHT),
               gradient, DATA.ravel(), step, 0.99 / (8 * step), niter=iterations, callback=follow)


def split_bregman(step, iterations, follow):
    """ADMM on w = ∇x, where the first step is one Fourier solve."""
    inverse = 1 / (step * np.abs(TRANSFER_32) ** 2 + LAPLACIAN)
    back = step * filtered(DATA, ADJOINT_32)

    def fit(w, _):
        x = filtered(back + differences_adjoint(w.reshape(2, *SHAPE)), inverse)
        if follow:
            follow(x)
        return differences(x).ravel()

    ADMM(Proximable(fit), GroupNorm(2, WEIGHT), differences(DATA).ravel(), step, niter=iterations,
         gfirst=True)


def poisson_gradient(x):
    field = differences(x)
    field *= WEIGHT / np.sqrt(field[0]**2 + field[1]**2 + DELTA**2)
    fit = filtered(1 - DATA / (filtered(x, TRANSFER_32) + BACKGROUND), ADJOINT_32)
    return (fit + differences_adjoint(field)).ravel()


def fista(step, iterations, follow):
    ProximalGradient(Proximable(grad=poisson_gradient), Proximable(lambda v, _: np.maximum(v, 0)),
                     DATA.ravel(), tau=step, niter=iterations, acceleration="fista",
                     callback=follow)


class PoissonFit(deepinv.optim.DataFidelity):
    def grad(self, x, y, physics):
        down, across = torch.roll(x, -1, 0) - x, torch.roll(x, -1, 1) - x
        weights = WEIGHT * torch.rsqrt(down * down + across * across + DELTA**2)
        fit = physics.A_adjoint(1 - y / (physics.A(x) + BACKGROUND))
        return fit + differences_adjoint((weights * down, weights * across), torch.roll)


class Nonnegative(deepinv.optim.Prior):
    def prox(self, x, *_, **__):
        return x.clamp_(min=0)


def deepinv_fista(step, iterations, follow):
    transfer, adjoint, y = map(torch.from_numpy, (TRANSFER_32, ADJOINT_32, DATA))
    physics = deepinv.physics.LinearPhysics(
        A=lambda x, **_: torch.fft.irfft2(torch.fft.rfft2(x) * transfer, SHAPE),
        A_adjoint=lambda x, **_: torch.fft.irfft2(torch.fft.rfft2(x) * adjoint, SHAPE))
    iterate = deepinv.optim.optim_iterators.FISTAIteration(has_cost=False)
    state, fit, prior = {"est": (y, y)}, PoissonFit(), Nonnegative()
    with torch.inference_mode():
        for _ in range(iterations):
            settings = {"stepsize": step, "lambda": 1, "g_param": None, "a": 3}
            state = iterate(state, fit, prior, settings, y, physics)
            if follow:
                follow(state["est"][0].numpy())


class Ended(Exception):
    """The objective is on target, or has blown up."""


def iterations_needed(method, step, most):
    values = []

    def follow(x):
        values.append(objective(x))
        if not TARGET < values[-1] < 100 * values[0]:
            raise Ended

    try:
        method(step, most, follow)
    except Ended:
        pass
    return len(values) if values[-1] <= TARGET else None


def best_of(method, steps):
    """The likeliest step comes first, since each later one may take only as many iterations."""
    best = None
    for step in steps:
        if count := iterations_needed(method, step, best[0] if best else MOST_ITERATIONS):
            best = count, step
    if best is None:
        return None

    def seconds():
        began = time.process_time()
        method(best[1], best[0], None)
        return time.process_time() - began

    return {"seconds": min(seconds() for _ in range(3)), "iterations": best[0], "step": best[1]}


with np.errstate(all="ignore"):
    if POISSON:
        STEPS = (16, 23, 32, 11)
        METHODS = {"PyProximal FISTA": (fista, STEPS), "deepinv FISTA": (deepinv_fista, STEPS)}
    else:
        METHODS = {"PyProximal ADMM": (split_bregman, (16, 32, 8, 64, 23, 11)),
                   "PyProximal primal-dual": (primal_dual, (16, 8, 32, 4))}
    print(json.dumps({name: best_of(*entry) for name, entry in METHODS.items()}))
