"""Trials on the built-in samples, where the truth is known."""
import itertools
import math

import numpy as np

from bench import briefly, parse_choice, psnr, spell_choice

SIDE = 256
PICTURES = ("camera", "astronaut", "chelsea", "cells", "text", "hubble_deep_field")
BLURS = ("gaussian:sigma=2", "motion:length=15,angle=30", "disk:radius=4")
# The noise, and the level of the brightest pixel.
NOISES = (("gaussian:sigma=1", 255), ("poisson", 100), ("gaussian:sigma=4", 255),
          ("poisson", 5000), ("gaussian:sigma=12", 255), ("poisson", 700))


def simulate(bench, name, picture, blur, noise, peak, seed, side=SIDE):
    """The file of the data, and the truth: the middle of a sample in grey.

    It is cut out after blurring, so light enters from beyond the frame as in a real picture.
    """
    sharp = bench.pixels(f"sample:{picture}", f"{name}_truth")
    sharp = sharp.mean(axis=2) if sharp.ndim == 3 else sharp
    truth, data = (bench.folder / f"{name}_{part}.npy" for part in ("truth", "data"))
    np.save(truth, sharp * peak / sharp.max())
    bench.run("simulate", truth, "-o", data, "--psf", blur, "--noise", noise, "--seed", seed)
    middle = tuple(slice(max(length - side, 0) // 2, (length + side) // 2)
                   for length in sharp.shape)
    np.save(data, np.load(data)[middle])
    return data, np.load(truth)[middle]


def variance_under(noise, mean):
    name, values = parse_choice(noise)
    level = {"gain": 1, "offset": 0, "read": 0} | {key: float(values[key]) for key in values}
    if name == "gaussian":
        return level["sigma"] ** 2
    return level["gain"] * (mean - level["offset"]) + level["read"] ** 2


def noise(bench):
    """the fitted noise against the simulated one"""
    cameras = (("poisson:gain=2.5,offset=100", 3000),
               ("poisson-gaussian:gain=0.5,offset=200,read=5", 1000))

    def measure(seed, case):
        picture, (true, peak) = case
        name = f"noise_{seed}"
        data, _ = simulate(bench, name, picture, BLURS[seed % 3], true, peak, seed)
        _, report = bench.deblur(data, name, "none", "--prior", "none", "--iterations", 1)
        fitted = report["noise"]
        mean = np.load(data).mean()
        error = 100 * (math.sqrt(variance_under(fitted, mean) / variance_under(true, mean)) - 1)
        mistaken = fitted.startswith("poisson") != true.startswith("poisson")
        return (f"{picture:18}{true:44}{error:+5.1f} %  {briefly(fitted)}", (abs(error), mistaken))

    figures = bench.each(enumerate(itertools.product(PICTURES, NOISES + cameras)), measure)
    bench.judge("Noise, worst error of the deviation in %", figures[:, 0].max(), most=15)
    bench.judge("Noise, Gaussian and photon noise confused, trials", figures[:, 1].sum(), most=0)


def best_over_weights(score, automatic):
    """Walks uphill from the automatic weight by factors of 2, then tries the parabola's top."""
    scores = {0: automatic}
    while True:
        top = max(scores, key=scores.get)
        missing = [step for step in (top - 1, top + 1) if step not in scores]
        if not missing or abs(top) > 10:
            break
        scores[missing[0]] = score(2.0 ** missing[0])
    if not missing:
        below, middle, above = (scores[top + step] for step in (-1, 0, 1))
        vertex = top + (above - below) / (2 * (2 * middle - below - above) + 1e-12)
        scores[vertex] = score(2.0 ** vertex)
    top = max(scores, key=scores.get)
    return 2.0 ** top, scores[top]


def weight(bench):
    """the automatic weight against the best one"""
    def measure(seed, picture, blur, true, peak):
        name = f"weight_{seed}"
        data, truth = simulate(bench, name, picture, blur, true, peak, seed)
        restored, report = bench.deblur(data, name, blur)
        prior, values = parse_choice(report["prior"])

        def score(factor):
            tried = spell_choice(prior, values | {"weight": factor * report["weight"]})
            other, _ = bench.deblur(data, f"{name}_tried", blur, "--noise", report["noise"],
                                    "--prior", tried)
            return psnr(other, truth, peak)

        automatic = psnr(restored, truth, peak)
        factor, best = best_over_weights(score, automatic)
        return (f"{picture:18}{blur:26}{true:18}peak {peak:<5}{automatic:.2f} dB, best {best:.2f} "
                f"at {factor:.2f} times {briefly(report['prior'])}", best - automatic)

    # Each picture meets every blur and four of the noises.
    trials = [(4 * row + column, picture, BLURS[(row + column) % 3], *NOISES[(row + column) % 6])
              for row, picture in enumerate(PICTURES) for column in range(4)]
    losses = bench.each(trials, measure)
    bench.judge("Automatic weight, mean loss in dB", losses.mean(), most=0.3, needs_all_cases=True)
    bench.judge("Automatic weight, worst loss in dB", losses.max(), most=1)


def reach_of(choice):
    """The radius of a disc, or the vector from the middle of a streak to an end."""
    values = {key: float(value) for key, value in parse_choice(choice)[1].items()}
    if "radius" in values:
        return values["radius"]
    return values["length"] / 2 * np.exp(1j * math.radians(values["angle"]))


def shapes(bench):
    """a bare disk or motion against the simulated one"""
    blurs = ("disk:radius=2.5", "disk:radius=6", "disk:radius=13", "motion:length=7,angle=100",
             "motion:length=18,angle=35", "motion:length=40,angle=160")

    def measure(seed, case):
        picture, true = case
        name = f"shape_{seed}"
        data, _ = simulate(bench, name, picture, true, "gaussian:sigma=1.5", 255, seed, side=400)
        fitted = bench.run("psf", parse_choice(true)[0], "--image", data, "--threads", 1,
                           "-o", bench.folder / f"{name}.npy")["psf"]
        error = min(abs(reach_of(fitted) - sign * reach_of(true)) for sign in (1, -1))
        return f"{picture:18}{true:28}{error:.2f} px  {fitted}", error

    errors = bench.each(enumerate(itertools.product(PICTURES, blurs)), measure)
    bench.judge("Disc and streak, worst error of the rim or end in pixels", errors.max(), most=1)


def sharp(bench):
    """a sharp picture given auto"""
    def measure(picture):
        source = f"sample:{picture}"
        original = bench.pixels(source, f"sharp_{picture}_data")
        restored, report = bench.deblur(source, f"sharp_{picture}", "auto")
        figure = psnr(restored, original)
        return f"{picture:18}{figure:.2f} dB  {briefly(report['prior'])}", figure

    pictures = ("camera", "astronaut", "chelsea", "text", "phantom", "resolution_chart")
    figures = bench.each(zip(pictures), measure)
    bench.judge("Sharp pictures, auto, least PSNR to the input in dB", figures.min(), least=38)
