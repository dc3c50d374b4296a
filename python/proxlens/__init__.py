"""Deblurs images, and races optimisation methods on any composite problem.

`deblur` restores a picture or a stack as ``proxlens-cli deblur`` does. A `Problem` is any objective
f + g; `solve` minimises one, and `race` compares methods on several. A method is the name of one
of ours, or your own generator of iterates.
"""

from . import _core
from ._deblur import Restoration, deblur, sample
from ._denoiser import Denoiser
from ._problem import Problem, paper_problems
from ._race import ProblemRace, Race, race
from ._running import Iterate, ProxLensWarning
from ._solve import Method, Run, solve

__version__ = _core.version()
__all__ = ["Denoiser", "Iterate", "Method", "Problem", "ProblemRace", "ProxLensWarning", "Race",
           "Restoration", "Run", "deblur", "paper_problems", "race", "sample", "solve"]
