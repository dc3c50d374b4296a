"""Draws a picture in trouble: a scene, a blur, a noise, a flaw, and what the user believes.

Each is drawn on its own, so most combinations are ones that nobody thought of.
"""
from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage, signal

from camera import hand_shake

SIDE = 176


def texture(random, scales, shape=(SIDE, SIDE)):
    field = sum(scale * ndimage.gaussian_filter(random.standard_normal(shape), scale)
                for scale in scales)
    return field / field.std()


# Scenes run from 0 to about 1.

def photograph(random, photographs):
    picture = photographs[random.integers(len(photographs))]
    top, left = random.integers(0, np.array(picture.shape[:2]) - SIDE + 1)
    return picture[top:top + SIDE, left:left + SIDE] / 255


def grey_photograph(random, photographs):
    return np.atleast_3d(photograph(random, photographs)).mean(2)


def radiograph(random, photographs):
    ramp = np.linspace(*random.uniform(0.1, 0.6, 2), SIDE)
    return random.uniform(0.15, 0.4) * grey_photograph(random, photographs) + ramp


def membranes(random, _):
    walls = np.exp(-(texture(random, [4, 8]) / random.uniform(0.1, 0.25)) ** 2)
    return 0.65 - 0.35 * walls + 0.04 * texture(random, [1, 2, 4])


def cells(random, _):
    y, x = np.mgrid[:SIDE, :SIDE]
    scene = np.full((SIDE, SIDE), random.uniform(0.003, 0.05))
    for _ in range(random.integers(4, 25)):
        distance = np.hypot(y - random.uniform(0, SIDE), x - random.uniform(0, SIDE))
        radius = random.uniform(1, 18)
        rim = np.exp(-(distance - radius) ** 2 / 2)
        scene += random.uniform(0.1, 0.5) * (rim + random.uniform(0, 1) * (distance < radius))
    return scene * np.exp(0.15 * texture(random, [1, 2]))


def stars(random, _):
    scene = random.uniform(0.005, 0.03) * np.exp(random.uniform(0, 0.6) * texture(random, [4, 12]))
    for y, x in random.integers(4, SIDE - 4, (random.integers(15, 150), 2)):
        scene[y, x] += min(0.15 / random.uniform(0.001, 1), 12)
    return scene


def planet(random, _):
    y, x = np.mgrid[:SIDE, :SIDE] - random.uniform(0.45, 0.55, (2, 1, 1)) * SIDE
    inside = np.clip(1 - (x ** 2 + (1.05 * y) ** 2) / random.uniform(10, 75) ** 2, 0, 1)
    belts = texture(random, [2], (SIDE, 1))
    return 0.005 + 0.6 * inside ** random.uniform(0.05, 0.35) * (
        1 + 0.1 * belts + 0.04 * texture(random, [1.5]))


def surface(random, _):
    return 0.12 * np.exp(random.uniform(0.2, 0.7) * texture(random, [0.4, 1, 2, 4, 8]))


def page(random, _):
    sheet = Image.new("L", (SIDE // 2, SIDE // 2), 225)
    for top in range(2, SIDE // 2, 12):
        letters = random.choice(list("abcdefghikmnoprstuwy   AEGRS048"), 16)
        ImageDraw.Draw(sheet).text((2, top), "".join(letters), fill=30)
    return np.asarray(sheet.resize((SIDE, SIDE), Image.NEAREST), float) / 255


# Each scene, with the files that such pictures come in.
SCENES = [(photograph, "png"), (photograph, "jpg"), (photograph, "jpg"), (grey_photograph, "png"),
          (radiograph, "png"), (radiograph, "tif"), (membranes, "png"), (membranes, "tif"),
          (cells, "tif"), (cells, "png"), (stars, "fits"), (stars, "tif"), (planet, "fits"),
          (planet, "tif"), (surface, "fits"), (surface, "png"), (page, "png"), (page, "jpg")]


def kernel_of(family, size, random):
    """`size` is about the full width at half maximum."""
    y, x = np.mgrid[-20:21, -20:21]
    if family == "shake":
        kernel = hand_shake(random)
    elif family == "motion":
        angle = random.uniform(0, np.pi)
        along, across = x * np.cos(angle) + y * np.sin(angle), y * np.cos(angle) - x * np.sin(angle)
        kernel = (size + 0.5 - abs(along)).clip(0, 1) * (1 - abs(across)).clip(0, 1)
    else:
        radius = np.hypot(x, y)
        kernel = {"gaussian": np.exp(-(2.355 * radius / size) ** 2 / 2),
                  "moffat": (1 + 1.04 * (radius / size) ** 2) ** -3,
                  "disk": (size / 2 + 0.5 - radius).clip(0, 1),
                  "none": 1.0 * (radius == 0)}[family]
    half = int(abs(np.argwhere(kernel > 2e-4 * kernel.max()) - len(kernel) // 2).max())
    kept = slice(len(kernel) // 2 - half, len(kernel) // 2 + half + 1)
    return kernel[kept, kept] / kernel[kept, kept].sum()


def convolved(scene, kernel):
    half = len(kernel) // 2
    padded = np.pad(np.atleast_3d(scene), [(half, half), (half, half), (0, 0)], "reflect")
    return signal.fftconvolve(padded, kernel[..., None], "valid").reshape(scene.shape).clip(0)


def in_the_plane(picture, sigma):
    return ndimage.gaussian_filter(picture, (sigma, sigma, 0)[:picture.ndim])


def demosaiced(noise):
    if noise.ndim == 2:
        return demosaiced(np.dstack([noise] * 3)).mean(2)
    y, x = np.mgrid[:SIDE, :SIDE] % 2
    sites = np.dstack([x + y == 0, x + y == 1, x + y == 2])
    tent = np.outer([1, 2, 1], [1, 2, 1])[..., None]
    return ndimage.convolve(noise * sites, tent) / ndimage.convolve(1.0 * sites, tent)


def resampled(noise, random):
    """As after a frame was aligned to another."""
    return ndimage.rotate(noise, random.uniform(1, 10), reshape=False, order=1, mode="mirror")


def noise_of(kind, light, random):
    level = np.exp(random.uniform(np.log(0.003), np.log(0.03))) * np.quantile(light, 0.999)
    noise = level * random.standard_normal(light.shape)
    if kind == "photons" or (kind != "white" and random.random() < 0.4):
        noise *= np.sqrt(0.02 + 2 * light / np.quantile(light, 0.999))
    if kind == "smoothed":
        return 1.5 * in_the_plane(noise, random.uniform(0.5, 1.1))
    return (demosaiced(noise) if kind == "demosaiced"
            else resampled(noise, random) if kind == "resampled" else noise)


def spoil(flaw, data, truth, random):
    """Changes both in place. What is drawn on a picture belongs to its truth too."""
    if flaw == "hot":
        for y, x in random.integers(0, SIDE, (random.integers(2, 30), 2)):
            data[y, x] += random.uniform(0.1, 0.6)
    elif flaw == "stripes":
        data += (0.006 * random.standard_normal(SIDE)).reshape((-1,) + (1,) * (data.ndim - 1))
    elif flaw == "sharpened":
        data += random.uniform(0.5, 1.5) * (data - in_the_plane(data, 1.2))
    elif flaw == "border":
        width = random.integers(6, 20)
        data[:, -width:] = truth[:, -width:] = 0
    elif flaw == "caption":
        ink = Image.new("1", (SIDE, SIDE))
        ImageDraw.Draw(ink).text((20, int(random.integers(20, SIDE - 30))), "12:04  200 nm", fill=1)
        data[np.asarray(ink)] = truth[np.asarray(ink)] = 0.95


@dataclass
class Draw:
    name: str
    suffix: str
    data: np.ndarray  # As the file holds it.
    truth: np.ndarray
    belief: str       # auto, a family to fit, or how the kernel stands to the true one.
    kernel: np.ndarray
    flaw: str

    @property
    def names_kernel(self):
        return self.belief in ("true", "wide", "narrow")

    @property
    def names_wrong_kernel(self):
        """After these flaws the true kernel is no longer the picture's, or not everywhere."""
        altered = self.flaw in ("sharpened", "partly_sharp", "caption", "stretched")
        return self.names_kernel and (self.belief != "true" or altered)


def draw(seed, photographs):
    random = np.random.default_rng(seed)
    make, suffix = SCENES[random.integers(len(SCENES))]
    family = random.choice(["none", "gaussian", "gaussian", "moffat", "moffat", "disk", "disk",
                            "motion", "shake"])
    noise = random.choice(["white", "photons", "smoothed", "demosaiced", "resampled"])
    flaw = random.choice(["clean"] * 5 + ["hot", "stripes", "sharpened", "border", "caption",
                                          "clipped", "partly_sharp", "stretched"])
    belief = random.choice(["auto"] * 9 + ["true"] * 5 + ["seeing", "disk", "motion", "stars"]
                           + ["wide", "narrow"])
    size = random.uniform(2, 9)
    truth = make(random, photographs) * (random.uniform(1.3, 2.5) if flaw == "clipped" else 1)
    kernel = kernel_of(family, size, np.random.default_rng(seed))
    light = convolved(truth, kernel)
    if flaw == "partly_sharp":
        share = ndimage.gaussian_filter(1.0 * (texture(random, [30]) > 0), 2)
        light += (share if light.ndim == 2 else share[..., None]) * (truth - light)
    data = light + noise_of(noise, light, random)
    if flaw == "stretched":
        data, truth = (np.arcsinh(8 * one) / np.arcsinh(8) for one in (data, truth))
    spoil(flaw, data, truth, random)

    if belief in ("wide", "narrow"):
        round_family = family if family in ("gaussian", "moffat", "disk") else "gaussian"
        kernel = kernel_of(round_family, size * (2.355 if belief == "wide" else 0.6), random)
    if suffix == "fits":
        data, truth = np.float32(30000 * data + 100), 30000 * truth + 100
    else:
        white = random.choice([4095, 65535]) if suffix == "tif" else 255
        data = (white * data.clip(0, 1)).round().astype("u2" if suffix == "tif" else "u1")
        # Restored stars rightly rise above the top of the file's range.
        truth = white * (truth if make is stars and white > 255 else truth.clip(0, 1))
    name = f"{seed}_{make.__name__}_{family}_{noise}_{flaw}_{belief}"
    return Draw(name, suffix, data, truth, belief, kernel, flaw)
