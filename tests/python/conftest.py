import json
import os
import subprocess

import matplotlib
import numpy as np
import pytest
from scipy import ndimage

import proxlens

matplotlib.use("Agg")


class CommandLine:
    def __init__(self, folder):
        self.folder = folder

    def run(self, *words):
        return subprocess.run([os.environ["PROXLENS_CLI"], *map(str, words)], cwd=self.folder,
                              capture_output=True, text=True, check=False)

    def json(self, *words):
        done = self.run(*words, "--json")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    def refusal(self, *words):
        done = self.run(*words)
        assert done.returncode == 2, done.stdout + done.stderr
        return done.stderr.removeprefix("proxlens-cli: ").strip()


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """The real program, in a folder that is also the current one."""
    monkeypatch.chdir(tmp_path)
    return CommandLine(tmp_path)


@pytest.fixture
def random():
    return np.random.default_rng(1)


@pytest.fixture
def sharp():
    return proxlens.sample("camera")[80:144, 200:280].astype(float)


@pytest.fixture
def blurred(sharp, random):
    return ndimage.gaussian_filter(sharp, 1.5, mode="wrap") + random.normal(0, 2, sharp.shape) + 10


@pytest.fixture
def linear(random):
    """A matrix of both signs, and the data of a sparse x."""
    matrix = random.normal(size=(60, 25))
    truth = random.normal(size=25) * (random.random(25) < 0.3)
    return matrix, matrix @ truth + 0.1 * random.normal(size=60)
