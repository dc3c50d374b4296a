"""Whole runs on large pictures: time, memory and growth."""
import json
import subprocess
import time

import numpy as np
from PIL import Image

from bench import parse_choice
from pair import pair_seconds
from scenes import mosaic, simulate

PHOTOGRAPH = (3000, 4000)
TENTH = (949, 1265)
PSF = "disk:radius=6"
MARGIN = 12


def whole_run(bench, data, *options, psf=PSF):
    """Seconds from file to file, peak bytes, and the report."""
    peak = bench.folder / "peak.txt"
    began = time.perf_counter()
    # GNU time, because a child of this process would inherit its peak.
    report = subprocess.check_output(
        ["time", "-f", "%M", "-o", peak, bench.cli, "deblur", data, "-o",
         data.with_stem("restored"), "--psf", psf, "--json", "--force", *options])
    return time.perf_counter() - began, 1024 * int(peak.read_text()), json.loads(report)


def photograph_file(bench):
    path = bench.folder / "photograph.jpg"
    if not path.exists():
        blurred = simulate(bench, mosaic(bench, "astronaut", PHOTOGRAPH), "colour.npy", PSF,
                           "gaussian:sigma=2")
        Image.fromarray(np.load(blurred).round().clip(0, 255).astype("u1")).save(path, quality=95)
    return path


def bytes_per_voxel(peak, shape, channels):
    return peak / (channels * (shape[0] + MARGIN) * (shape[1] + MARGIN))


def photograph(bench):
    """a 12-megapixel colour JPEG, file to file, with `hs` and with the defaults"""
    pair = pair_seconds(PHOTOGRAPH)
    times = []
    for prior in ("hs", "auto"):
        seconds, peak, report = whole_run(bench, photograph_file(bench), "--prior", prior)
        name = parse_choice(report["prior"])[0]
        print(f"{name}: {seconds:.1f} s, of which {report['seconds']:.1f} s in "
              f"{report['iterations']} iterations; {peak / 2 ** 20:.0f} MiB")
        bench.judge(f"{name}, peak bytes per voxel", bytes_per_voxel(peak, PHOTOGRAPH, 3), most=64)
        times.append(seconds)
    bench.judge("12-megapixel photograph with hs, pairs", times[0] / pair, most=500)
    bench.judge("with the learned prior, over hs", times[1] / times[0], most=2)


def growth(bench):
    """a grey picture of 12 megapixels against one of 1.2, with the defaults"""
    runs = []
    for shape in (TENTH, PHOTOGRAPH):
        data = simulate(bench, mosaic(bench, "camera", shape), "grey.tif", PSF, "gaussian:sigma=2")
        seconds, peak, report = whole_run(bench, data)
        print(f"{shape[1]}×{shape[0]}: {seconds:.2f} s, {report['iterations']} iterations, "
              f"{peak / 2 ** 20:.0f} MiB")
        runs.append((seconds, peak))
    bench.judge("grey, peak bytes per voxel", bytes_per_voxel(runs[1][1], PHOTOGRAPH, 1), most=64)
    bench.judge("time at ten times the pixels", runs[1][0] / runs[0][0], most=13)
    bench.judge("memory at ten times the pixels", runs[1][1] / runs[0][1], most=10.5)


def inspection(bench):
    """the search for flaws, against a whole run with the defaults"""
    psf = "gaussian:sigma=2"
    idle = ("--noise", "gaussian:sigma=2", "--prior", "none", "--iterations", "0")
    shares = []
    for sample, shape in (("camera", TENTH), ("hubble_deep_field", (1500, 2000))):
        data = simulate(bench, mosaic(bench, sample, shape), "frame.tif", psf, "poisson")
        ignored, inspected = (
            min(whole_run(bench, data, *idle, "--flaws", flaws, psf=psf)[0] for _ in range(5))
            for flaws in ("ignore", "inspect"))
        whole = whole_run(bench, data, psf=psf)[0]
        print(f"{sample}: {inspected - ignored:.3f} s of {whole:.2f} s")
        shares.append(100 * (inspected - ignored) / whole)
    bench.judge("inspection, % of a run", max(shares), most=5)


def checks(bench):
    """the checks of a result, against the same run without them"""
    shares = []
    for sample, shape, psf in (("camera", TENTH, PSF), ("astronaut", TENTH, PSF),
                               ("hubble_deep_field", (1500, 2000), "gaussian:sigma=2")):
        data = simulate(bench, mosaic(bench, sample, shape), "frame.tif", psf, "gaussian:sigma=2")
        # The checks do not depend on the iterations, so they are timed on a run that has few.
        brief = ("--noise", "gaussian:sigma=2", "--prior", "hs:weight=0.1,delta=1",
                 "--iterations", "1")
        # A run that is told where to stop is not checked.
        unchecked, checked = (
            min(whole_run(bench, data, *brief, *more, psf=psf)[0] for _ in range(3))
            for more in (("--stop-at", "1"), ()))
        whole = whole_run(bench, data, psf=psf)[0]
        print(f"{sample}: {checked - unchecked:.3f} s of {whole:.2f} s")
        shares.append(100 * (checked - unchecked) / whole)
    bench.judge("checks, % of a run", max(shares), most=10)
