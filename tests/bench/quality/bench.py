"""Runs the command line and keeps the score."""
import json
import math
import subprocess
from concurrent.futures import ThreadPoolExecutor

import numpy as np


class MissingData(Exception):
    """An optional public picture is not on this machine."""


class Bench:
    def __init__(self, cli, data, folder, quick, jobs):
        self.folder = folder
        self.summary = []
        self.missed = False
        self._cli = cli
        self._data = data
        self._quick = quick
        self._jobs = jobs

    def public(self, name):
        path = self._data / "deblur" / name
        if not path.exists():
            raise MissingData(path)
        return path

    def run(self, *arguments):
        """The report of one command that writes a file."""
        command = [str(part) for part in (self._cli, *arguments, "--json", "--force")]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            raise RuntimeError(f"{' '.join(command)}\n{done.stderr}")
        return json.loads(done.stdout)

    def pixels(self, source, name):
        path = self.folder / f"{name}.npy"
        self.run("convert", source, path)
        return np.load(path).astype(float)

    def deblur(self, source, name, psf, *options):
        """The restored values and the report."""
        path = self.folder / f"{name}.npy"
        report = self.run("deblur", source, "-o", path, "--psf", psf, "--threads", 1, *options)
        return np.load(path).astype(float), report

    def each(self, cases, measure):
        """Prints the line that measure(*case) returns first, and collects the figure after it."""
        figures = []
        with ThreadPoolExecutor(self._jobs) as pool:
            chosen = list(cases)[::5 if self._quick else 1]
            for line, figure in pool.map(lambda case: measure(*case), chosen):
                print(line, flush=True)
                figures.append(figure)
        return np.array(figures)

    def judge(self, label, value, least=-math.inf, most=math.inf, needs_all_cases=False):
        target = f"at least {least:g}" if most == math.inf else f"at most {most:g}"
        if needs_all_cases and self._quick:
            verdict = "part"
        elif least <= value <= most:
            verdict = "met"
        else:
            verdict = "MISSED"
            self.missed = True
        self.summary.append(f"{verdict:7}{label}: {value:.2f} ({target})")
        print(self.summary[-1], flush=True)


def psnr(image, truth, peak=255, border=0):
    inside = tuple(slice(border, length - border) for length in truth.shape[:2])
    error = np.mean((image[inside] - truth[inside]) ** 2)
    return 10 * math.log10(peak ** 2 / error) if error > 0 else math.inf


def parse_choice(text):
    """'hs:weight=2' becomes ('hs', {'weight': '2'})."""
    name, _, values = text.partition(":")
    return name, dict(pair.split("=") for pair in values.split(",") if pair)


def spell_choice(name, values):
    return name + ":" + ",".join(f"{key}={value}" for key, value in values.items())


def briefly(text):
    """A choice with its numbers cut to three digits."""
    def short(value):
        try:
            return f"{float(value):.3g}"
        except ValueError:
            return value

    name, values = parse_choice(text)
    return spell_choice(name, {key: short(value) for key, value in values.items() if value != "0"})
