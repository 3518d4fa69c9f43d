"""The pictures in the docs."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from tests.benchmarks.report import TradeOff

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#555555", "#e69f00")


def draw(plot, path):
    figure = _trade_off(plot) if isinstance(plot, TradeOff) else _time_and_steps(plot)
    figure.legend(loc="outside right center", frameon=False, fontsize=9, handlelength=3)
    figure.savefig(path, dpi=110)


def _trade_off(plot):
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    axes = figure.subplots()
    for colour, (name, points) in zip(COLOURS, plot.curves.items(), strict=False):
        seconds, ratios = np.array(points).T
        axes.plot(seconds * 1e6, ratios, color=colour, marker="o", markersize=4, label=name)
        default = np.array(plot.efforts) == 1
        axes.plot(seconds[default] * 1e6, ratios[default], "o", color=colour, markersize=10, fillstyle="none")
    efforts = ", ".join(f"{each:g}" for each in plot.efforts)
    axes.set_title(
        f"Cost over the best known, at effort {efforts}; the default is ringed", loc="left", fontsize=11
    )
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set(xlabel="Microseconds per update", ylim=(1, None))
    axes.grid(axis="y", color="#e5e5e5")
    axes.spines[["top", "right"]].set_visible(False)
    return figure


def _time_and_steps(plot):
    """Curves named "family, costs" share a colour within a family, and weighted ones are dashed."""
    figure = Figure(figsize=(9, 3.3), layout="constrained")
    time_axes, step_axes = figure.subplots(1, 2)
    families = list(dict.fromkeys(name.rsplit(", ", 1)[0] for name in plot.curves))
    for name, points in plot.curves.items():
        xs, seconds, steps = zip(*points, strict=True)
        style = {
            "color": COLOURS[families.index(name.rsplit(", ", 1)[0])],
            "linestyle": "--" if name.endswith("weighted") else "-",
            "marker": "o",
            "markersize": 4,
        }
        low, median, high = np.percentile(np.array(seconds) * 1e6, [0, 50, 100], axis=1)
        time_axes.errorbar(xs, median, [median - low, high - median], label=name, capsize=2, **style)
        if None not in steps:
            step_axes.plot(xs, steps, **style)
    for axes, title in ((time_axes, "Microseconds per update"), (step_axes, "Counted steps per update")):
        axes.set_title(title, loc="left", fontsize=11)
        axes.set_xscale("log", base=plot.x_base)
        axes.xaxis.set_minor_locator(NullLocator())
        if plot.x_base == 2:
            axes.xaxis.set_major_formatter("{x:g}")
        axes.set(xlabel=plot.x_label, ylim=(0, axes.get_ylim()[1] * 1.1))
        axes.grid(axis="y", color="#e5e5e5")
        axes.spines[["top", "right"]].set_visible(False)
    return figure
