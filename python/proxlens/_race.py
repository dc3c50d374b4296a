"""Races methods on problems, and gives their tables and figures."""

import json
import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from . import _core, _plots
from ._arrays import Array
from ._problem import Problem, paper_problems
from ._running import Callback, warn, watching
from ._settings import spelt
from ._solve import Method, Run, for_core, name_of

# A problem, the name of the papers' problems, or a function that makes one from a seed.
Entry = Problem | str | Callable[[int], Problem]
FilePath = str | os.PathLike[str]


@dataclass(frozen=True)
class ProblemRace:
    """The runs on one problem, for one seed.

    Attributes:
        optimum: F*, from a long reference run, or else the best value seen.
        minimiser: x*, the end of that reference run; None without one.
        finest_gap: The least gap that is known. A smaller one is only a bound.
    """

    name: str
    seed: int | None
    optimum: float
    finest_gap: float
    runs: dict[str, Run] = field(repr=False)
    minimiser: Array | None = field(repr=False)


class Race:
    """What `race` returns. Printing it shows its table.

    Attributes:
        problems: A `ProblemRace` for each problem and seed.
        gap: The gap (F − F*)/|F*| to which `table` and `profile` count the work.
    """

    def __init__(self, gap: float = 1e-5) -> None:
        self.gap = checked_gap(gap)
        self.problems: list[ProblemRace] = []
        self._core = _core.Races()
        self._iterates: list[tuple[Array | None, list[Array]]] = []

    @classmethod
    def load(cls, path: FilePath) -> "Race":
        """A race that was saved here, in the window or by the command line, or a CSV trace."""
        return cls().add(path)

    def add(self, path: FilePath) -> "Race":
        """Sets the runs of such a file beside these, and returns this race."""
        try:
            contents = Path(path).read_bytes()
            wide = contents[:2] in (b"\xff\xfe", b"\xfe\xff")
            text = contents.decode("utf-16" if wide else "utf-8-sig", "replace")
            warn(self._core.read("\n".join(text.splitlines()), Path(path).stem))
        except (OSError, ValueError) as error:
            raise ValueError(f"Cannot read '{os.fspath(path)}': {error}") from error
        self._gather()
        return self

    def _gather(self) -> None:
        self.problems = []
        for index, fields in enumerate(self.report["problems"]):
            minimiser, iterates = (self._iterates[index:] or [(None, [])])[0]
            ends = iterates + [np.empty(0)] * len(fields["runs"])
            runs = {report["name"]: Run(x, trace, report)
                    for report, x, trace in zip(fields["runs"], ends, self._core.traces(index))}
            optimum = math.nan if fields["minimum"] is None else fields["minimum"]
            self.problems.append(ProblemRace(fields["problem"], fields["seed"], optimum,
                                             fields["finest_gap"] or math.inf, runs, minimiser))

    def _only(self) -> ProblemRace:
        if len(self.problems) != 1:
            raise ValueError(f"This race has {len(self.problems)} problems and seeds. Take one of "
                             "race.problems.")
        return self.problems[0]

    @property
    def optimum(self) -> float:
        """F*, where there is one problem."""
        return self._only().optimum

    @property
    def minimiser(self) -> Array | None:
        """x*, where there is one problem."""
        return self._only().minimiser

    @property
    def runs(self) -> dict[str, Run]:
        """By their names, where there is one problem."""
        return self._only().runs

    @property
    def report(self) -> dict[str, Any]:
        """The fields of ``race --json``: problems, summary and profiles."""
        return self._fields(self.gap)

    def _fields(self, gap: float) -> dict[str, Any]:
        fields: dict[str, Any] = json.loads(self._core.fields(checked_gap(gap)))
        return fields

    def table(self, format: str = "markdown", *, gap: float | None = None) -> str:
        """The work until the gap was reached, and the last gap, as 'latex', 'csv' or 'markdown'.

        With several seeds a cell reads "median [least, greatest]". A dash is a gap that was not
        reached, and a question mark one that F* is not known well enough to tell.
        """
        return self._core.table(checked_gap(self.gap if gap is None else gap), format)

    def plot(self, y: str = "gap", x: str = "iteration", *, size: tuple[float, float] | None = None,
             font: str | None = None, font_size: float = 9,
             xlim: tuple[float, float] | None = None, ylim: tuple[float, float] | None = None,
             file: FilePath | None = None) -> "_plots.Figure":
        """A Matplotlib figure, with a panel for each problem. Its curves differ without colour.

        Args:
            y: A column of the traces, such as 'gap', 'distance' or 'gradient_mapping'.
            x: 'iteration', 'applications' or 'seconds'.
            size: Width and height in inches.
            font, font_size: The family of the type, and its size in points.
            xlim, ylim: The ranges of the axes.
            file: Where to save it, as PDF, SVG or PNG.
        """
        panels: dict[str, list[dict[str, _plots.Trace]]] = {}
        for problem in self.problems:
            panels.setdefault(problem.name, []).append(
                {name: run.trace for name, run in problem.runs.items()})
        return _plots.curves(panels, x, y, _plots.Look(size, font, font_size, xlim, ylim, file))

    def profile(self, work: str = "applications", *, gap: float | None = None,
                size: tuple[float, float] | None = None, font: str | None = None,
                font_size: float = 9, xlim: tuple[float, float] | None = None,
                file: FilePath | None = None) -> "_plots.Figure":
        """Dolan and Moré's performance profile over all problems and seeds, as a figure.

        It shows the share of them on which each method reached the gap within τ times the work of
        the best. `work` is 'iterations', 'applications' or 'seconds'. The rest is as in `plot`.
        """
        fields = self._fields(self.gap if gap is None else gap)
        if work not in fields["profiles"]:
            raise ValueError(f"work must be iterations, applications or seconds, not '{work}'.")
        label = f"τ: {work} to a gap of {fields['target_gap']:g}, over the least"
        return _plots.profile(fields["profiles"][work], label,
                              _plots.Look(size, font, font_size, xlim, None, file))

    def save(self, path: FilePath) -> None:
        """For the window and ``proxlens-cli race --with``; with the suffix .csv, every trace."""
        target = Path(path)
        text = self._core.csv() if target.suffix.lower() == ".csv" else self._core.json()
        # The file appears whole or not at all.
        partial = target.with_name(f".{target.name}.{os.getpid()}.part")
        try:
            partial.write_bytes(text.encode())
            partial.replace(target)
        except OSError as error:
            partial.unlink(missing_ok=True)
            raise ValueError(f"Cannot write '{target}': {error.strerror}.") from error

    def __repr__(self) -> str:
        return self.table()

    def _repr_markdown_(self) -> str:
        return self.table()


def checked_gap(gap: float) -> float:
    if not 1e-13 <= gap <= 1:
        raise ValueError(f"gap must be a number from 1e-13 to 1, not '{gap}'.")
    return float(gap)


def free_name(name: str, taken: Iterable[str]) -> str:
    names = set(taken)
    numbered = (f"{name} {number}" for number in range(2, len(names) + 3))
    return name if name not in names else next(one for one in numbered if one not in names)


def sources_of(problems: Any,
               quick: bool) -> list[tuple[str | None, Problem | Callable[[int], Problem]]]:
    """Each with the name that the user gave it, if any."""
    def paper(name: str) -> Callable[[int], Problem]:
        return lambda seed: Problem.paper(name, seed, quick)

    entries: list[tuple[str | None, Any]]
    if isinstance(problems, Mapping):
        entries = [(str(name), entry) for name, entry in problems.items()]
    else:
        entries = [(None, entry) for entry in
                   (problems if isinstance(problems, (list, tuple)) else [problems])]
    sources: list[tuple[str | None, Problem | Callable[[int], Problem]]] = []
    for name, entry in entries:
        if isinstance(entry, str):
            sources += [(name, paper(one)) for one in paper_problems(entry)]
        elif isinstance(entry, Problem) or callable(entry):
            sources.append((name, entry))
        else:
            raise ValueError("A race is on a Problem, on one of paper_problems(), or on a function "
                             f"that makes a Problem from a seed, not on a {type(entry).__name__}.")
    return sources


def made(source: Problem | Callable[[int], Problem], seed: int) -> Problem:
    problem = source if isinstance(source, Problem) else source(seed)
    if not isinstance(problem, Problem):
        raise ValueError(
            f"A function of the seed must return a Problem, not a {type(problem).__name__}.")
    return problem


def race(problems: Entry | Sequence[Entry] | Mapping[str, Entry],
         methods: Method | Sequence[Method] | Mapping[str, Method], *, iterations: int = 200,
         tolerance: float = 0, seconds: float = 0, precision: str = "double",
         seeds: int | Iterable[int] = 1, quick: bool = False, gap: float = 1e-5,
         reference: bool = True, callback: Callback | None = None,
         progress: bool | None = None) -> Race:
    """Runs each method on each problem from its start, in turn and on one core.

    A long run in double precision first finds F* and x*. Your own method's applications of A and
    its time are counted as ours are. Measuring F at its iterates costs it neither.

    Args:
        problems: One, a list, or a dict by names. Each is a `Problem`, a name from
            `paper_problems` or of a whole experiment, or a function from a seed to a `Problem`.
        methods: Likewise. Each is as in `solve`.
        iterations, tolerance, seconds, precision: For each run, as in `solve`.
        seeds: How many, counted from 1, or the seeds themselves. A `Problem` runs only once.
        quick: The papers' problems at a quarter of their size.
        gap: The gap to which tables and profiles count the work.
        reference: False saves the long run, and takes the best value seen for F*.
        callback, progress: As in `deblur`.
    """
    named: dict[str, Method] = {}
    if isinstance(methods, Mapping):
        named = {str(name): method for name, method in methods.items()}
    else:
        for method in methods if isinstance(methods, (list, tuple)) else [methods]:
            named[free_name(name_of(method), named)] = method
    draws = list(map(int, range(1, seeds + 1) if isinstance(seeds, (int, np.integer)) else seeds))
    sources = sources_of(problems, quick)
    if not (named and sources and draws) or min(draws) < 0:
        raise ValueError("A race needs at least one method, one problem, and one seed from 0 up.")
    settings = spelt({"iterations": iterations, "tolerance": tolerance, "seconds": seconds,
                      "precision": precision})
    result = Race(gap)

    def entrants(problem: Problem) -> list[tuple[str, Any]]:
        return [(name, for_core(method, problem)) for name, method in named.items()]

    # Every method is checked on every problem before the first run.
    firsts = [made(source, draws[0]) for _, source in sources]
    names: list[str] = []
    for (name, _), problem in zip(sources, firsts):
        names.append(free_name(name or problem.name, names))
        warn(_core.check_methods(problem._core, entrants(problem)))
    with watching(progress, callback, lambda x: problem._from_core(x)) as watch:
        for name, (_, source) in zip(names, sources):
            fixed = isinstance(source, Problem)
            for seed in draws[:1] if fixed else dict.fromkeys(draws):
                problem = firsts.pop(0) if seed == draws[0] else made(source, seed)
                if watch.stopped:
                    break
                minimiser, ends = result._core.add(problem._core, name, None if fixed else seed,
                                                   entrants(problem), settings, bool(reference),
                                                   watch)
                result._iterates.append(
                    (None if minimiser is None else problem._from_core(minimiser),
                     [problem._from_core(x) for x in ends]))
    result._gather()
    warn([f"{name} diverged on {one.name}." for one in result.problems
          for name, run in one.runs.items() if run.report["stop_reason"] == "diverged"])
    return result
