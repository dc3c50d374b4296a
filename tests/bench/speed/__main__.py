"""Measures the speed and memory of ProxLens and its peers; docs/performance.md has the method.

The exit status is 1 where a figure misses its target.
"""
import sys

import blind
import convergence
import iterations
import large
import network
import peers
import python_module
from bench import run_sections

sys.exit(run_sections("speed", __doc__, {
    "targets": iterations.targets,
    "sizes": iterations.sizes,
    "grid": iterations.grid,
    "windows": iterations.windows,
    "applications": convergence.applications,
    "photograph": large.photograph,
    "network": network.beside_pytorch,
    "auto": blind.automatic,
    "inspection": large.inspection,
    "window": large.window,
    "growth": large.growth,
    "methods": iterations.methods,
    "plane": peers.plane,
    "stack": peers.stack,
    "python": python_module.overhead,
    "libraries": python_module.libraries,
}))
