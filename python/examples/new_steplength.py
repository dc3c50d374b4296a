"""Malitsky and Mishchenko's adaptive steplength, raced on three of the papers' problems.

It is Algorithm 1 of "Adaptive gradient descent without descent" (2020), with a proximal step.
"""
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import proxlens


def adaptive(problem: proxlens.Problem, x: Any) -> Iterator[Any]:
    step, ratio, gradient = 0.1 / problem.lipschitz, np.inf, problem.gradient(x)
    while True:
        old, x = x, problem.prox(x - step * gradient, step)
        yield x
        before, gradient = gradient, problem.gradient(x)
        curvature = np.linalg.norm(gradient - before) / np.linalg.norm(x - old)
        new = min(np.sqrt(1 + ratio) * step, float(1 / (2 * curvature)))
        step, ratio = new, new / step


race = proxlens.race(["sfbem-deblur:problem=micro", "sgp-edges:problem=phantom", "sfbem-density"],
                     {"Adaptive": adaptive, "ISTA": "ista", "FISTA": "fista", "SGP": "sgp"},
                     iterations=1000, seeds=3, quick=True, gap=1e-4)
race.plot(x="applications", size=(7, 2.6), font="serif", font_size=8, file="steplengths.pdf")
race.profile("applications", size=(3.4, 2.6), font="serif", font_size=8, file="profile.pdf")
Path("steplengths.tex").write_text(race.table("latex"), encoding="utf-8")
print(race)
