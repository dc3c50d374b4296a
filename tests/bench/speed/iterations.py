"""The time of one iteration, in pairs."""
import copy
import json
import shlex
import subprocess

import numpy as np

from bench import ROOT, MissingData
from pair import REPEATS, pair_seconds
from scenes import lumpy_psf, mosaic, save, simulate, trace

PLANE = (1024, 1024)
STACK = (64, 256, 256)
POISSON = ("--noise", "poisson", "--prior", "hs:weight=0.02,delta=0.5")
COUNTS_ALONE = ("--noise", "poisson", "--prior", "none")
GAUSSIAN = ("--noise", "gaussian:sigma=10")
# A method is timed on the first of these that suits it.
MODELS = (
    POISSON,
    ("--noise", "poisson", "--prior", "tv:weight=0.02"),
    COUNTS_ALONE,
    (*GAUSSIAN, "--prior", "l1:weight=0.1"),
    (*GAUSSIAN, "--prior", "none"),
    (*GAUSSIAN, "--prior", "tikhonov:weight=0.01", "--constraint", "none"),
)
WARM_UP = 5


def iteration_seconds(bench, shape, psf, method, model, boundary="periodic", iterations=45,
                      repeats=REPEATS, solved_with=None):
    """The mean over a run, searches included, of the quickest of a few runs."""
    name = f"{'x'.join(map(str, shape))}-{getattr(psf, 'stem', psf)}.npy"
    data = bench.folder / name.replace(":", "-")  # Windows allows no colon.
    if not data.exists():
        simulate(bench, mosaic(bench, "camera", shape), data.name, psf, "poisson")
    means = []
    for _ in range(repeats):
        seconds = trace(bench, data, "--psf", solved_with or psf, "--method", method, *model,
                        "--boundary", boundary, "--iterations", iterations,
                        "--tolerance", 0)["seconds"]
        first = WARM_UP if len(seconds) > 2 * WARM_UP else 0
        means.append((seconds[-1] - seconds[first]) / (len(seconds) - 1 - first))
    return min(means)


def targets(bench):
    """an iteration of the methods that have a target"""
    flat, deep = lumpy_psf(bench, (27, 27)), lumpy_psf(bench, (27, 27, 27))
    for label, shape, psf, method, model, most in (
            ("richardson-lucy, 1024²", PLANE, flat, "richardson-lucy", COUNTS_ALONE, 2.4),
            ("richardson-lucy, 64×256×256", STACK, deep, "richardson-lucy", COUNTS_ALONE, 2.4),
            ("sgp with hs, 1024²", PLANE, flat, "sgp", POISSON, 3.2),
            ("sfbem with hs, σ = 1.3, 1024²", PLANE, "gaussian:sigma=1.3", "sfbem", POISSON, 1.5)):
        pair = pair_seconds(shape)
        seconds = iteration_seconds(bench, shape, psf, method, model)
        bench.judge(f"{label}, pairs per iteration", seconds / pair, most=most)


def sizes(bench):
    """the open boundary and a prime size, against periodic at 1024²"""
    psf = lumpy_psf(bench, (27, 27))
    for method, model in (("richardson-lucy", COUNTS_ALONE), ("sgp", POISSON)):
        periodic = iteration_seconds(bench, PLANE, psf, method, model)
        for label, shape, boundary in (("open", PLANE, "open"),
                                       ("1021²", (1021, 1021), "periodic")):
            seconds = iteration_seconds(bench, shape, psf, method, model, boundary)
            bench.judge(f"{method}, {label} against periodic", seconds / periodic, most=1.3)


def grid(bench):
    """an iteration under a 5×5 grid of kernels, against one under its middle kernel"""
    y, x = np.mgrid[-13:14, -13:14]
    lumpy = np.load(lumpy_psf(bench, (27, 27)))
    for kind, kernels in (
            ("27×27", [np.roll(lumpy, node) for node in range(25)]),
            ("separable", [np.exp(-(x ** 2 + y ** 2) / (6 + node / 4)) for node in range(25)])):
        one, many = (save(bench, f"{kind}-{len(some)}", np.squeeze(some))
                     for some in (kernels[12:13], kernels))
        for method, model in (("richardson-lucy", COUNTS_ALONE), ("sgp", POISSON)):
            uniform = iteration_seconds(bench, PLANE, one, method, model, "open")
            varying = iteration_seconds(bench, PLANE, one, method,
                                        (*model, "--psf-grid", "5x5"), "open", solved_with=many)
            bench.judge(f"{method}, a 5×5 grid against one {kind} kernel", varying / uniform,
                        most=4)


def windows(bench):
    """an iteration of the Windows build under Wine, against this build's"""
    programs = sorted(bench.cli.parents[1].glob("windows/proxlens-*-win64/proxlens-cli.exe"))
    if not programs:
        raise MissingData("what scripts/check-windows builds")
    emulated = copy.copy(bench)
    emulated.cli = bench.folder / "under-wine"
    command = shlex.join([str(ROOT / "scripts/wine"), str(programs[-1])])
    emulated.cli.write_text(f'#!/bin/sh\nexec {command} "$@"\n')
    emulated.cli.chmod(0o755)
    flat, deep = lumpy_psf(bench, (27, 27)), lumpy_psf(bench, (27, 27, 27))
    for label, *case in (
            ("richardson-lucy, 1024²", PLANE, flat, "richardson-lucy", COUNTS_ALONE),
            ("richardson-lucy, 64×256×256", STACK, deep, "richardson-lucy", COUNTS_ALONE),
            ("sgp with hs, 1024²", PLANE, flat, "sgp", POISSON),
            ("sfbem with hs, σ = 1.3, 1024²", PLANE, "gaussian:sigma=1.3", "sfbem", POISSON),
            ("auto with hs, open, 1024²", PLANE, flat, "auto", POISSON, "open")):
        ratio = iteration_seconds(emulated, *case) / iteration_seconds(bench, *case)
        bench.judge(f"{label}, Windows over Linux", ratio, most=1.3)


def methods(bench):
    """an iteration of every method at 1024², periodic, with a 27×27 PSF"""
    psf, pair = lumpy_psf(bench, (27, 27)), pair_seconds(PLANE)
    listed = subprocess.check_output([bench.cli, "list", "methods", "--json"])
    names = [entry["name"] for entry in json.loads(listed)["methods"]]
    cases = [(name, MODELS) for name in names if name not in ("auto", "custom")]
    cases += [(name, MODELS[1:2]) for name in ("isfbem", "vmila")]
    for name, models in cases:
        refusals = []
        for model in models:
            try:
                seconds = iteration_seconds(bench, PLANE, psf, name, model, "periodic", 25, 2)
            except RuntimeError as refusal:
                refusals.append(refusal)
                continue
            print(f"{name:20}{seconds / pair:7.2f} pairs  {' '.join(model[1::2])}", flush=True)
            break
        else:
            raise refusals[0]
