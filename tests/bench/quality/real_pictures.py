"""Real pictures have no truth, so each is measured against itself before restoring."""
import numpy as np
from scipy import ndimage

from bench import briefly

APERTURE = 10
SKY = 15


def before_and_after(bench, file, name, psf):
    source = bench.public(file)
    restored, report = bench.deblur(source, name, psf)
    print(*(briefly(report[key]) for key in ("psf", "noise", "prior")), sep="  ")
    return bench.pixels(source, f"{name}_data"), restored


def radii():
    return np.hypot(*np.mgrid[-SKY:SKY + 1, -SKY:SKY + 1])


def around(picture, star):
    return picture[star[0] - SKY:star[0] + SKY + 1, star[1] - SKY:star[1] + SKY + 1]


def isolated_stars(picture, count):
    """The brightest points with nothing a tenth as bright nearby, found without the product."""
    detail = ndimage.gaussian_filter(picture, 1) - ndimage.median_filter(picture, 11)
    peaks = np.argwhere(detail == ndimage.maximum_filter(detail, 2 * SKY + 1))
    inside = [tuple(peak) for peak in peaks if SKY <= min(*peak, *(picture.shape - peak - 1))]
    alone = [star for star in inside
             if around(detail, star)[radii() > 5].max() < 0.1 * detail[star]]
    return sorted(alone, key=lambda star: -detail[star])[:count]


def photometry(picture, star, sky):
    """The flux in the aperture, the radius that holds half of it, and the darkest ring's level."""
    light = around(picture, star) - sky
    flux = light[radii() <= APERTURE].sum()
    fine = np.kron(light, np.ones((5, 5)) / 25)
    centre = ndimage.center_of_mass(fine * np.kron(radii() <= 3, np.ones((5, 5))))
    distance = np.hypot(*(np.indices(fine.shape) - np.reshape(centre, (2, 1, 1)))).ravel() / 5
    order = np.argsort(distance)
    half = distance[order][np.argmax(np.cumsum(fine.ravel()[order]) >= flux / 2)]
    rings = ndimage.mean(light, np.rint(radii()), range(2, APERTURE + 1))
    return flux, half, min(rings)


def stars(bench):
    """a galaxy and its field stars, with stars"""
    data, restored = before_and_after(bench, "astro/M51.fits", "M51", "stars")
    figures = []
    for star in isolated_stars(data, 8):
        sky = around(data, star)[(radii() > APERTURE + 1) & (radii() <= SKY)]
        flux, half, _ = photometry(data, star, np.median(sky))
        new_flux, new_half, ring = photometry(restored, star, np.median(sky))
        figures.append((100 * (new_flux / flux - 1), new_half / half, -ring / sky.std()))
        print(f"star at x={star[1]:<4}y={star[0]:<4}flux {flux:7.0f} {figures[-1][0]:+.2f} %  "
              f"half-light radius {half:.2f} to {new_half:.2f} px  darkest ring {ring:+.1f} on a "
              f"sky of {np.median(sky):.0f} ± {sky.std():.1f}")
    change, width, dip = np.transpose(figures)
    bench.judge("M51, half-light radius after over before", np.median(width), most=0.75)
    bench.judge("M51, worst change of an aperture flux in %", abs(change).max(), most=2)
    bench.judge("M51, deepest ring in deviations of the sky", dip.max(), most=2)


def crowded(bench):
    """the galactic centre, where no sky is plain, with stars"""
    data, restored = before_and_after(bench, "astro/gc_2mass_k.fits", "gc", "stars")
    sky = ndimage.percentile_filter(data, 10, 15)
    unclipped = ndimage.maximum_filter(data, 11) < data.max()
    peaks = (data == ndimage.maximum_filter(data, 9)) & (data > sky + 1000) & unclipped
    core = [picture[peaks] - sky[peaks] for picture in (data, restored)]
    flux = [ndimage.uniform_filter(picture - sky, 11)[peaks] for picture in (data, restored)]
    change = 100 * abs(flux[1] / flux[0] - 1)
    print(f"{peaks.sum()} stars; nine in ten keep their flux to {np.percentile(change, 90):.1f} %, "
          f"and all to {change.max():.1f} %")
    bench.judge("Crowded field, peaks after over before", np.median(core[1] / core[0]), least=1.25)
    bench.judge("Crowded field, median change of a flux in %", np.median(change), most=3)


def bars(bench):
    """the EPFL's hollow bars, against Richardson-Lucy at its best"""
    data, kernel = (bench.public(f"microscopy/bars_{name}.tif") for name in ("data", "kernel"))
    truth = bench.pixels(bench.public("microscopy/bars_actual.tif"), "bars_truth").ravel()

    def correlation(*options):
        return np.corrcoef(bench.deblur(data, "bars", kernel, *options)[0].ravel(), truth)[0, 1]

    best = max(correlation("--method", "richardson-lucy", "--iterations", count)
               for count in (10, 30, 100, 200, 400))
    bench.judge("Bars, correlation with the truth", correlation(), least=round(best, 3))


def steepness(picture, axis):
    """The slope that the steepest hundredth exceeds, smoothed first so that noise cannot pass."""
    return np.percentile(abs(np.diff(ndimage.gaussian_filter(picture, 1), axis=axis)), 99)


def microscope(bench):
    """a widefield stack of nuclei, with born-wolf"""
    optics = "born-wolf:na=1.45,wavelength=461,index=1.512,xy=130,z=300"
    data, restored = before_and_after(bench, "microscopy/dapi_001.tif", "dapi", optics)
    for axis, name in enumerate("zyx"):
        bench.judge(f"DAPI, edges steeper along {name}, times",
                    steepness(restored, axis) / steepness(data, axis), least=1.5)


def defocus(bench):
    """a page out of focus, with a bare disk"""
    data, restored = (picture.mean(axis=2) for picture in
                      before_and_after(bench, "photos/defocus_text.jpg", "defocus", "disk"))
    bench.judge("Defocused text, edges steeper, times",
                steepness(restored, 1) / steepness(data, 1), least=3)
    # Plain wood lies left and right of the page. Ringing from the frame would grow towards it.
    outer, inner = (np.sqrt(np.mean((restored - data)[:, columns] ** 2))
                    for columns in (np.r_[:30, -30:0], np.r_[30:60, -60:-30]))
    print(f"RMS change of the wood: {outer:.1f} levels at the frame, {inner:.1f} further in")
    bench.judge("Defocused text, ripple at the frame over that further in", outer / inner, most=1.2)


def motion(bench):
    """a clock taken with a moving camera, with a bare motion"""
    data, restored = before_and_after(bench, "photos/motion_clock.png", "clock", "motion")
    bench.judge("Clock, edges steeper along the motion, times",
                steepness(restored, 1) / steepness(data, 1), least=3)
