"""Whether a default result is ever worse than its data; trouble_draws.py makes the pictures."""
import numpy as np
from astropy.io import fits
from PIL import Image
from scipy import ndimage

from alignment import best_shift
from bench import Refused, read
from shake import HARM
from trouble_draws import draw

DRAWS = 300
BORDER = 8
# A run that is told where to stop is not checked, so this gives the first plan's result.
UNCHECKED = "--stop-at", 1000000


def saved(one, folder):
    path = folder / f"{one.name}.{one.suffix}"
    if one.suffix == "fits":
        fits.writeto(path, one.data, overwrite=True)
    else:
        Image.fromarray(one.data).save(path, **({"quality": 90} if one.suffix == "jpg" else {}))
    return path


def squared_error(picture, truth, may_shift):
    picture, truth = np.atleast_3d(picture, truth)
    truths = [truth]
    if may_shift:
        shift = best_shift(picture.mean(2), truth.mean(2), BORDER)
        truths.append(ndimage.shift(truth, (*-shift, 0), mode="mirror"))
    return min(np.mean((picture - one)[BORDER:-BORDER, BORDER:-BORDER] ** 2) for one in truths)


def gain(one, data, restored, report):
    truth = one.truth
    if one.data.dtype == np.uint8:
        restored = restored.clip(0, 255)
    # A free kernel is known only up to a shift.
    may_shift = report["psf"].startswith("blind")
    return 10 * np.log10(squared_error(data, truth, may_shift)
                         / squared_error(restored, truth, may_shift))


def trouble(bench):
    """scenes, blurs, noises, flaws and wrong assumptions, crossed at random"""
    def measure(seed):
        one = draw(seed, photographs)
        path = saved(one, bench.folder)
        data = read(path) if one.suffix == "jpg" else one.data.astype(float)
        psf = one.belief
        if one.names_kernel:
            psf = bench.folder / f"{one.name}_psf.npy"
            np.save(psf, one.kernel)
        try:
            restored, report = bench.deblur(path, one.name, psf)
        except Refused:
            return f"{one.name:64}refused", (one.names_wrong_kernel, 0, 0, True)
        checked = first = gain(one, data, restored, report)
        if report["rejected"]:
            first = gain(one, data, *bench.deblur(path, f"{one.name}_first", psf, *UNCHECKED))
        failed = [check["check"] for check in report["checks"] if not check["passed"]]
        rejected = [check["check"] for check in report["rejected"]]
        return (f"{one.name:64}{checked:+6.2f} dB, unchecked {first:+6.2f}  "
                f"rejected: {' '.join(rejected) or '-'}  failed: {' '.join(failed) or '-'}",
                (one.names_wrong_kernel, checked, first, bool(failed)))

    photographs = [read(path) for path in sorted(bench.public("sharp").glob("*.png"))]
    seeds = range(1000 * bench.seed, 1000 * bench.seed + DRAWS)
    wrong, gains, firsts, warned = bench.each([(seed,) for seed in seeds], measure).T
    default, harmed = wrong == 0, gains < -HARM
    print(f"{default.sum()} default results: mean gain {gains[default].mean():+.2f} dB, least "
          f"{gains[default].min():+.2f}; unchecked {firsts[default].mean():+.2f} and "
          f"{firsts[default].min():+.2f}, with {(firsts[default] < -HARM).sum()} harmed")
    print(f"A wrong PSF was named {(~default).sum()} times and harmed {(harmed & ~default).sum()}, "
          f"of which {(harmed & ~default & (warned > 0)).sum()} failed a check")
    bench.judge("Trouble, default results harmed", (harmed & default).sum(), most=0)
    bench.judge("Trouble, mean loss of the good results to the checks in dB",
                (firsts - gains)[default & (firsts > 0)].mean(), most=0.1, needs_all_cases=True)
