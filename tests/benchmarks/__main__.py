"""Run the benchmarks: `python -m tests.benchmarks --help`."""

import argparse
import sys
import time
from pathlib import Path

import attrs

from tests.benchmarks import plots, workloads
from tests.benchmarks.report import machine, page_with_block, targets_table, write_block
from tests.benchmarks.sections import EVERY_SECTION, ON_REQUEST, PRINTED_ONLY, SECTIONS
from tests.benchmarks.settings import COSTS, Settings

DOCS = Path(__file__).resolve().parents[2] / "docs"


def run(sections, settings, docs=None):
    """Print each section as it ends and, given a docs folder, refresh its table and plot there."""
    blocks = [name for name in [*sections, "machine"] if name not in PRINTED_ONLY]
    pages = {name: page_with_block(docs, name) for name in blocks} if docs else {}
    print(machine(), flush=True)
    targets, began = [], time.monotonic()
    for name in sections:
        start = time.monotonic()
        report = EVERY_SECTION[name](settings)
        print(f"\n## {name} ({time.monotonic() - start:.0f} s)\n\n{report.markdown()}", flush=True)
        targets += [attrs.evolve(target, claim=f"{name}: {target.claim}") for target in report.targets]
        if name in pages:
            write_block(pages[name], name, report.measurements())
        if docs:
            write_block(pages["machine"], "machine", machine())
            if report.plot:
                plots.draw(report.plot, docs / "images" / f"{report.plot.name}.png")
    missed = [target for target in targets if not target.met]
    minutes = (time.monotonic() - began) / 60
    print(f"\n{len(targets) - len(missed)} of {len(targets)} targets met, in {minutes:.1f} minutes.")
    if missed:
        print(f"\n{targets_table(missed)}")


def main():
    present = workloads.available() + workloads.available_hard()
    parser = argparse.ArgumentParser("python -m tests.benchmarks", description="Measure speed and memory.")
    extras = f"; on request {', '.join(ON_REQUEST)}" if ON_REQUEST else ""
    parser.add_argument("sections", nargs="*", help=f"by default {', '.join(SECTIONS)}" + extras)
    parser.add_argument("-w", "--workload", action="append", choices=present)
    parser.add_argument("-c", "--costs", choices=COSTS)
    parser.add_argument("-r", "--repeats", type=int, help="rounds for each rival")
    parser.add_argument("-q", "--quick", action="store_true", help="one round, and graphs a tenth the size")
    parser.add_argument("--write", action="store_true", help="refresh the tables and plots in docs/")
    options = parser.parse_args()
    if unknown := [name for name in options.sections if name not in EVERY_SECTION]:
        parser.error(f"no section is called {unknown[0]}; choose from {', '.join(EVERY_SECTION)}")
    if options.repeats is not None and options.repeats < 1:
        parser.error("--repeats must be at least 1")
    if options.write and (options.quick or options.workload or options.costs):
        parser.error("--write records whole sections, so it takes none of --quick, --workload and --costs")
    if absent := [name for name in (*workloads.REAL, *workloads.PACE) if name not in present]:
        if options.write:
            parser.error(f"--write would drop the rows of {', '.join(absent)}: no files in {workloads.DATA}")
        print(f"Skipping {', '.join(absent)}: their files are not in {workloads.DATA}.", file=sys.stderr)

    sections = options.sections or SECTIONS
    settings = Settings(tuple(map(workloads.load, options.workload or workloads.available())))
    if "hard" in sections or "effort" in sections:
        names = options.workload or (*workloads.available_hard(), "grid")
        settings = attrs.evolve(settings, hard=tuple(map(workloads.load, names)))
    if options.quick:
        settings = settings.quick()
    if options.costs:
        settings = attrs.evolve(settings, costs=(options.costs,))
    if options.repeats:
        settings = attrs.evolve(settings, repeats=options.repeats)
    run(sections, settings, DOCS if options.write else None)


if __name__ == "__main__":
    main()
