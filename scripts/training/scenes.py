"""Sharp scenes to train on: photographs from Debian packages, printed pages and dead leaves."""
from __future__ import annotations

import string
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

Picture = NDArray[np.float32]
FONTS = Path("/usr/share/fonts/truetype/dejavu")
DRAWN_SIDE = 1400


def listed_photographs(root: Path) -> list[Path]:
    """Those of scenes.txt, in the folder where their packages were unpacked."""
    lines = Path(__file__).with_name("scenes.txt").read_text().splitlines()
    return [root / line.split()[1] for line in lines if line and not line.startswith("#")]


def printed_page(random: np.random.Generator) -> Image.Image:
    """Lines of random words, slightly turned."""
    paper, ink = (tuple(int(level) for level in random.integers(-15, 15, 3) + middle)
                  for middle in (random.integers(140, 240), random.integers(15, 90)))
    if random.random() < 0.2:
        paper, ink = ink, paper
    page = Image.new("RGB", (DRAWN_SIDE, DRAWN_SIDE), paper)
    draw, top = ImageDraw.Draw(page), 0
    fonts = sorted(FONTS.glob("DejaVuS*.ttf"))
    letters = list(string.ascii_lowercase * 3 + "eeeaaattoo" + " " * 18 + string.digits + "ABEHMR")
    while top < DRAWN_SIDE:
        size = int(np.exp(random.uniform(np.log(36), np.log(170))))
        font = ImageFont.truetype(str(fonts[random.integers(len(fonts))]), size)
        for _ in range(random.integers(1, 9)):
            words = "".join(random.choice(letters, random.integers(20, 120)))
            draw.text((int(random.integers(-60, 60)), top), words, ink, font)
            top += int(size * random.uniform(1.1, 1.6))
    return page.rotate(random.normal(0, 6), Image.Resampling.BICUBIC, fillcolor=paper)


def dead_leaves(random: np.random.Generator, photographs: list[Image.Image]) -> Image.Image:
    """Overlapping discs, bars and polygons cut from photographs, which gives many true edges."""
    picture = Image.new("RGB", (DRAWN_SIDE, DRAWN_SIDE), (110, 110, 110))
    turn = random.uniform(0, np.pi)
    for _ in range(random.integers(300, 2500)):
        radius = int(min(14 / np.sqrt(random.uniform(0.002, 1)), 240))
        corners = int(random.choice([3, 4, 4, 4, 5, 40, 40]))
        angles = np.pi / 4 + 2 * np.pi * np.arange(corners) / corners
        outline = np.cos(angles) + 1j * np.sin(angles) * np.exp(-random.exponential(0.9))
        outline *= np.exp(1j * (turn + np.pi / 2 * random.integers(2) if corners == 4
                                else random.uniform(0, np.pi)))
        shape = Image.new("L", (2 * radius, 2 * radius))
        ImageDraw.Draw(shape).polygon(
            [(radius * (1 + point.real), radius * (1 + point.imag)) for point in outline], 255)
        source = photographs[random.integers(len(photographs))]
        left, top = (int(random.integers(max(side - 2 * radius, 1))) for side in source.size)
        x, y = (int(place) - radius for place in random.integers(DRAWN_SIDE, size=2))
        picture.paste(source.crop((left, top, left + 2 * radius, top + 2 * radius)), (x, y), shape)
    return picture


def is_detailed(picture: Picture) -> bool:
    """False for a crop that is flat or out of focus, from which nothing true can be learnt."""
    grey = picture.mean(2)
    near, far = (np.mean((grey[step:] - grey[:-step]) ** 4) ** 0.25 for step in (1, 4))
    return bool(grey.std() > 0.05 and near > 0.025 and near > 0.45 * far)


class Scenes:
    def __init__(self, root: Path, random: np.random.Generator):
        self.random = random
        self.photographs = [Image.open(path).convert("RGB") for path in listed_photographs(root)]
        for photograph in self.photographs:
            photograph.thumbnail((1700, 1700), Image.Resampling.LANCZOS)
        self.drawn = [printed_page(random) for _ in range(24)]
        self.drawn += [dead_leaves(random, self.photographs) for _ in range(24)]

    def crop(self, width: int, height: int) -> Picture:
        """A detailed part of some scene at some scale, in RGB from 0 to 1."""
        random = self.random
        while True:
            drawn = random.random() < 0.17
            group = self.drawn if drawn else self.photographs
            scene = group[random.integers(len(group))]
            most = min(scene.width / width, scene.height / height)
            if most < 0.75:
                continue
            # A scene that is too small is mirrored, since enlarging it would blur it.
            zoom = max(random.uniform(min(2 if drawn else 1.2, most), most), 1)
            size = min(width, scene.width), min(height, scene.height)
            left = random.uniform(0, max(scene.width - zoom * size[0], 0)) // 1
            top = random.uniform(0, max(scene.height - zoom * size[1], 0)) // 1
            box = (left, top, min(left + zoom * size[0], scene.width),
                   min(top + zoom * size[1], scene.height))
            method = Image.Resampling.LANCZOS if random.random() < 0.6 else Image.Resampling.BICUBIC
            picture = np.asarray(scene.resize(size, method, box), np.float32) / 255
            picture = np.pad(picture, ((0, height - size[1]), (0, width - size[0]), (0, 0)),
                             "reflect")
            if width == height:
                picture = np.rot90(picture, random.integers(4))
            if is_detailed(picture):
                return picture[:, ::random.choice([-1, 1]), random.permutation(3)]
