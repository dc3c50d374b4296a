"""deblur gives what the command line gives, from any array or file."""
import os
import signal
import threading
import time

import numpy as np
import pytest
import tifffile
from astropy.io import fits
from PIL import Image
from scipy import ndimage
from skimage.restoration import denoise_tv_chambolle

import proxlens

GAUSSIAN = "gaussian:sigma=1.5"
FIXED = {"psf": GAUSSIAN, "noise": "gaussian:sigma=2", "prior": "hs:weight=0.1,delta=1"}
pytestmark = pytest.mark.filterwarnings("ignore::proxlens.ProxLensWarning")


def words(options):
    return [
        word for key, value in options.items() for word in (f"--{key.replace('_', '-')}", value)
    ]


def psnr(image, truth):
    return 10 * np.log10(255**2 / np.mean((image - truth) ** 2))


def assert_as_command_line(cli, source, result, **options):
    report = cli.json("deblur", source, "-o", "out.npy", "--depth", "double", "--trace",
                      "trace.csv", "--force", *words(options))
    np.testing.assert_array_equal(np.squeeze(result.image), np.squeeze(np.load("out.npy")))
    trace = np.genfromtxt("trace.csv", delimiter=",", names=True)
    assert set(result.trace) == set(trace.dtype.names)
    for key in set(result.trace) - {"seconds"}:
        np.testing.assert_array_equal(result.trace[key], trace[key], key)
    return report


@pytest.mark.parametrize("options", [
    {"psf": "disk:radius=3", "prior": "hs", "method": "sgp", "iterations": 50},
    {"psf": GAUSSIAN},
    {"psf": GAUSSIAN, "noise": "poisson", "prior": "tv:weight=0.02", "boundary": "periodic",
     "precision": "double", "iterations": 10},
    {**FIXED, "region": "8,8,40,32", "star_width": 1.5}])
def test_an_array_gives_the_command_lines_result_and_report(cli, blurred, options):
    np.save("in.npy", blurred)
    result = proxlens.deblur(blurred, **options)
    report = assert_as_command_line(cli, "in.npy", result, **options)
    for key in set(report) - {"seconds", "peak_memory", "output", "clipped", "tiles"}:
        assert result.report[key] == report[key], key
    again = proxlens.deblur(blurred, recipe=result.recipe)
    np.testing.assert_array_equal(again.image, result.image)


def save_as(name, blurred):
    eight = blurred.clip(0, 250).astype(np.uint8)
    colour = np.dstack([eight, eight[::-1], eight // 2])
    stack = np.stack([np.roll(blurred, shift, 1) for shift in range(6)]).astype(np.uint16)
    if name == "turned.jpg":
        exif = Image.Exif()
        exif[0x0112] = 6
        Image.fromarray(colour).save(name, exif=exif)
    elif name == "deep.png":
        import png
        png.from_array((colour.astype(np.uint16) * 201).reshape(len(colour), -1),
                       "RGB;16").save(name)
    elif name == "imagej.tif":
        tifffile.imwrite(name, stack, imagej=True, resolution=(10, 10),
                         metadata={"axes": "ZYX", "unit": "um", "spacing": 0.3})
    elif name == "channels.ome.tif":
        tifffile.imwrite(name, stack.reshape(3, 2, *blurred.shape), metadata={
            "axes": "ZCYX", "PhysicalSizeX": 0.1, "PhysicalSizeY": 0.1, "PhysicalSizeZ": 0.25})
    elif name == "sky.fits":
        fits.writeto(name, blurred.astype(np.float32))
    else:
        Image.fromarray(colour if name == "colour.png" else eight).save(name)


@pytest.mark.parametrize("name", ["grey.png", "colour.png", "turned.jpg", "deep.png", "imagej.tif",
                                  "channels.ome.tif", "sky.fits"])
def test_a_file_gives_the_command_lines_result(cli, blurred, name):
    save_as(name, blurred)
    options = {"psf": GAUSSIAN, "prior": "hs", "iterations": 5}
    assert_as_command_line(cli, name, proxlens.deblur(cli.folder / name, **options), **options)


def test_a_psf_a_mask_and_a_start_may_be_arrays_or_paths(cli, blurred):
    kernel = np.outer([1, 4, 6, 4, 1], [0, 1, 2, 1, 0]) * 3
    mask = np.zeros(blurred.shape, bool)
    mask[10:14, 20:30] = True
    arrays = {"in": blurred, "my_psf": kernel, "mask": mask, "start": blurred / 2}
    for name, array in arrays.items():
        np.save(name, array)
    np.savetxt("psf.csv", kernel, delimiter=";", header="a PSF", comments="")
    options = {**FIXED, "iterations": 5, "psf": "my_psf.npy", "mask": "mask.npy",
               "start": "start.npy"}
    given = proxlens.deblur(blurred,
                            **{**options, "psf": kernel, "mask": mask, "start": blurred / 2})
    assert_as_command_line(cli, "in.npy", given, **options)
    assert given.psf.sum() == pytest.approx(1)
    for psf in ("my_psf.npy", cli.folder / "psf.csv", kernel.tolist()):
        other = proxlens.deblur(blurred, **{**options, "psf": psf})
        np.testing.assert_array_equal(other.image, given.image)


def test_the_layout_of_an_array_changes_nothing(blurred):
    colour = np.dstack([blurred, blurred[::-1], blurred / 2])
    usual = proxlens.deblur(colour, iterations=5, **FIXED).image
    first = proxlens.deblur(np.moveaxis(colour, -1, 0), channel_axis=0, iterations=5, **FIXED).image
    np.testing.assert_array_equal(np.moveaxis(first, 0, -1), usual)
    wide = np.repeat(colour[::-1], 2, axis=1)
    wide.flags.writeable = False
    for strided in (wide[::-1, ::2], np.asfortranarray(colour), colour.astype(">f8")):
        result = proxlens.deblur(strided, channel_axis=-1, iterations=5, **FIXED)
        np.testing.assert_array_equal(result.image, usual)


def test_time_points_and_channels_are_restored_alone(blurred):
    series = np.stack([blurred, blurred[::-1]])
    options = {**FIXED, "iterations": 5, "flaws": "ignore"}
    alone = np.stack([proxlens.deblur(one, **options).image for one in series])
    np.testing.assert_array_equal(proxlens.deblur(series, axes="TYX", **options).image, alone)
    np.testing.assert_array_equal(proxlens.deblur(series, channel_axis=0, **options).image, alone)
    assert proxlens.deblur(series, channel_axis=None, **options).psf.ndim == 3


def test_nan_is_a_missing_pixel(blurred):
    holed = blurred.copy()
    holed[30, 40] = np.nan
    options = {**FIXED, "iterations": 30}
    result = proxlens.deblur(holed, **options).image
    np.testing.assert_allclose(result[:20], proxlens.deblur(blurred, **options).image[:20], atol=2)
    masked = proxlens.deblur(np.ma.masked_invalid(holed), **options).image
    np.testing.assert_array_equal(masked, result)


@pytest.mark.parametrize("options", [
    {"psf": "disk:radious=3"}, {"psf": GAUSSIAN, "method": "richardson-lucy", "noise": "gaussian"},
    {"psf": GAUSSIAN, "iterations": -1}, {"psf": GAUSSIAN, "region": "0,0,500,500"},
    {"psf": GAUSSIAN, "prior": "formula:phi=sqrt(1+u^2)"}])
def test_bad_options_get_the_command_lines_message(cli, blurred, options):
    np.save("in.npy", blurred)
    with pytest.raises(ValueError) as raised:
        proxlens.deblur(blurred, **options)
    assert str(raised.value) == cli.refusal("deblur", "in.npy", "-o", "out.npy", *words(options))


@pytest.mark.parametrize("image, options, cause", [
    (np.zeros((0, 5)), {}, "no pixels"), (np.full((9, 9), np.nan), {}, "no finite"),
    (np.ones((9, 9), complex), {}, "complex"), (None, {}, "array of numbers"), (3, {}, "0 axes"),
    (np.ones((9, 9)), {"channel_axis": 2}, "channel_axis"), ("absent.png", {}, "Cannot read"),
    (np.ones((9, 9)), {"metod": "sgp"}, "Did you mean 'method'"),
    (np.ones((9, 9)), {"start": np.ones((4, 4))}, "of one size"),
    (np.ones((9, 9)), {"truth": np.ones((4, 4))}, "of one size"),
    (np.ones((9, 9)), {"psf": np.zeros((3, 3))}, "PSF"),
    (np.ones((9, 9)), {"prior": "denoiser"}, "needs its function"),
    (np.ones((9, 9)), {"prior": len}, "command line")])
def test_bad_input_names_its_cause(image, options, cause):
    with pytest.raises(ValueError, match=cause):
        proxlens.deblur(image, **{"psf": "box:size=3", **options})


def test_underscores_stand_for_hyphens(blurred):
    result = proxlens.deblur(blurred, GAUSSIAN, method="richardson_lucy", noise="poisson",
                             prior="none", iterations=2, keep_saturated=True)
    assert result.report["method"] == "richardson-lucy"
    assert result.recipe["ignore_saturated"] is False


def test_a_callback_sees_each_iterate_and_may_stop(blurred, sharp):
    seen = []
    result = proxlens.deblur(
        blurred, truth=sharp + 10, boundary="periodic", **FIXED,
        callback=lambda iterate: seen.append(iterate) or iterate.iteration == 4)
    assert [iterate.objective for iterate in seen] == list(result.trace["objective"])
    assert result.report["stop_reason"] == "stopped" and len(seen) == 5
    np.testing.assert_allclose(seen[-1].image, result.image, rtol=1e-6)
    assert seen[-1].row["psnr"] > seen[0].row["psnr"]


def test_an_exception_in_a_callback_arrives_as_itself(blurred):
    fault = KeyError("mine")

    def fail(*_):
        raise fault

    for options in ({"callback": fail}, {"prior": proxlens.Denoiser(fail)}):
        with pytest.raises(KeyError) as raised:
            proxlens.deblur(blurred, **{**FIXED, **options})
        assert raised.value is fault


def test_ctrl_c_stops_inside_an_iteration_while_other_threads_run(blurred):
    """The one iteration would take hours. The signal comes from a thread, which needs the GIL."""
    began = threading.Event()

    def interrupt():
        began.wait()
        time.sleep(0.2)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        proxlens.deblur(np.tile(blurred, (16, 16)), GAUSSIAN, noise="gaussian:sigma=2",
                        prior="tv:weight=50", method="fista:inner=1000000,inner_stop=count",
                        precision="double", callback=lambda _: began.set())
    assert signal.set_wakeup_fd(-1) == -1


def test_progress_is_shown_when_asked_for(blurred, capsys):
    proxlens.deblur(blurred, iterations=3, **FIXED)
    assert capsys.readouterr().err == ""
    proxlens.deblur(blurred, iterations=3, progress=True, callback=lambda _: time.sleep(0.11),
                    **FIXED)
    assert "Restoring" in capsys.readouterr().err


def test_a_denoiser_is_the_prior(blurred, sharp):
    told = []

    def denoise(x, sigma):
        told.append(sigma)
        assert x.shape == blurred.shape and 0.5 < x.max() < 2
        return denoise_tv_chambolle(x, weight=sigma)

    options = {"psf": GAUSSIAN, "noise": "gaussian:sigma=2", "boundary": "periodic"}
    result = proxlens.deblur(blurred, prior=proxlens.Denoiser(denoise, white=255), **options)
    np.testing.assert_allclose(told, np.geomspace(0.2, 2 / 255, 8), rtol=1e-5)
    idle = proxlens.deblur(blurred, prior=proxlens.Denoiser(lambda x, _: x, white=255), **options)
    assert psnr(result.image, sharp + 10) > psnr(blurred, sharp + 10) + 3
    assert psnr(result.image, sharp + 10) > psnr(idle.image, sharp + 10) + 1


def test_a_denoiser_gets_the_images_axes_and_is_checked(blurred):
    colour = np.stack([blurred, blurred[::-1], blurred / 2])
    shapes = []

    def denoise(x, sigma):
        shapes.append(x.shape)
        return ndimage.gaussian_filter(x, (0, 0.5, 0.5))

    proxlens.deblur(colour, GAUSSIAN, channel_axis=0, boundary="reflective",
                    prior=proxlens.Denoiser(denoise, rounds=2))
    assert shapes == [colour.shape] * 2
    for function, cause in ((lambda x, _: x[1:], "shape"), (lambda x, _: x * np.nan, "NaN"),
                            (lambda x, _: None, "array of numbers")):
        with pytest.raises(ValueError, match=cause):
            proxlens.deblur(blurred, GAUSSIAN, prior=proxlens.Denoiser(function))


def test_a_denoiser_works_with_an_estimated_psf():
    result = proxlens.deblur(
        proxlens.sample("clock_motion")[60:220, 120:300],
        prior=proxlens.Denoiser(lambda x, sigma: denoise_tv_chambolle(x, sigma)))
    assert np.isfinite(result.image).all() and result.psf.size > 1


# The two priors split the gradient alike but not equally, so a scaled method's paths part a little.
@pytest.mark.parametrize("method, tolerance", [("fista", 1e-8), ("sfbem", 1e-2)])
def test_a_typed_prior_that_spells_hs_gives_its_result(blurred, method, tolerance):
    options = {**FIXED, "precision": "double", "iterations": 15, "method": method}
    typed = proxlens.deblur(blurred, **{**options, "prior": "formula:phi=√(t²+1),weight=0.1"})
    np.testing.assert_allclose(typed.image, proxlens.deblur(blurred, **options).image, 0, tolerance)
    chosen = proxlens.deblur(blurred, GAUSSIAN, prior="formula:phi=log(1+t^2),delta=8")
    assert "phi=log(1+t^2)" in chosen.report["prior"] and chosen.report["weight"] > 0
