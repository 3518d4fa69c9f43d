"""The picture of a run: cost and lower bounds over the stream."""

from __future__ import annotations

from pathlib import Path

from arbordom._change import NO_CHANGE, Change
from arbordom._cli.pictures.sheet import check_picture, sheet
from arbordom._cli.result import Result
from arbordom._solving.solve import Solved

_COST_COLOUR, _BOUND_COLOUR = "#1f5fa8", "#c8620a"


class _Series:
    """Evenly spaced points over a stream of unknown length. When there are too many, every other one goes."""

    def __init__(self, most: int) -> None:
        self.points: dict[int, float] = {}
        self.stride = 1
        self._most = most

    def is_due(self, updates: int) -> bool:
        return updates % self.stride == 0 and updates not in self.points

    def add(self, updates: int, value: float) -> None:
        self.points[updates] = value
        if len(self.points) > self._most:
            self.stride *= 2
            self.points = {x: y for x, y in self.points.items() if x % self.stride == 0}


class Plot:
    """Samples the run, then draws it."""

    def __init__(self, path: Path) -> None:
        check_picture("--plot", path)
        self._path = path
        self.cost, self.live_bound = _Series(1024), _Series(1024)
        # Each of these takes a pass over the graph.
        self.certified = _Series(16)

    def rows_until_due(self, updates: int) -> int:
        """Return the distance to the next sample."""
        return self.cost.stride - updates % self.cost.stride

    def begin(self, solved: Solved) -> None:
        """Take the first samples."""
        self.see(solved, NO_CHANGE)

    def see(self, solved: Solved, change: Change) -> None:
        """Take the samples that are due."""
        ds, updates = solved.ds, solved.progress.updates
        if self.cost.is_due(updates):
            self.cost.add(updates, float(ds.cost))
            self.live_bound.add(updates, ds.lower_bound)
        if self.certified.is_due(updates):
            self.certified.add(updates, float(ds._sharp_lower_bound()))

    def draw(self, result: Result) -> None:
        """Add the final point, and write the picture."""
        from matplotlib.ticker import MaxNLocator, StrMethodFormatter

        end = result.solved.progress.updates
        self.cost.points[end] = float(result.cost)
        self.live_bound.points[end] = result.solved.ds.lower_bound
        self.certified.points[end] = float(result.lower_bound)
        with sheet(self._path, result, (8, 4.5)) as axes:
            for series, label, style, colour in (
                (self.cost, "cost of the set", "-", _COST_COLOUR),
                (self.certified, "certified lower bound", "o", _BOUND_COLOUR),
                (self.live_bound, "live lower bound", "--", _BOUND_COLOUR),
            ):
                x, y = zip(*series.points.items(), strict=True)
                axes.plot(x, y, style, label=label, color=colour, markersize=4, linewidth=1.4, clip_on=False)
            axes.set(xlabel="updates", ylabel="cost", xlim=(0, max(end, 1)), ylim=(0, None))
            axes.xaxis.set_major_locator(MaxNLocator(nbins=7, integer=True, steps=[1, 2, 5, 10]))
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
            axes.spines[["top", "right"]].set_visible(False)
            axes.grid(axis="y", alpha=0.25)
            axes.figure.legend(loc="outside lower center", ncols=3, frameon=False)
