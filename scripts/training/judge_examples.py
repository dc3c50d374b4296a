"""Simulates photographs, and records for each rival blur its evidence and its true gain."""
from __future__ import annotations

import argparse
import json
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from camera import photographed, random_kernel
from scenes import Picture, Scenes
from scoring import aligned_psnr


@dataclass
class Shot:
    kind: str
    kernel: Picture
    seen: Picture
    sharp: Picture

    def save(self, path: Path) -> None:
        Image.fromarray(np.round(255 * self.seen).astype(np.uint8).squeeze()).save(path)


def random_shot(scenes: Scenes) -> Shot:
    """Most are small and grey, which is quicker to restore and looks the same to the judge."""
    random = scenes.random
    side = int(random.choice([224, 288, 352, 448, 600], p=[0.22, 0.3, 0.25, 0.16, 0.07]))
    extent = side * np.exp(random.uniform(np.log(0.015), np.log(0.14)))
    kind, kernel = random_kernel(random, extent)
    if random.random() < 0.06:
        kind, kernel = "none", np.ones((1, 1), np.float32)
    margin = len(kernel) // 2 + 1
    scene = scenes.crop(side + 2 * margin, side + 2 * margin)
    exposure = photographed(random, scene, kernel, margin, colour=random.random() < 0.15)
    return Shot(kind, kernel, exposure.seen, exposure.sharp)


def rivals_of(shot: Shot, program: Path, folder: Path) -> list[dict[str, Any]]:
    shot.save(folder / "seen.png")
    printed = subprocess.run([program, folder / "seen.png", folder], stdout=subprocess.PIPE,
                             check=True).stdout
    rivals: list[dict[str, Any]] = json.loads(printed)
    before = aligned_psnr(shot.seen, shot.sharp)
    for rival in rivals:
        restored = np.atleast_3d(np.load(rival.pop("restored"))) / 255
        rival["gain"] = aligned_psnr(restored, shot.sharp) - before
    return rivals


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", type=Path, help="where the packages of scenes.txt are unpacked")
    parser.add_argument("program", type=Path, help="proxlens-judge-examples")
    parser.add_argument("output", type=Path, help="takes one line of JSON for each photograph")
    parser.add_argument("--count", type=int, default=1500)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    scenes = Scenes(options.scenes, np.random.default_rng(options.seed))
    with tempfile.TemporaryDirectory() as folder, options.output.open("a") as output:
        for _ in range(options.count):
            shot = random_shot(scenes)
            rivals = rivals_of(shot, options.program, Path(folder))
            print(json.dumps({"kind": shot.kind, "rivals": rivals}), file=output, flush=True)


if __name__ == "__main__":
    main()
