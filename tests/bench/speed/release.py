"""Photographs with nothing given, beside the last release: from file to file, and in the window."""
import json
import os
import shutil
import subprocess

from PIL import Image

from bench import MissingData
from large import whole_run

SMALL = [f"kohler/scene{scene}_k{kernel:02}.png" for scene in (1, 2) for kernel in (2, 8)]
LARGE = "everyday/no_truth/full_size346_shake.jpg"


def copied(bench, name):
    return bench.folder / shutil.copy(bench.public(name), bench.folder)


def judge_ratio(bench, label, ratio, most):
    bench.release.figures[label] = 1
    bench.judge(label, ratio, most=most)


def defaults(bench):
    """time and memory at 800² and at 12 megapixels, and the window's waits, over the release's"""
    if bench.release is None:
        raise MissingData("the release's command line, which --release names,")

    def both(name):
        runs = [whole_run(one, copied(bench, name), psf="auto") for one in (bench.release, bench)]
        (before, earlier_peak, _), (seconds, peak, report) = runs
        print(f"{name}: {seconds:.1f} s and {peak / 2 ** 20:.0f} MiB, against {before:.1f} s and "
              f"{earlier_peak / 2 ** 20:.0f} MiB. {report['summary']}", flush=True)
        return before, seconds / before, peak / earlier_peak

    ratios = [both(name)[1] for name in SMALL]
    judge_ratio(bench, "800², mean time over the release's", sum(ratios) / len(ratios), 0.25)
    judge_ratio(bench, "800², worst time over the release's", max(ratios), 0.25)
    unit, time, memory = both(LARGE)
    judge_ratio(bench, "12 megapixels, time over the release's", time, 0.25)
    judge_ratio(bench, "12 megapixels, peak memory over the release's", memory, 0.5)

    waits = json.loads(subprocess.check_output(
        [bench.cli.parents[1] / "tests/bin/proxlens-bench-window", copied(bench, LARGE)],
        env={**os.environ, "QT_QPA_PLATFORM": "offscreen"}))
    print(waits)
    for key, label, most in (("first_view", "opening to a sharpened view", 0.04),
                             ("preview", "slider to a preview", 0.005),
                             ("refined", "slider to the refined preview", 0.005),
                             ("stall", "longest stall", 0.001)):
        bench.judge(f"{label}, over the release's run", waits[f"{key}_seconds"] / unit, most=most)


def megapixels(bench):
    """the large photograph at 5 and at 50 megapixels, with nothing given"""
    with Image.open(bench.public(LARGE)) as picture:
        times = []
        for size in ((2582, 1936), (8165, 6124)):
            path = bench.folder / "resized.jpg"
            picture.resize(size, Image.LANCZOS).save(path, quality=95)
            seconds, peak, report = whole_run(bench, path, psf="auto")
            print(f"{size[0]}×{size[1]}: {seconds:.1f} s, {peak / 2 ** 20:.0f} MiB. "
                  + report["summary"])
            times.append(seconds)
    bench.judge("time at 50 megapixels over that at 5", times[1] / times[0], most=10)
