"""What a section measured, as Markdown that reads well in a terminal too."""

import os
import platform
import re
from pathlib import Path

import attrs
import networkx as nx
import numpy as np


def figure(value):
    """Three significant digits, and never an exponent."""
    return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}".rstrip(".")


def spread(rounds):
    """The median, and half the range as a share of it."""
    median = np.median(rounds)
    if len(rounds) == 1:
        return figure(median)
    return f"{figure(median)} ±{np.ptp(rounds) / 2 / median:.0%}"


def table(header, rows, text_columns=2):
    cells = [[str(cell) for cell in row] for row in [header, *rows]]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    rule = ["-" * (width - 1) + ("-" if i < text_columns else ":") for i, width in enumerate(widths)]

    def line(row):
        padded = [(cell.ljust if i < text_columns else cell.rjust)(widths[i]) for i, cell in enumerate(row)]
        return "| " + " | ".join(padded) + " |"

    return "\n".join(map(line, [cells[0], rule, *cells[1:]]))


@attrs.frozen
class Target:
    claim: str
    measured: float
    limit: float

    @property
    def met(self):
        return self.measured <= self.limit

    def row(self):
        # A bound such as 1.01 needs more digits than a time does.
        close = abs(self.measured - self.limit) < 0.03 * self.limit
        measured = f"{self.measured:#.5g}" if close else figure(self.measured)
        return [self.claim, measured, f"{self.limit:g}", "met" if self.met else "**missed**"]


def targets_table(targets):
    rows = [target.row() for target in targets]
    return table(["Target", "Measured", "At most", "Result"], rows, text_columns=1)


@attrs.frozen
class Plot:
    """`curves` maps a name to points (x, seconds per update by round, steps per update or None)."""

    name: str
    x_label: str
    curves: dict
    x_base: int = 10


@attrs.frozen
class TradeOff:
    """`curves` maps a name to a point (seconds per update, cost over the best known) for each effort."""

    name: str
    efforts: tuple
    curves: dict


@attrs.frozen
class Frontier:
    """`networks` maps a name to families of methods, each with its heads and its handovers."""

    name: str
    networks: dict


@attrs.frozen
class Report:
    header: list
    rows: list
    targets: list = attrs.Factory(list)
    plot: Plot | TradeOff | Frontier | None = None

    def measurements(self):
        """The table alone, as the docs show it."""
        return table(self.header, self.rows)

    def markdown(self):
        parts = [self.measurements()]
        if self.targets:
            parts.append(targets_table(self.targets))
        return "\n\n".join(parts)


def machine():
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, {platform.system()}, "
        f"{platform.python_implementation()} {platform.python_version()}, networkx {nx.__version__}."
    )


def _block(name):
    return re.compile(rf"(?<=<!-- {name} -->).*?(?=<!-- /{name} -->)", re.DOTALL)


def page_with_block(docs, name):
    """The one page that has the markers `<!-- name -->` and `<!-- /name -->`."""
    pages = [page for page in docs.glob("*.md") if _block(name).search(page.read_text("utf-8"))]
    if len(pages) != 1:
        raise ValueError(
            f"{len(pages)} pages in {docs} have a block from <!-- {name} --> to <!-- /{name} -->"
        )
    return pages[0]


def write_block(page, name, text):
    page.write_text(_block(name).sub(lambda _: f"\n{text}\n", page.read_text("utf-8")), "utf-8")
