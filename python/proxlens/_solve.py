"""Runs one method on one problem."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, Trace
from ._problem import Problem
from ._running import Callback, warn, watching
from ._settings import choice, spelt

# The name of one of ours, with any parameters, or a function of the problem and the start that
# yields the iterates.
Method = str | Callable[[Problem, Array], Iterable[ArrayLike]]
CoreMethod = str | Callable[[], Callable[[], Array | None]]


@dataclass(frozen=True)
class Run:
    """One method on one problem.

    Attributes:
        x: The last iterate. It is empty for a run that was loaded from a file.
        trace: The columns of ``--trace``, by their names. In a race it also has gap, which is
            (F − F*)/|F*|, gap_is_bound, distance, which is ‖x − x*‖, and gradient_mapping.
        report: Its name, method, iterations, stop_reason, objective, seconds and
            blur_applications. In a race it also has its last gap, and the work to_gap.
    """

    x: Array
    trace: Trace
    report: dict[str, Any]

    @property
    def objective(self) -> float:
        """F at the last iterate."""
        return float(self.trace["objective"][-1])

    def __repr__(self) -> str:
        shown = ("name", "iterations", "stop_reason", "objective")
        return f"Run({', '.join(f'{key}={self.report[key]!r}' for key in shown)})"


def name_of(method: Method) -> str:
    function = getattr(method, "func", method)  # Of a functools.partial.
    return method if isinstance(method, str) else str(getattr(function, "__name__", "method"))


def for_core(method: Method, problem: Problem) -> CoreMethod:
    if isinstance(method, str):
        return choice(method)
    if not callable(method):
        raise ValueError("A method is a name such as 'fista', or a generator function of the "
                         f"problem and the start, not a {type(method).__name__}.")
    generate = method
    ended = object()

    def begin() -> Callable[[], Array | None]:
        problem._core.reset()
        iterates = generate(problem, problem.start)
        if not isinstance(iterates, Iterable) or hasattr(iterates, "__array__"):
            raise ValueError(f"The method {name_of(generate)} must yield its iterates, and not "
                             "return one.")
        remaining = iter(iterates)

        def advance() -> Array | None:
            x: Any = next(remaining, ended)
            return None if x is ended else problem._to_core(x, f"An iterate of {name_of(generate)}")

        return advance

    return begin


def solve(problem: Problem, method: Method = "auto", *, iterations: int = 1000,
          tolerance: float = 0, seconds: float = 0, precision: str = "double",
          callback: Callback | None = None, progress: bool | None = None,
          threads: int | None = None) -> Run:
    """Minimises the problem from its start.

    Args:
        method: One from ``proxlens-cli list methods``, as in 'fista:restart=yes', or your own
            generator function, which takes the problem and the start and yields each iterate.
        iterations: The most to take. A run also ends once round-off hides any further descent.
        tolerance: Stop once F moves by less than this fraction per iteration; 0 for never.
        seconds: Stop after this much time in the method; 0 for never.
        precision: 'double' or 'single'. Your own method always has double.
        callback, progress, threads: As in `deblur`.

    Raises:
        ValueError: Where the method does not suit the problem, with the names of those that do.
    """
    if not isinstance(problem, Problem):
        raise ValueError(f"solve needs a proxlens.Problem, not a {type(problem).__name__}.")
    methods = [(name_of(method), for_core(method, problem))]
    warn(_core.check_methods(problem._core, methods))
    settings = spelt({"iterations": iterations, "tolerance": tolerance, "seconds": seconds,
                      "precision": precision})
    with watching(progress, callback, problem._from_core, threads) as watch:
        x, trace, fields = _core.solve(problem._core, methods, settings, watch)
    run = Run(problem._from_core(x), trace, json.loads(fields))
    if run.report["stop_reason"] == "diverged":
        warn([f"{name_of(method)} diverged, so its last finite iterate was kept."])
    return run
