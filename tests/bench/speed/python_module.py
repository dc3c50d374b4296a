"""The Python module beside the command line, and beside PyProximal and deepinv."""
import json
import os
import resource
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from bench import MissingData
from scenes import mosaic, save, simulate

REPEATS = 5
GAP = 1e-4


def module(bench):
    sys.path.insert(0, str(bench.cli.parents[1] / "python"))
    import proxlens
    return proxlens


def overhead(bench):
    """a method called from Python, over the command line, at 1024² on one thread"""
    proxlens = module(bench)
    truth = mosaic(bench, "camera", (1024, 1024))
    data = simulate(bench, truth, "overhead.npy", "disk:radius=4", "gaussian:sigma=2")
    image = np.load(data)
    for method, prior in (("sgp", "hs:weight=0.1,delta=1"), ("fista:inner=5", "tv:weight=0.1")):
        options = {"noise": "gaussian:sigma=2", "prior": prior, "method": method, "iterations": 50,
                   "tolerance": 0}
        words = [word for key, value in options.items() for word in (f"--{key}", value)]
        times = []
        for _ in range(REPEATS):
            before = resource.getrusage(resource.RUSAGE_CHILDREN)
            solver = bench.deblur(data, "overhead-out", "disk:radius=4", *words)[1]["seconds"]
            after = resource.getrusage(resource.RUSAGE_CHILDREN)
            began = time.process_time()
            result = proxlens.deblur(image, "disk:radius=4", threads=1, **options)
            times.append((solver, result.report["seconds"], sum(after[:2]) - sum(before[:2]),
                          time.process_time() - began))
        solver, own_solver, whole, own_whole = np.min(times, axis=0)
        print(f"{method}: {own_solver:.3f} s in the solver against {solver:.3f}, "
              f"and {own_whole:.3f} s in all against {whole:.3f}")
        bench.judge(f"{method} from Python, the solver", own_solver / solver, most=1.05)
        bench.judge(f"{method} from Python, the whole call", own_whole / whole, most=1.05)


def own_time(proxlens, problem, target):
    """In processor time, as the libraries are timed: the whole call, for just enough iterations."""
    options = {"precision": "single", "threads": 1}
    run = proxlens.solve(problem, "auto", iterations=1000, **options,
                         callback=lambda iterate: problem.objective(iterate.x) <= target)
    assert problem.objective(run.x) <= target

    def seconds():
        began = time.process_time()
        proxlens.solve(problem, "auto", iterations=run.report["iterations"], **options)
        return time.process_time() - began

    return {"seconds": min(seconds() for _ in range(3)), "iterations": run.report["iterations"]}


def libraries(bench):
    """to a gap of 1e-4 beside PyProximal and deepinv, at 512² on one thread"""
    folder = bench.cli.parents[1] / "pip/bench"
    if not folder.exists():
        raise MissingData(f"{folder}, which 'scripts/bench libraries' installs,")
    proxlens = module(bench)
    truth = mosaic(bench, "camera", (512, 512))
    psf = bench.folder / "libraries-psf.npy"
    bench.run("psf", "disk:radius=4", "-o", psf)
    cases = {
        "poisson": (4 * truth, "poisson:background=10", 0.01, "hs:weight={},delta=1",
                    "nonnegative"),
        "tv": (truth, "gaussian:sigma=2", 0.2, "tv:weight={}", "none"),
    }
    for name, (scene, noise, weight, prior, constraint) in cases.items():
        data = np.load(simulate(bench, scene, f"{name}.npy", psf, noise, "--boundary", "periodic"))
        problem = proxlens.Problem.deblurring(data, psf, noise=noise, prior=prior.format(weight),
                                              constraint=constraint, boundary="periodic",
                                              flaws="ignore")
        target = (1 + GAP) * proxlens.solve(problem, "auto", iterations=400).objective
        ours = own_time(proxlens, problem, target)
        done = subprocess.run(
            [sys.executable, "-B", "-s", Path(__file__).with_name("in_libraries.py"),
             save(bench, "libraries", data), psf, name, str(weight), str(target)],
            env={**os.environ, "PYTHONPATH": str(folder), "OMP_NUM_THREADS": "1"},
            check=True, stdout=subprocess.PIPE)
        theirs = {key: value for key, value in json.loads(done.stdout).items() if value}
        for key, found in {"ProxLens": ours, **theirs}.items():
            step = f", step {found['step']}" if "step" in found else ""
            print(f"{name:8}{key:28}{found['seconds']:7.3f} s, "
                  f"{found['iterations']} iterations{step}")
        quickest = min(found["seconds"] for found in theirs.values())
        bench.judge(f"{name}: the best of the libraries over ours", quickest / ours["seconds"],
                    least=5)
