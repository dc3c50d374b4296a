"""Measures how well proxlens-cli restores with its defaults; docs/quality.md has the method.

The exit status is 1 where a figure misses its target.
"""
import argparse
import os
import sys
import tempfile
from pathlib import Path

import real_pictures
import shake
import simulated
from bench import Bench, MissingData

ROOT = Path(__file__).resolve().parents[3]
SECTIONS = {
    "noise": simulated.noise,
    "weight": simulated.weight,
    "shapes": simulated.shapes,
    "sharp": simulated.sharp,
    "levin": shake.known_kernel,
    "blind": shake.blind,
    "stars": real_pictures.stars,
    "microscope": real_pictures.microscope,
    "defocus": real_pictures.defocus,
    "motion": real_pictures.motion,
}


def parse_arguments():
    parser = argparse.ArgumentParser(prog="quality", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION",
                        help=f"any of {', '.join(SECTIONS)}; all by default")
    parser.add_argument("--cli", type=Path, default=ROOT / "build/bin/proxlens-cli")
    parser.add_argument("--data", type=Path,
                        default=os.environ.get("PROXLENS_DATA", ROOT.parent / "shared/data"),
                        help="the public pictures; a section that lacks its own is skipped")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the restored pictures here")
    parser.add_argument("--quick", action="store_true",
                        help="run every fifth case, and do not judge the means")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="cases run at once")
    arguments = parser.parse_args()
    for name in arguments.sections:
        if name not in SECTIONS:
            parser.error(f"there is no section '{name}'")
    if not arguments.cli.exists():
        parser.error(f"{arguments.cli} does not exist; run scripts/build")
    return arguments


def main():
    arguments = parse_arguments()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        bench = Bench(arguments.cli.resolve(), arguments.data, folder, arguments.quick,
                      arguments.jobs)
        for name in arguments.sections or SECTIONS:
            print(f"\n== {name}: {SECTIONS[name].__doc__}", flush=True)
            try:
                SECTIONS[name](bench)
            except MissingData as missing:
                print(f"Skipped: {missing} is absent.")
    print("\n== Summary", *bench.summary, sep="\n")
    return 1 if bench.missed else 0


sys.exit(main())
