"""The unit of time: one FFTW r2c plus c2r transform, planned with MEASURE, on its best threads."""
import ctypes
import ctypes.util
import functools
import math
import os
import time

MEASURE = 0
REPEATS = 3


@functools.cache
def fftw():
    library = ctypes.CDLL(ctypes.util.find_library("fftw3f_threads"))
    library.fftwf_init_threads()
    for name in ("fftwf_alloc_real", "fftwf_plan_dft_r2c", "fftwf_plan_dft_c2r"):
        getattr(library, name).restype = ctypes.c_void_p
    return library


def seconds_on(shape, threads):
    library = fftw()
    count = math.prod(shape)
    real, spectrum = (ctypes.c_void_p(library.fftwf_alloc_real(ctypes.c_size_t(values)))
                      for values in (count, count // shape[-1] * (shape[-1] + 2)))
    sizes = (ctypes.c_int * len(shape))(*shape)
    library.fftwf_plan_with_nthreads(threads)
    plans = [ctypes.c_void_p(plan(len(shape), sizes, source, target, MEASURE))
             for plan, source, target in ((library.fftwf_plan_dft_r2c, real, spectrum),
                                          (library.fftwf_plan_dft_c2r, spectrum, real))]
    # Zeros stay zeros, where other values would overflow under the unscaled round trips.
    ctypes.memset(real, 0, 4 * count)
    rounds = max(3, 60_000_000 // count)

    def mean_seconds():
        began = time.perf_counter()
        for _ in range(rounds):
            for plan in plans:
                library.fftwf_execute(plan)
        return (time.perf_counter() - began) / rounds

    least = min(mean_seconds() for _ in range(REPEATS))
    for plan in plans:
        library.fftwf_destroy_plan(plan)
    for memory in (real, spectrum):
        library.fftwf_free(memory)
    return least


@functools.cache
def pair_seconds(shape):
    seconds = min(seconds_on(shape, threads) for threads in {1, len(os.sched_getaffinity(0))})
    print(f"One pair of {' x '.join(map(str, shape))}: {1000 * seconds:.2f} ms", flush=True)
    return seconds
