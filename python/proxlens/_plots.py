"""Figures for print. Matplotlib is imported only when one is drawn."""

import contextlib
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import Trace as Trace

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Figure

# The colours are Okabe and Ito's. The three lengths have no common factor, so 280 curves differ.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#30343a", "#8a7a00")
DASHES = ((), (5, 2), (1, 1.8), (6, 2, 1, 2), (2.5, 2.5))
MARKS = "os^Dxv+"

LABELS = {"iteration": "Iteration", "blur_applications": "Applications of the operator",
          "seconds": "Time (s)", "objective": "$F$", "gap": "$(F - F^*) / |F^*|$",
          "distance": r"$\|x - x^*\|$", "gradient_mapping": "Norm of the gradient mapping",
          "steplength": "Steplength"}
ALIASES = {"iterations": "iteration", "applications": "blur_applications"}
LOGARITHMIC = ("gap", "distance", "gradient_mapping", "steplength")


@dataclass(frozen=True)
class Look:
    size: tuple[float, float] | None
    font: str | None
    font_size: float
    xlim: tuple[float, float] | None
    ylim: tuple[float, float] | None
    file: "str | os.PathLike[str] | None"


def style(index: int) -> dict[str, Any]:
    dashes = DASHES[index % len(DASHES)]
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": (0, dashes) if dashes else "-",
            "linewidth": 1.1, "marker": MARKS[index % len(MARKS)], "markersize": 3.5,
            "markerfacecolor": "white", "markeredgewidth": 0.8}


def places_of_marks(x: Any, y: Any, index: int) -> list[int]:
    """Evenly along x, and staggered from one curve to the next."""
    shown = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
    if shown.size == 0:
        return []
    shares = (np.arange(6) + 0.15 + 0.8 * (0.382 * index % 1)) / 6
    wanted = x[shown[0]] + shares * (x[shown[-1]] - x[shown[0]])
    return sorted(set(shown[np.searchsorted(x[shown], wanted).clip(0, shown.size - 1)].tolist()))


@contextlib.contextmanager
def panels_of(count: int, names: Sequence[str], look: Look) -> Iterator[tuple["Figure", Any]]:
    """Yields a figure and its axes. Then it adds the ranges and the legend, and saves."""
    from matplotlib import pyplot, rc_context
    from matplotlib.lines import Line2D

    # Publishers refuse the Type 3 fonts that are Matplotlib's default.
    settings: dict[Any, Any] = {"font.size": look.font_size, "pdf.fonttype": 42, "ps.fonttype": 42}
    if look.font:
        settings["font.family"] = look.font
    columns = min(count, 3)
    rows = math.ceil(count / columns)
    size = look.size or ((4.5, 3.4) if count == 1 else (2.6 * columns, 2.3 * rows + 0.5))
    with rc_context(settings):
        figure, grid = pyplot.subplots(rows, columns, figsize=size, squeeze=False,
                                       layout="constrained")
        for spare in grid.flat[count:]:
            spare.remove()
        axes = list(grid.flat[:count])
        yield figure, axes
        for panel in axes:
            panel.grid(linewidth=0.4, color="0.87")
            panel.set_xlim(look.xlim)
            panel.set_ylim(look.ylim)
        add_legend(figure, axes[0], [Line2D([], [], **style(index)) for index in range(len(names))],
                   names)
        if look.file is not None:
            figure.savefig(look.file, dpi=300)


def add_legend(figure: Any, panel: Any, lines: Sequence[Any], names: Sequence[str]) -> None:
    """Above the panels, where it hides no curve, in as many columns as fit."""
    for columns in range(len(names), 0, -1):
        legend = panel.legend(lines, ["name"] * len(names), ncol=columns, frameon=False,
                              loc="upper center", bbox_to_anchor=(0.5, 1),
                              bbox_transform=figure.transFigure, handlelength=3, columnspacing=1,
                              borderaxespad=0)
        # Matplotlib would drop a name that begins with an underscore, and typeset one with dollars.
        for text, name in zip(legend.get_texts(), names):
            text.set(text=name, parse_math=False, usetex=False)
        extent = legend.get_window_extent()
        if extent.width <= figure.bbox.width or columns == 1:
            legend.set_in_layout(False)
            free = max(1 - extent.height / figure.bbox.height, 0.3)
            figure.get_layout_engine().set(rect=(0, 0, 1, free))
            return


def curves(panels: Mapping[str, Sequence[Mapping[str, Trace]]], x: str, y: str,
           look: Look) -> "Figure":
    """Each panel has the traces by their names, for each seed. Later seeds are faint."""
    x, y = ALIASES.get(x, x), ALIASES.get(y, y)
    traces = [trace for seeds in panels.values() for runs in seeds for trace in runs.values()]
    known = list(dict.fromkeys(key for trace in traces for key in trace))
    for key in (x, y):
        if key not in known:
            raise ValueError(f"The traces have no column '{key}'. They have {', '.join(known)}.")
    names = list(dict.fromkeys(name for seeds in panels.values() for runs in seeds
                               for name in runs))
    with panels_of(len(panels), names, look) as (figure, axes):
        for panel, (title, seeds) in zip(axes, panels.items()):
            for draw, runs in enumerate(seeds):
                for name, trace in runs.items():
                    if x in trace and y in trace:
                        draw_trace(panel, trace, x, y, names.index(name), name, draw > 0)
            panel.set_xlabel(LABELS.get(x, x))
            if panel.get_subplotspec().is_first_col():
                panel.set_ylabel(LABELS.get(y, y))
            if y in LOGARITHMIC:
                panel.set_yscale("log")
            if len(panels) > 1:
                panel.set_title(title, fontsize="medium", parse_math=False)
    return figure


def draw_trace(panel: Any, trace: Trace, x: str, y: str, index: int, name: str,
               faint: bool) -> None:
    values = trace[y].astype(float)
    if y == "gap":
        values[trace["gap_is_bound"]] = np.nan
    if y in LOGARITHMIC:
        values[values <= 0] = np.nan
    if faint:
        panel.plot(trace[x], values, color=style(index)["color"], linewidth=0.5, alpha=0.35,
                   zorder=1.6)
    else:
        panel.plot(trace[x], values, label=name, markevery=places_of_marks(trace[x], values, index),
                   **style(index))


def profile(ratios: Mapping[str, Sequence[float | None]], label: str, look: Look) -> "Figure":
    """Each method's ratios ascend, and are None where it did not reach the gap."""
    from matplotlib.ticker import StrMethodFormatter

    reached = {name: [ratio for ratio in own if ratio is not None] for name, own in ratios.items()}
    longest = max([2.0, *(ratio for own in reached.values() for ratio in own)]) ** 1.1
    with panels_of(1, list(ratios), look) as (figure, (panel,)):
        for index, (name, own) in enumerate(reached.items()):
            taus = np.unique([*np.geomspace(1, longest, 60), *own])
            shares = np.searchsorted(own, taus, side="right") / len(ratios[name])
            panel.plot(taus, shares, drawstyle="steps-post", label=name,
                       markevery=places_of_marks(np.log(taus), shares, index), **style(index))
        panel.set_xscale("log", base=2)
        panel.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        panel.set(xlim=(1, longest), ylim=(-0.03, 1.03), xlabel=label, ylabel="Share of problems")
    return figure
