"""Measures the speed and memory of ProxLens and its peers; docs/performance.md has the method.

The exit status is 1 where a figure is worse than the last release's.
"""
import sys

import convergence
import iterations
import large
import network
import peers
import python_module
import release
from bench import run_sections

sys.exit(run_sections("speed", __doc__, {
    "targets": iterations.targets,
    "sizes": iterations.sizes,
    "grid": iterations.grid,
    "windows": iterations.windows,
    "applications": convergence.applications,
    "photograph": large.photograph,
    "network": network.beside_pytorch,
    "defaults": release.defaults,
    "inspection": large.inspection,
    "checks": large.checks,
    "growth": large.growth,
    "megapixels": release.megapixels,
    "methods": iterations.methods,
    "plane": peers.plane,
    "stack": peers.stack,
    "widefield": peers.widefield,
    "python": python_module.overhead,
    "libraries": python_module.libraries,
}, beside_release=(release.defaults, release.megapixels, large.checks, iterations.methods,
                   python_module.overhead, python_module.libraries)))
