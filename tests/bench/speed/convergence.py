"""Blur applications to a relative gap of 1e-6: the default method against the papers' best."""
import numpy as np

from scenes import mosaic, simulate, trace

GAP = 1e-6
# Those of the papers' methods that take a smooth prior.
RIVALS = ("sgp", "sgp:steplength=ritz", "gp", "sfbem", "fista", "vmila", "nonvmila", "nmbb",
          "nmbba", "nvmbb", "nvmbba", "sparsa")
# Sample, PSF, noise, prior, boundary.
PROBLEMS = (
    ("camera", "gaussian:sigma=1.3", "poisson", "hs:weight=0.045,delta=0.05", "periodic"),
    ("cell", "gaussian:sigma=2.2", "poisson", "hs:weight=0.09,delta=0.1", "periodic"),
    ("phantom", "disk:radius=3", "poisson:background=1", "hs:weight=0.05,delta=0.5", "open"),
    ("chelsea", "motion:length=11,angle=30", "gaussian:sigma=2", "hs:weight=0.2,delta=1", "open"),
    ("astronaut", "disk:radius=4", "gaussian:sigma=5", "hessian:weight=0.4,delta=1", "open"),
    ("hubble_deep_field", "moffat:fwhm=3", "gaussian:sigma=1", "hs:weight=0.03,delta=1",
     "reflective"),
    ("text", "box:size=5", "gaussian:sigma=3", "tikhonov:weight=0.002", "periodic"),
)


def applications(bench):
    """blur applications to a gap of 1e-6, in double precision on 128² crops"""
    ratios = []
    for sample, psf, noise, prior, boundary in PROBLEMS:
        truth = mosaic(bench, sample, (256, 256))[::2, ::2]
        truth = truth.mean(axis=2) if truth.ndim == 3 else truth
        data = simulate(bench, truth * 255 / truth.max(), "smooth.npy", psf, noise)

        def run(method, iterations):
            return trace(bench, data, "--psf", psf, "--noise", noise, "--prior", prior,
                         "--boundary", boundary, "--precision", "double", "--method", method,
                         "--iterations", iterations, "--tolerance", 0)

        def needed(rows):
            reached = rows["blur_applications"][rows["objective"] <= optimum * (1 + GAP)]
            return reached[0] if len(reached) > 0 else np.inf

        ours = run("auto", 3000)
        optimum = ours["objective"].min()
        best, winner = 10_000, "none"
        for rival in RIVALS:
            # An iteration costs two applications at least, so a longer run cannot win.
            if (count := needed(run(rival, int(best) // 2))) < best:
                best, winner = count, rival
        ratios.append(needed(ours) / best)
        print(f"{sample:18}{prior:30}auto {needed(ours):5.0f}, {winner} {best:.0f}", flush=True)
    bench.judge("auto against the papers' best, blur applications", np.exp(np.log(ratios).mean()),
                most=0.5)
