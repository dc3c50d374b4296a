"""Photographs whose blur differs from place to place, given nothing but the file."""
import itertools

import numpy as np
from PIL import Image
from scipy import ndimage, signal

from alignment import best_shift
from bench import read
from camera import GAMMA, defocus, hand_shake
from shake import BORDER, HARM, gave_up

SIDE = 320
POINT = np.ones((1, 1))


def squared_errors(picture, truth):
    """After the best shift and gain, and without the slow part: a reference has its own shading."""
    picture, truth = np.atleast_3d(picture.clip(0, 255), truth)
    shift = best_shift(picture.mean(2), truth.mean(2), BORDER)
    inside = np.s_[BORDER:-BORDER, BORDER:-BORDER]
    found, wanted = picture[inside], ndimage.shift(truth, (*-shift, 0), mode="mirror")[inside]
    error = found * np.vdot(found, wanted) / np.vdot(found, found) - wanted
    return np.square(error - ndimage.gaussian_filter(error, (16, 16, 0))).mean(2)


def outcome(data, restored, truth):
    """The gain, and whether the whole or a place is harmed. A place is where its error doubles and
    reaches 12 levels."""
    before, after = (squared_errors(one, truth) for one in (data, restored))
    gain = 10 * np.log10(before.mean() / after.mean())
    before, after = (ndimage.uniform_filter(one, 48) for one in (before, after))
    return gain, bool(gain < -HARM or (after > np.maximum(4 * before, 12 ** 2)).any())


def line_of(name, gain, harmed, report):
    return f"{name:24}{gain:+.2f} dB  {'harmed  ' * harmed}{report['summary']}"


def against_references(bench, folder, least_gain, most_harmed):
    def measure(path):
        truth = read(next(path.parent.glob(path.stem.partition("_")[0] + "_sharp.*")))
        restored, report = bench.deblur(path, path.stem, "auto")
        gain, harmed = outcome(read(path), restored, truth)
        return line_of(path.stem, gain, harmed, report), (gain, harmed)

    paths = sorted(bench.public(f"everyday/{folder}").iterdir())
    gains, harmed = bench.each([(one,) for one in paths if "_sharp" not in one.name], measure).T
    print(f"Least gain: {gains.min():+.2f} dB")
    bench.judge(f"{folder}, mean gain in dB", gains.mean(), least=least_gain, needs_all_cases=True)
    bench.judge(f"{folder}, pictures harmed", harmed.sum(), most=most_harmed)


def depth(bench):
    """real depth of field, with auto"""
    against_references(bench, "depth", 1.5, 2)


def handheld(bench):
    """real shake from ordinary cameras, with auto"""
    against_references(bench, "handheld", 2, 1)


def streak(random):
    angle, along = random.uniform(0, np.pi), np.linspace(-0.5, 0.5, 400) * random.uniform(7, 21)
    fine = np.histogram2d(along * np.sin(angle), along * np.cos(angle), 125, [(-12.5, 12.5)] * 2)[0]
    return ndimage.gaussian_filter(fine, 2.5).reshape(25, 5, 25, 5).sum((1, 3))


# The blur of the subject, and that of the background.
LAYERS = {"missed": (defocus, None), "moved": (streak, None), "portrait": (None, defocus),
          "panned": (None, streak), "stamped": (None, hand_shake)}


def layered_photograph(random, front, back, kind, path):
    """Saves the JPEG, and returns its truth and the inside of its subject."""
    def through(light, blur):
        padded = np.pad(light, [(len(blur) // 2,) * 2] * 2 + [(0, 0)], "reflect")
        return signal.fftconvolve(padded, blur[..., None] / blur.sum(), "valid")

    near, far = (POINT if blur is None else blur(random) for blur in LAYERS[kind])
    y, x = np.mgrid[:SIDE, :SIDE] - random.uniform(110, 210, (2, 1, 1))
    radius = random.uniform(35, 60) if near is POINT else random.uniform(70, 100)
    lobes = np.sin(3 * np.arctan2(y, x) + random.uniform(0, 6))
    inward = radius * (1 + 0.2 * lobes) - np.hypot(y, x)
    cover = (inward[..., None] + 0.5).clip(0, 1)
    front, back = ((read(one)[:SIDE, :SIDE] / 255) ** GAMMA for one in (front, back))
    seen = (through(front * cover, near) + (1 - through(cover, near)) * through(back, far)).clip(0)
    seen = random.normal(seen, np.sqrt(random.uniform(1e-5, 1e-4) * seen + 1e-8))
    stored, truth = (255 * one.clip(0, 1) ** (1 / GAMMA)
                     for one in (seen, front * cover + back * (1 - cover)))
    Image.fromarray(stored.round().astype("u1")).save(path, quality=int(random.integers(88, 98)))
    return truth, inward > 6


def subjects(bench):
    """a simulated subject before a background, each with its own blur, with auto"""
    def measure(seed, case):
        index, kind = case
        path = bench.folder / f"{scenes[index].stem}_{kind}.jpg"
        truth, subject = layered_photograph(np.random.default_rng([bench.seed, seed]),
                                            scenes[index - 1], scenes[index], kind, path)
        restored, report = bench.deblur(path, path.stem, "auto")
        before, after = (np.square(one.clip(0, 255) - truth)[subject].mean()
                         for one in (read(path), restored))
        overall, harmed = outcome(read(path), restored, truth)
        gain, harmed = 10 * np.log10(before / after), harmed or bool(after > 2 * before + 4)
        return (line_of(path.stem, gain, harmed, report),
                (list(LAYERS).index(kind), gain, harmed, gave_up(report), report["confidence"],
                 overall > 0))

    scenes = sorted(bench.public("sharp").glob("*.png"))
    cases = enumerate(itertools.product(range(1, len(scenes), 2), LAYERS))
    kinds, gains, harmed, left, confidence, helped = bench.each(cases, measure).T
    for index, kind in enumerate(("missed", "moved")):
        if (own := kinds == index).any():
            print(f"{kind}: least gain {gains[own].min():+.2f} dB")
            bench.judge(f"Subjects, {kind}, mean gain in dB", gains[own].mean(), least=2,
                        needs_all_cases=True)
    print(f"Of {(left == 0).sum()} restored, {helped[left == 0].mean():.0%} gained. "
          f"Their mean confidence is {confidence[left == 0].mean():.0%}.")
    bench.judge("Subjects harmed", harmed.sum(), most=2)
