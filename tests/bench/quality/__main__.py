"""Measures how well proxlens-cli restores with its defaults; docs/quality.md has the method.

The exit status is 1 where a figure misses its target.
"""
import sys

import camera
import everyday
import learned
import real_pictures
import shake
import simulated
import trouble
import varying
from bench import run_sections

sys.exit(run_sections("quality", __doc__, {
    "noise": simulated.noise,
    "weight": simulated.weight,
    "shapes": simulated.shapes,
    "sharp": simulated.sharp,
    "learned": learned.over_hypersurface,
    "given": shake.known_kernel,
    "kohler": shake.kohler,
    "levin": shake.levin,
    "real": shake.real,
    "simulated": camera.simulated,
    "depth": everyday.depth,
    "handheld": everyday.handheld,
    "subjects": everyday.subjects,
    "trouble": trouble.trouble,
    "roll": varying.roll,
    "corners": varying.corners,
    "field": varying.star_corners,
    "stars": real_pictures.stars,
    "crowded": real_pictures.crowded,
    "bars": real_pictures.bars,
    "microscope": real_pictures.microscope,
    "defocus": real_pictures.defocus,
    "motion": real_pictures.motion,
}))
