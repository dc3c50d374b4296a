"""Runs the command line and keeps the score."""
import argparse
import contextlib
import io
import json
import math
import os
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
# Timings on a virtual machine differ by up to this factor from run to run.
REGRESSION = 1.3


class MissingData(Exception):
    """An optional public picture is not on this machine."""


class Refused(RuntimeError):
    """The command ended with an error that names a fault of its input."""


class Bench:
    def __init__(self, cli, data, folder, quick, jobs, seed):
        self.seed = seed
        self.folder = folder
        self.summary = []
        self.failed = False
        self.figures = {}
        self.release = None  # The same on the last release's programs, where they are given.
        self.cli = cli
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
        command = [str(part) for part in (self.cli, *arguments, "--json", "--force")]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            kind = Refused if done.returncode == 2 else RuntimeError
            raise kind(f"{' '.join(command)}\n{done.stderr}")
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
        self.figures[label] = value
        met = least <= value <= most
        verdict = "part" if needs_all_cases and self._quick else "met" if met else "MISSED"
        if self.release is None:
            self.failed |= verdict == "MISSED"
        elif (earlier := self.release.figures.get(label)) is not None:
            target += f"; the release has {earlier:.2f}"
            if value > earlier * REGRESSION if most < math.inf else value < earlier / REGRESSION:
                verdict, self.failed = "WORSE", True
        self.summary.append(f"{verdict:7}{label}: {value:.3g} ({target})")
        print(self.summary[-1], flush=True)


def parse_arguments(program, description, sections):
    parser = argparse.ArgumentParser(prog=program, description=description)
    parser.add_argument("sections", nargs="*", metavar="SECTION",
                        help=f"any of {', '.join(sections)}; all by default")
    parser.add_argument("--cli", type=Path, default=ROOT / "build/bin/proxlens-cli")
    parser.add_argument("--release", type=Path, metavar="CLI",
                        help="the last release's command line. With it, the benchmark fails on a "
                        "figure that is worse than the release's, and not on a missed target")
    parser.add_argument("--data", type=Path,
                        default=os.environ.get("PROXLENS_DATA", ROOT.parent / "shared/data"),
                        help="the public pictures; a section that lacks its own is skipped")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the restored pictures here")
    parser.add_argument("--quick", action="store_true",
                        help="run every fifth case, and do not judge the means")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="cases run at once")
    parser.add_argument("--seed", type=int, default=1, help="for the draws of trouble and subjects")
    arguments = parser.parse_args()
    for name in arguments.sections:
        if name not in sections:
            parser.error(f"there is no section '{name}'")
    if not arguments.cli.exists():
        parser.error(f"{arguments.cli} does not exist; run scripts/build")
    return arguments


def run_sections(program, description, sections, beside_release=()):
    """The main of a benchmark, whose sections are functions by name. Returns the exit status.

    Each runs on the release too, but for those in `beside_release`, which see to that themselves.
    """
    arguments = parse_arguments(program, description, sections)
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)

        def bench_of(cli, own_folder):
            own_folder.mkdir(parents=True, exist_ok=True)
            return Bench(cli.resolve(), arguments.data, own_folder, arguments.quick,
                         arguments.jobs, arguments.seed)

        bench = bench_of(arguments.cli, folder)
        if arguments.release:
            bench.release = bench_of(arguments.release, folder / "release")
        for name in arguments.sections or sections:
            print(f"\n== {name}: {sections[name].__doc__}", flush=True)
            try:
                if bench.release and sections[name] not in beside_release:
                    with contextlib.redirect_stdout(io.StringIO()):
                        sections[name](bench.release)
                sections[name](bench)
            except MissingData as missing:
                print(f"Skipped: {missing} is absent.")
    print("\n== Summary", *bench.summary, sep="\n")
    return 1 if bench.failed else 0


def read(path):
    return np.asarray(Image.open(path), float)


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
